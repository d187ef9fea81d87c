using System.Runtime.CompilerServices;

namespace VectorEngine.Columnar;

/// <summary>One key's value, within a group of the keys before it.</summary>
/// <param name="Parent">That group; 0 for the first key.</param>
/// <param name="Remainder">What float64 rounded off a long integer.</param>
/// <param name="Bits">The number's bits, with one zero and one NaN.</param>
internal readonly record struct GroupKey(int Parent, int Remainder, long Bits)
{
    public double Value => BitConverter.Int64BitsToDouble(Bits);
}

/// <summary>Numbers the distinct <see cref="GroupKey"/>s in order of first appearance.</summary>
internal sealed class GroupIndex
{
    // A first key that is a small whole number, as are most codes, is looked up with no hash: 64 KB.
    private const int SmallKeys = 1 << 14;

    // Both hold a group's number plus 1. At most a quarter of the slots are full, so few searches take a second step.
    private int[] slots = new int[64];
    private int[]? small;
    private GroupKey[] keys = new GroupKey[16];

    public int Count { get; private set; }

    public GroupKey this[int group] => keys[group];

    /// <summary>
    /// Writes each row's group. Unless this is the first key, the span holds the row's parent so far.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Number(ReadOnlySpan<double> values, ReadOnlySpan<double> remainders, bool isFirst, Span<int> groups)
    {
        int[] direct = isFirst ? small ??= new int[SmallKeys] : [];
        for (
            int i = NumberKnown(values, 0, direct, groups);
            i < values.Length;
            i = NumberKnown(values, i + 1, direct, groups)
        )
        {
            double value = values[i];
            long bits = BitConverter.DoubleToInt64Bits(
                double.IsNaN(value) ? double.NaN
                : value == 0 ? 0
                : value
            );
            groups[i] = Add(new(isFirst ? 0 : groups[i], remainders.IsEmpty ? 0 : (int)remainders[i], bits));
            if (value >= 0 && value < direct.Length && double.IsInteger(value))
            {
                direct[(int)value] = groups[i] + 1;
            }
        }
    }

    /// <summary>The key's group, which is new if it has none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Add(GroupKey key)
    {
        int slot = SlotOf(key);
        if (slots[slot] > 0)
        {
            return slots[slot] - 1;
        }

        keys[Count] = key;
        slots[slot] = ++Count;
        if (Count == keys.Length)
        {
            Grow();
        }

        return Count - 1;
    }

    public void Clear()
    {
        Array.Clear(slots);
        small.AsSpan().Clear();
        Count = 0;
    }

    /// <summary>Numbers rows up to the first that is no small key seen before, and returns that row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static int NumberKnown(ReadOnlySpan<double> values, int row, ReadOnlySpan<int> direct, Span<int> groups)
    {
        // Adding 2^52 leaves a whole number in the low bits.
        const double Shift = 4503599627370496;
        for (; (uint)row < (uint)values.Length; row++)
        {
            double shifted = values[row] + Shift;
            ulong whole = BitConverter.DoubleToUInt64Bits(shifted) - BitConverter.DoubleToUInt64Bits(Shift);
            if (whole >= (ulong)direct.Length || shifted - Shift != values[row] || direct[(int)whole] == 0)
            {
                break;
            }

            groups[row] = direct[(int)whole] - 1;
        }

        return row;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int SlotOf(GroupKey key)
    {
        // Whole numbers differ only in their high bits, which the halves of a 128-bit product mix with the low.
        ulong mixed = (ulong)key.Bits ^ ((((ulong)(uint)key.Remainder << 32) | (uint)key.Parent) * 0xBF58476D1CE4E5B9),
            high = Math.BigMul(mixed ^ (mixed >> 32), 0x9E3779B97F4A7C15, out ulong low);
        int slot = (int)(high ^ (low >> 32)) & (slots.Length - 1);
        while (slots[slot] > 0 && !Same(keys[slots[slot] - 1], key))
        {
            slot = (slot + 1) & (slots.Length - 1);
        }

        return slot;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool Same(in GroupKey a, in GroupKey b) =>
        a.Bits == b.Bits && a.Parent == b.Parent && a.Remainder == b.Remainder;

    private void Grow()
    {
        if (Count >= Limits.Groups)
        {
            throw new InputException($"There are {Show.Count(Limits.Groups)} or more groups, which is the limit.");
        }

        Array.Resize(ref keys, 2 * Count);
        slots = new int[4 * keys.Length];
        for (int group = 0; group < Count; group++)
        {
            slots[SlotOf(keys[group])] = group + 1;
        }
    }
}
