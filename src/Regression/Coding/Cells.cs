namespace VectorEngine.Regression.Coding;

/// <summary>
/// The combinations of an interaction's levels that occur. Each has a slot, and one more slot, with no column,
/// takes all the others. A combination's key is its place among all of them, the first factor varying fastest.
/// </summary>
/// <param name="keys">In ascending order.</param>
[Travels]
internal sealed class Cells(long[] keys)
{
    [NonSerialized]
    private KeyIndex? places;

    [NonSerialized]
    private object? gate;

    public long[] Keys => keys;

    /// <summary>The slot of a combination that never occurred.</summary>
    public int Absent => keys.Length;

    public KeyIndex Places =>
        places ?? LazyInitializer.EnsureInitialized(ref places, ref gate, () => KeyIndex.Of(keys));

    /// <summary>Adds one factor's part to each row's key.</summary>
    [MethodImpl(Compile.Hot)]
    public static void AddLevels(Span<long> rowKeys, ReadOnlySpan<int> codes, long stride)
    {
        for (int i = 0; i < rowKeys.Length; i++)
        {
            rowKeys[i] += codes[i] * stride;
        }
    }

    /// <summary>Room for a block's keys, all 0.</summary>
    public static Span<long> NewKeys(Scratch scratch, int rows)
    {
        Span<long> rowKeys = MemoryMarshal.Cast<double, long>(scratch.Doubles(rows).Span);
        rowKeys.Clear();
        return rowKeys;
    }

    public int SlotOf(long key) => Places.Find(key) is >= 0 and int slot ? slot : Absent;

    [MethodImpl(Compile.Hot)]
    public void FindSlots(ReadOnlySpan<long> rowKeys, Span<int> slots)
    {
        KeyIndex known = Places;
        for (int i = 0; i < slots.Length; i++)
        {
            slots[i] = known.Find(rowKeys[i]) is >= 0 and int slot ? slot : Absent;
        }
    }
}
