using System.Runtime.Intrinsics;

namespace VectorEngine.Formats.Delimited;

/// <summary>
/// Reads a plain decimal of up to 16 characters without a branch on any of them, which is quicker than a general
/// parser. With a mark, its digits and its power of ten are both exact in float64, so their quotient is correctly
/// rounded.
/// </summary>
internal static class ShortDecimal
{
    private const int Width = 16;

    private static ReadOnlySpan<double> Powers =>
        [1, 1e15, 1e14, 1e13, 1e12, 1e11, 1e10, 1e9, 1e8, 1e7, 1e6, 1e5, 1e4, 1e3, 1e2, 1e1];

    /// <summary>False for anything but an optional minus and digits with at most one mark before the last.</summary>
    /// <param name="text">
    /// Text that ends with the cell. It must have 16 characters, which are all loaded at once.
    /// </param>
    /// <param name="mark">The decimal mark, or a digit to allow none.</param>
    [MethodImpl(Compile.Inline)]
    public static bool TryParse(ReadOnlySpan<char> text, int length, char mark, out double value)
    {
        value = 0;
        if (text.Length < Width || (uint)(length - 1) >= Width || !BitConverter.IsLittleEndian)
        {
            return false;
        }

        ref ushort last = ref Unsafe.As<char, ushort>(
            ref Unsafe.Add(ref MemoryMarshal.GetReference(text), text.Length - Width)
        );
        int negative = Unsafe.Add(ref last, Width - length) == '-' ? 1 : 0;
        Vector128<sbyte> places = Vector128<sbyte>.Indices;
        Vector128<byte> characters = Vector128.NarrowWithSaturation(
            Vector128.LoadUnsafe(ref last),
            Vector128.LoadUnsafe(ref last, 8)
        );
        Vector128<byte> digits =
            (characters - Vector128.Create((byte)'0'))
            & Vector128.GreaterThan(places, Vector128.Create((sbyte)(Width - 1 - length + negative))).AsByte();
        uint others = Vector128.GreaterThan(digits, Vector128.Create((byte)9)).ExtractMostSignificantBits();
        uint marks = Vector128.Equals(characters, Vector128.Create((byte)mark)).ExtractMostSignificantBits() & 0x7FFF;
        if (((others & ~marks) | (others & (others - 1))) != 0 || length == negative)
        {
            return false;
        }

        // The digits before the mark move up into its place.
        int pastMark = 32 - BitOperations.LeadingZeroCount(others);
        Vector128<byte> moved = Vector128.Shuffle(
            digits,
            Vector128.Create((byte)255, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14)
        );
        Vector128<ulong> halves = Vector128
            .ConditionalSelect(Vector128.LessThan(places, Vector128.Create((sbyte)pastMark)).AsByte(), moved, digits)
            .AsUInt64();

        // Neighbours join into pairs, then fours, then eights.
        Vector128<ushort> pairs = (halves.AsUInt16() * (ushort)((10 << 8) + 1)) >>> 8;
        Vector128<ulong> fours = ((pairs.AsUInt32() * ((100u << 16) + 1)) >>> 16).AsUInt64();
        long whole = (Eight(fours[0]) * 100_000_000) + Eight(fours[1]);
        value = BitConverter.Int64BitsToDouble(
            BitConverter.DoubleToInt64Bits(whole / Powers[pastMark]) | ((long)negative << 63)
        );
        return true;
    }

    [MethodImpl(Compile.Inline)]
    private static long Eight(ulong fours) => (long)((fours * ((10_000UL << 32) + 1)) >> 32);
}
