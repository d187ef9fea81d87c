namespace VectorEngine.Columnar.Columns;

/// <summary>Which rows of a batch were kept, in a bit and a half for each.</summary>
[Travels]
internal sealed class ChosenRows
{
    private readonly ulong[] words;

    // How many were kept up to the end of each word.
    private readonly int[] reached;

    /// <param name="all">The batch's origins.</param>
    /// <param name="firstRow">How many rows came before the batch.</param>
    /// <param name="rows">Those kept, in rising order.</param>
    public ChosenRows(RowOrigins all, long firstRow, ReadOnlySpan<int> rows)
    {
        (All, FirstRow, words) = (all, firstRow, new ulong[rows.IsEmpty ? 0 : (rows[^1] >> 6) + 1]);
        foreach (int row in rows)
        {
            words[row >> 6] |= 1UL << row;
        }

        int count = 0;
        reached = Array.ConvertAll(words, word => count += BitOperations.PopCount(word));
    }

    public RowOrigins All { get; }

    public long FirstRow { get; private set; }

    /// <summary>The same choice, with so many more rows before the batch.</summary>
    public ChosenRows After(long rows)
    {
        var moved = (ChosenRows)MemberwiseClone();
        moved.FirstRow += rows;
        return moved;
    }

    /// <summary>The batch's row at a position among those kept.</summary>
    public long RowOf(long position)
    {
        (int word, int high) = (0, words.Length);
        while (word < high)
        {
            int middle = (word + high) / 2;
            (word, high) = reached[middle] <= position ? (middle + 1, high) : (word, middle);
        }

        ulong bits = word < words.Length ? words[word] : 0;
        for (long before = word == 0 ? 0 : reached[word - 1]; before < position && bits != 0; before++)
        {
            bits &= bits - 1;
        }

        return (64L * word) + BitOperations.TrailingZeroCount(bits);
    }
}
