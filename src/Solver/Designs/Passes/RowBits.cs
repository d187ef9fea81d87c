namespace VectorEngine.Solver.Designs.Passes;

/// <summary>Some of a partition's rows, at one bit each. Threads may add to it at the same time.</summary>
[Travels]
internal sealed class RowBits(long rows)
{
    private readonly ulong[] words = new ulong[(rows + 63) / 64];

    public long Count => words.Sum(word => (long)BitOperations.PopCount(word));

    public void Add(long row) => Interlocked.Or(ref words[row >> 6], 1UL << (int)(row & 63));

    public bool Contains(long row) => (words[row >> 6] & (1UL << (int)(row & 63))) != 0;

    /// <summary>False only if none of these rows is in the set.</summary>
    public bool MayTouch(long start, int count) =>
        words.AsSpan((int)(start >> 6)..(int)((start + count + 63) >> 6)).ContainsAnyExcept(0UL);

    /// <summary>A block's values with 0 in the rows of this set; the values themselves if it has none there.</summary>
    [MethodImpl(Compile.Hot)]
    public ReadOnlyMemory<double> ZeroIn(ReadOnlyMemory<double> values, Block block)
    {
        if (!MayTouch(block.Start, block.Rows))
        {
            return values;
        }

        Memory<double> copy = block.Scratch.Doubles(block.Rows);
        Span<double> zeroed = copy.Span;
        values.Span.CopyTo(zeroed);
        for (long index = block.Start >> 6; index * 64 < block.Start + block.Rows; index++)
        {
            for (ulong word = words[index]; word != 0; word &= word - 1)
            {
                long i = (index * 64) + BitOperations.TrailingZeroCount(word) - block.Start;
                if (i >= 0 && i < zeroed.Length)
                {
                    zeroed[(int)i] = 0;
                }
            }
        }

        return copy;
    }

    public bool SameAs(RowBits other) => words.AsSpan().SequenceEqual(other.words);

    public IEnumerable<long> Ascending()
    {
        for (long index = 0; index < words.Length; index++)
        {
            for (ulong word = words[index]; word != 0; word &= word - 1)
            {
                yield return (index * 64) + BitOperations.TrailingZeroCount(word);
            }
        }
    }
}
