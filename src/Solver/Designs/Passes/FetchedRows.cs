namespace VectorEngine.Solver.Designs.Passes;

/// <summary>One row of a design, with its entries by ascending slot.</summary>
[Travels]
internal sealed record FetchedRow(long Number, double Trials, List<int> Slots, List<double> Values)
{
    public static FetchedRow Of(Block block, int row)
    {
        int entries = block.Layout.Groups + block.Layout.Dense;
        var fetched = new FetchedRow(block.FirstRow + row, block.TrialsOrOnes[row], new(entries), new(entries));
        foreach (Submatrix part in block.Layout.Submatrices)
        {
            part.AddEntries(block, row, fetched.Slots, fetched.Values);
        }

        return fetched;
    }

    /// <summary>A value for each column.</summary>
    public double[] Spread(Layout layout) =>
        layout.ToColumns(Vectors.Spread([.. Values], [.. Slots], layout.SlotCount));
}

/// <summary>A few rows, asked for by number in one request.</summary>
internal sealed class FetchedRows : ISummary<FetchedRows>
{
    private readonly List<FetchedRow> rows = [];

    /// <summary>The runs of rows from these starts, in ascending order. Runs must not overlap.</summary>
    public static IReadOnlyList<FetchedRow> Of(
        Design design,
        IEnumerable<long> starts,
        int runRows,
        Execution execution
    ) => design.Executor.Run(new FetchRequest(design, [.. starts.Order()], runRows), execution).rows;

    public void Merge(FetchedRows later) => rows.AddRange(later.rows);

    private sealed class FetchRequest(Design design, long[] starts, int runRows) : IRequest<FetchedRows>
    {
        public FetchedRows Answer(Partition partition, Execution execution)
        {
            var reply = new FetchedRows();
            using var scratch = new Scratch(runRows);
            var block = new Block(design, partition, scratch, execution);
            long first = design.FirstRowOf(partition),
                length = design.RowsIn(partition);
            foreach (long start in starts)
            {
                long from = Math.Max(start - first, 0),
                    to = Math.Min(start - first + runRows, length);
                if (from < to)
                {
                    scratch.Reset();
                    block.MoveTo(from, (int)(to - from));
                    design.Fill(block);
                    reply.rows.AddRange(Enumerable.Range(0, block.Rows).Select(row => FetchedRow.Of(block, row)));
                }
            }

            return reply;
        }
    }
}
