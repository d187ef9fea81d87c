using System.Text.Unicode;

namespace VectorEngine.Formats.Typed;

/// <summary>A decimal number of any length, or NaN or an infinity, as its digits.</summary>
internal sealed record Numeral(string Text);

/// <summary>A date or a time stamp that may lie beyond the types of .NET, as <see cref="IsoText"/> spells it.</summary>
internal sealed record Moment(string Text);

/// <summary>Typed values that are used as text, written the same in every culture.</summary>
internal static class Values
{
    public static string? Text(object? value) =>
        value switch
        {
            null or DBNull => null,
            string text => text,
            Numeral numeral => numeral.Text,
            Moment moment => moment.Text,
            DateOnly date => date.ToString("O", CultureInfo.InvariantCulture),
            TimeOnly time => time.ToString("HH:mm:ss.FFFFFFF", CultureInfo.InvariantCulture),
            DateTime moment => moment.ToString("yyyy-MM-ddTHH:mm:ss.FFFFFFFK", CultureInfo.InvariantCulture),
            DateTimeOffset moment => moment.ToString("yyyy-MM-ddTHH:mm:ss.FFFFFFFzzz", CultureInfo.InvariantCulture),
            byte[] bytes => OfBytes(bytes),
            _ => Convert.ToString(value, CultureInfo.InvariantCulture),
        };

    public static string OfBytes(ReadOnlySpan<byte> bytes) =>
        Utf8.IsValid(bytes) ? Encoding.UTF8.GetString(bytes) : Convert.ToHexStringLower(bytes);

    public static string OfFlag(bool flag) => flag ? "TRUE" : "FALSE";

    /// <summary>The shortest spelling, but an exact whole number gets all its digits, as an integer would.</summary>
    public static string OfDouble(double value) =>
        double.IsInteger(value) && Math.Abs(value) < Amendments.LeastInexact
            ? ((long)value).ToString(CultureInfo.InvariantCulture)
            : value.ToString(CultureInfo.InvariantCulture);

    /// <summary>A cell's text, where a number gets one spelling whether or not it has been a float64 on its way.</summary>
    public static string? OfCell(Column column, long row) =>
        column.Kind == ColumnKind.Number
        && column.GetInteger(row) is null
        && column[row] is not double.NaN and double number
            ? OfDouble(number)
            : column.GetText(row);

    /// <summary>The digits of an integer, with the point moved left by the scale.</summary>
    public static string OfDecimal(System.Numerics.BigInteger unscaled, int scale)
    {
        string digits = System.Numerics.BigInteger.Abs(unscaled).ToString(CultureInfo.InvariantCulture);
        string sign = unscaled.Sign < 0 ? "-" : "";
        if (scale <= 0)
        {
            return unscaled.IsZero ? "0" : sign + digits + new string('0', -scale);
        }

        digits = digits.PadLeft(scale + 1, '0');
        return $"{sign}{digits[..^scale]}.{digits[^scale..]}";
    }

    /// <summary>Whether the value is so large that other whole numbers round to it too.</summary>
    public static bool IsInexact(double value) => Math.Abs(value) is >= Amendments.LeastInexact and <= double.MaxValue;

    public static double Parse(string number) => double.Parse(number, CultureInfo.InvariantCulture);
}
