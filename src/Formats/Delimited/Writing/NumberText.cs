using System.Buffers.Text;

namespace VectorEngine.Formats.Delimited.Writing;

/// <summary>
/// Writes a number in UTF-8 as its invariant <c>ToString</c> spells it, and gives the length. Whole numbers and short
/// decimals, which most data holds, skip the search for the shortest digits.
/// </summary>
internal static class NumberText
{
    // Outside these the runtime writes an exponent.
    private const double LeastPlain = 1e-4,
        MostWhole = 1e15,
        MostWholeSingle = 1e7;

    // With six decimals, a number below a billion has 15 digits, and no two of those are the same float64.
    private const int Decimals = 6,
        Scale = 1_000_000;
    private const double MostShort = 1e9;

    public static int Write(long value, Span<byte> target)
    {
        Utf8Formatter.TryFormat(value, target, out int length);
        return length;
    }

    public static int Write(float value, Span<byte> target)
    {
        if (Math.Abs(value) is >= 1 and < (float)MostWholeSingle && (int)value == value)
        {
            return Write((long)value, target);
        }

        value.TryFormat(target, out int length, default, CultureInfo.InvariantCulture);
        return length;
    }

    [MethodImpl(Compile.Hot)]
    public static int Write(double value, Span<byte> target)
    {
        double size = Math.Abs(value);
        if (size < MostWhole && (long)value == value && (value != 0 || !double.IsNegative(value)))
        {
            return Write((long)value, target);
        }

        double scaled = Math.Round(size * Scale);
        if (size is >= LeastPlain and < MostShort && scaled / Scale == size)
        {
            return WriteShort(value < 0, (long)scaled, target);
        }

        value.TryFormat(target, out int length, default, CultureInfo.InvariantCulture);
        return length;
    }

    [MethodImpl(Compile.Inline)]
    private static int WriteShort(bool negative, long millionths, Span<byte> target)
    {
        (long whole, long fraction) = Math.DivRem(millionths, Scale);
        target[0] = (byte)'-';
        int point = negative ? 1 : 0;
        point += Write(whole, target[point..]);

        // A leading 1 keeps the fraction's zeros, and the point takes its place.
        Write(Scale + fraction, target[point..]);
        target[point] = (byte)'.';
        int last = point + Decimals;
        while (target[last] == '0')
        {
            last--;
        }

        return last + 1;
    }
}
