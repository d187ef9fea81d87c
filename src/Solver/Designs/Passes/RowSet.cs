namespace VectorEngine.Solver.Designs.Passes;

/// <summary>Some of the data's rows, gathered from every partition.</summary>
internal sealed class RowSet(long firstRow, RowBits bits) : ISummary<RowSet>
{
    private readonly List<(long FirstRow, RowBits Bits)> runs = [(firstRow, bits)];

    public long Count => runs.Sum(run => run.Bits.Count);

    public IEnumerable<long> Ascending() =>
        runs.SelectMany(run => run.Bits.Ascending().Select(row => run.FirstRow + row));

    public bool SameAs(RowSet other) => runs.Zip(other.runs).All(pair => pair.First.Bits.SameAs(pair.Second.Bits));

    /// <summary>Takes each run of so many rows as one, which is in the set if any of them is.</summary>
    public RowSet Coarsened(int factor, long rows)
    {
        var coarse = new RowBits(rows);
        foreach (long row in Ascending())
        {
            coarse.Add(row / factor);
        }

        return new RowSet(0, coarse);
    }

    public void Merge(RowSet later) => runs.AddRange(later.runs);
}
