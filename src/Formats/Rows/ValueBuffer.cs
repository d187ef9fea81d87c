using System.Globalization;
using System.Numerics;

namespace VectorEngine.Formats;

/// <summary>
/// Gathers one column of a batch from boxed values. Each value's own type decides, not the declared one: SQLite can
/// keep a word in a column of numbers, and would hand it over as 0 if asked for a number.
/// </summary>
internal sealed class ValueBuffer(ColumnRequest request, Type? declared, int capacity)
{
    private readonly double[] numbers = new double[capacity];
    private readonly long[] wholes = new long[capacity];
    private LevelDictionary levels = new();
    private ColumnKind? kind;
    private bool fractional;

    /// <summary>Null, or what is wrong with the value.</summary>
    public string? Add(object? value, int row)
    {
        bool verbatim = request.As == ReadAs.Verbatim;
        (numbers[row], wholes[row]) = (double.NaN, long.MinValue);
        ColumnKind own = ColumnKind.Number;
        switch (value)
        {
            case null or DBNull:
            case "" when !verbatim:
                return null;
            case double or float or Half:
                (numbers[row], fractional) = (value is Half half ? (double)half : value is float single ? single : (double)value, true);
                break;
            case long or int or short or sbyte or byte or ushort or uint:
                numbers[row] = wholes[row] = Convert.ToInt64(value, CultureInfo.InvariantCulture);
                break;
            case decimal or ulong or BigInteger or Int128 or UInt128 when !verbatim:
                // A cast from decimal can be a digit off the nearest float64; its text cannot.
                (numbers[row], fractional) = (double.Parse(Values.Text(value)!, CultureInfo.InvariantCulture), true);
                break;
            case bool flag:
                (wholes[row], own) = (flag ? 1 : 0, ColumnKind.Boolean);
                break;
            case IConvertible or IFormattable or byte[]:
                (wholes[row], own) = (levels.Add(Values.Text(value)), ColumnKind.Text);
                break;
            default:
                return $"a {value.GetType().Name}, which is neither a number nor text";
        }

        return (kind ??= own) == own ? null : $"{Show.Quoted(Values.Text(value)!)}, though it began with {(kind == ColumnKind.Text ? "text" : kind == ColumnKind.Number ? "numbers" : "true and false")}";
    }

    public Column Take(int rows)
    {
        // With no value yet to go by, the declared type keeps a written file's schema right.
        TypeCode code = Type.GetTypeCode(declared is null ? null : Nullable.GetUnderlyingType(declared) ?? declared);
        ColumnKind taken = kind ?? (code == TypeCode.Boolean ? ColumnKind.Boolean : code is >= TypeCode.SByte and <= TypeCode.Decimal ? ColumnKind.Number : ColumnKind.Text);
        (IReadOnlyList<string> names, levels) = (levels.Levels, new());
        return kind is null && request.As != ReadAs.Verbatim ? Copy(ColumnKind.Number, numbers, rows, x => x, null)
            : taken == ColumnKind.Text ? Copy<long, int>(taken, wholes, rows, x => x < 0 ? -1 : (int)x, null, names)
            : taken == ColumnKind.Boolean ? Copy<long, sbyte>(taken, wholes, rows, x => (sbyte)Math.Max(x, -1), -1)
            : fractional || code is >= TypeCode.Single and <= TypeCode.Decimal ? Copy(taken, numbers, rows, x => x, null)
            : Copy<long, long>(taken, wholes, rows, x => x, long.MinValue);
    }

    private static Column Copy<TFrom, T>(ColumnKind kind, TFrom[] values, int rows, Func<TFrom, T> convert, T? missing, IReadOnlyList<string>? levels = null)
        where T : unmanaged, INumber<T>
    {
        Lease<T> lease = ColumnPool.Shared.Rent<T>(rows);
        Span<T> target = lease.Span;
        for (int i = 0; i < rows; i++)
        {
            target[i] = convert(values[i]);
        }

        return Column.Of(kind, lease, missing, levels);
    }
}
