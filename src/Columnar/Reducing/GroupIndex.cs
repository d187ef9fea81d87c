namespace VectorEngine.Columnar.Reducing;

/// <summary>One key's value, within a group of the keys before it.</summary>
/// <param name="Parent">That group; 0 for the first key.</param>
/// <param name="Remainder">What float64 rounded off a long integer.</param>
internal readonly record struct GroupKey(int Parent, int Remainder, double Value);

/// <summary>Numbers the distinct <see cref="GroupKey"/>s in order of first appearance.</summary>
/// <param name="isFirst">Whether no key comes before this one, so that each value is a group.</param>
internal sealed class GroupIndex(bool isFirst)
{
    private readonly KeyIndex values = new();

    // A parent beside a value's number.
    private readonly KeyIndex? pairs = isFirst ? null : new(0);

    // The integers that float64 cannot hold. Among the values, their numbers follow the key of NaN.
    private readonly KeyIndex longs = new(0);

    public int Count => (pairs ?? values).Count;

    public GroupKey this[int group]
    {
        get
        {
            long pair = pairs?.Keys[group] ?? group,
                key = values.Keys[(int)pair];
            if (key <= KeyIndex.OfMissing)
            {
                return new((int)(pair >> 32), 0, KeyIndex.ValueOf(key));
            }

            long exact = longs.Keys[(int)(key - KeyIndex.OfMissing - 1)];
            return new((int)(pair >> 32), (int)(exact - (long)(double)exact), exact);
        }
    }

    /// <summary>
    /// Writes each row's group. Unless this is the first key, the span holds the row's parent so far.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    public void Number(ReadOnlySpan<double> x, ReadOnlySpan<double> remainders, Span<int> groups)
    {
        if (pairs is null && remainders.IsEmpty)
        {
            KeyIndex index = values;
            for (int i = 0; i < x.Length; i++)
            {
                groups[i] = index.Add(KeyIndex.KeyOf(x[i]));
            }
        }
        else
        {
            for (int i = 0; i < x.Length; i++)
            {
                groups[i] = Add(new(groups[i], remainders.IsEmpty ? 0 : (int)remainders[i], x[i]));
            }
        }

        CheckCount();
    }

    /// <summary>Takes in the groups of later rows, whose parents have these places here, and gives their places.</summary>
    [MethodImpl(Compile.Hot)]
    public int[] Merge(GroupIndex later, int[] parents)
    {
        int[] places = new int[later.Count];
        for (int g = 0; g < places.Length; g++)
        {
            GroupKey key = later[g];
            places[g] = Add(key with { Parent = parents[key.Parent] });
        }

        CheckCount();
        return places;
    }

    public void Clear()
    {
        values.Clear();
        pairs?.Clear();
        longs.Clear();
    }

    [MethodImpl(Compile.Inline)]
    private int Add(GroupKey key)
    {
        int value = values.Add(key.Remainder == 0 ? KeyIndex.KeyOf(key.Value) : KeyOfLong(key));
        return pairs?.Add(((long)key.Parent << 32) + value) ?? value;
    }

    private long KeyOfLong(GroupKey key) => KeyIndex.OfMissing + 1 + longs.Add((long)key.Value + key.Remainder);

    private void CheckCount()
    {
        if (Count >= Limits.Groups)
        {
            throw new InputException($"There are {Show.Count(Limits.Groups)} or more groups, which is the limit.");
        }
    }
}
