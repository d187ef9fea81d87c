namespace VectorEngine.Solver;

/// <summary>One row of a design: its entry in each group, and then its dense ones.</summary>
internal sealed record FetchedRow(long Number, double Trials, int[] Codes, double[] Values)
{
    /// <summary>A value for each column.</summary>
    public double[] Spread(Layout layout)
    {
        double[] slots = new double[layout.SlotCount];
        for (int g = 0; g < Codes.Length; g++)
        {
            slots[layout.GroupStarts[g] + Codes[g]] = Values[g];
        }

        Values.AsSpan(Codes.Length).CopyTo(slots.AsSpan(layout.FirstDense));
        return layout.ToColumns(slots);
    }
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
    ) => design.Executor.Run(new Request(design, [.. starts.Order()], runRows), execution).rows;

    public void Clear() => rows.Clear();

    public void Merge(FetchedRows later) => rows.AddRange(later.rows);

    private void Add(Block block)
    {
        Layout layout = block.Layout;
        ReadOnlySpan<double> trials = block.TrialsOrOnes;
        for (int i = 0; i < block.Rows; i++)
        {
            var row = new FetchedRow(
                block.FirstRow + i,
                trials[i],
                new int[layout.Groups],
                new double[layout.Groups + layout.Dense]
            );
            for (int g = 0; g < layout.Groups; g++)
            {
                row.Codes[g] = block.Codes[g].Span[i];
                row.Values[g] = block.Values[g].IsEmpty ? 1 : block.Values[g].Span[i];
            }

            rows.Add(row);
        }

        for (int j = 0; j < layout.Dense; j++)
        {
            ReadOnlySpan<double> column = block.Dense[j].Span;
            for (int i = 0; i < column.Length; i++)
            {
                rows[rows.Count - column.Length + i].Values[layout.Groups + j] = column[i];
            }
        }
    }

    private sealed class Request(Design design, long[] starts, int runRows) : IRequest<FetchedRows>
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
                    reply.Add(block);
                }
            }

            return reply;
        }
    }
}
