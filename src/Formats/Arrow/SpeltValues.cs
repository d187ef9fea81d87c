using Apache.Arrow;
using CommunityToolkit.HighPerformance.Buffers;

namespace VectorEngine.Formats.Arrow;

/// <summary>
/// Turns an array of fixed-width values into text, spelling each distinct value once. Parquet's reader hands over no
/// dictionary for these, so repeats are found in a flat, pooled hash table of the rows that first held each value.
/// </summary>
internal static class SpeltValues
{
    // 2^32 divided by the golden ratio, which spreads evenly spaced values like dates over the table.
    private const uint Multiplier = 0x9E3779B9;

    /// <param name="spell">A value's text, or null if it means missing.</param>
    /// <param name="oneToOne">Whether different values always get different texts, which spares hashing those.</param>
    public static Column From<T>(IArrowArray array, Func<T, string?> spell, bool oneToOne = false)
        where T : unmanaged, IEquatable<T>
    {
        var merged = new LevelDictionary();
        List<string> distinct = [];
        int Append(T value)
        {
            distinct.Add(spell(value)!);
            return distinct.Count - 1;
        }

        Func<T, int> code = oneToOne ? Append : value => merged.Add(spell(value));
        IReadOnlyList<string> levels = oneToOne ? distinct : merged.Levels;
        return NewColumn.Filled<int>(ColumnKind.Text, array.Length, codes => Fill(array, codes, code), null, levels);
    }

    [MethodImpl(Compile.Hot)]
    private static void Fill<T>(IArrowArray array, Span<int> codes, Func<T, int> codeOfNew)
        where T : unmanaged, IEquatable<T>
    {
        ReadOnlySpan<T> values = ArrowColumns.ValuesOf<T>(array).Span;
        ReadOnlySpan<byte> valid = array.NullCount == 0 ? [] : array.Data.Buffers[0].Span;

        // At most half full, and never full even at the largest size that an array allows.
        int bits = Math.Min(BitOperations.Log2((uint)values.Length) + 2, 30);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(values.Length, 1 << bits);
        using var table = SpanOwner<int>.Allocate(1 << bits);
        Span<int> firstRows = table.Span;
        firstRows.Fill(-1);
        for (int row = 0, offset = array.Offset; row < values.Length; row++)
        {
            if (!valid.IsEmpty && !BitUtility.GetBit(valid, offset + row))
            {
                codes[row] = -1;
                continue;
            }

            T value = values[row];
            int slot = (int)(((uint)value.GetHashCode() * Multiplier) >> (32 - bits));
            while (firstRows[slot] >= 0 && !values[firstRows[slot]].Equals(value))
            {
                slot = (slot + 1) & (firstRows.Length - 1);
            }

            if (firstRows[slot] >= 0)
            {
                codes[row] = codes[firstRows[slot]];
                continue;
            }

            (firstRows[slot], codes[row]) = (row, codeOfNew(value));
        }
    }
}
