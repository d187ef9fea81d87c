namespace VectorEngine.Solver.Designs.Views;

/// <summary>
/// A few rows of a design, with every entry worked out once and kept in this process. Thousands of passes over them
/// would otherwise go mostly on the formula, the views and the way to the rows. The same coefficients serve both
/// designs.
/// </summary>
internal sealed class DenseCopy : Design
{
    // After the design's columns come these.
    private const int Events = 0,
        Trials = 1,
        Offset = 2,
        Extras = 3;

    private readonly double[][] columns;

    private DenseCopy(Layout layout, double[][] columns)
        : base(layout, columns[0].Length)
    {
        this.columns = columns;

        // A partition takes its length from a table.
        Executor = LocalExecutor.Of(new Table([("row", Column.Wrap(columns[0]))]));
    }

    public override IExecutor Executor { get; }

    /// <summary>How many of a design's rows fit in a copy of so many bytes.</summary>
    public static long RowsWithin(Design design, long bytes) => bytes / sizeof(double) / (design.Columns + Extras);

    public static Layout LayoutFor(Layout layout) =>
        new([], layout.Columns, Vectors.Indices(layout.Columns), layout.HasIntercept);

    /// <summary>All rows, in order.</summary>
    public static DenseCopy Of(Design design, Execution execution) => Of(design, new CopyPass(true), execution);

    /// <summary>The rows that have trials, in order.</summary>
    public static DenseCopy OfRowsInUse(Design design, Execution execution) =>
        Of(design, new CopyPass(false), execution);

    public override void Fill(Block block)
    {
        Memory<double> Run(int column) => columns[column].AsMemory((int)block.Start, block.Rows);
        for (int j = 0; j < Columns; j++)
        {
            block.Dense[j] = Run(j);
        }

        block.Events = Run(Columns + Events);
        block.Trials = Run(Columns + Trials);
        block.Offset = Run(Columns + Offset);
        block.Layout = Layout;
    }

    private static DenseCopy Of(Design design, CopyPass pass, Execution execution)
    {
        List<double[]> rows = design.Run(pass, execution).Rows;
        double[][] columns = [.. Enumerable.Range(0, design.Columns + Extras).Select(_ => new double[rows.Count])];
        for (int i = 0; i < rows.Count; i++)
        {
            for (int j = 0; j < columns.Length; j++)
            {
                columns[j][i] = rows[i][j];
            }
        }

        return new DenseCopy(LayoutFor(design.Layout), columns);
    }

    private sealed class CopiedRows : ISummary<CopiedRows>
    {
        public List<double[]> Rows { get; } = [];

        public void Merge(CopiedRows later) => Rows.AddRange(later.Rows);
    }

    private sealed class CopyPass(bool takesAll) : Pass<CopiedRows>
    {
        public override CopiedRows Start(Layout layout) => new();

        public override void Add(Block block, CopiedRows reply)
        {
            ReadOnlySpan<double> trials = block.TrialsOrOnes;

            for (int i = 0; i < trials.Length; i++)
            {
                if (takesAll || trials[i] > 0)
                {
                    double offset = block.Offset.IsEmpty ? 0 : block.Offset.Span[i];
                    reply.Rows.Add([
                        .. FetchedRow.Of(block, i).Spread(block.Layout),
                        block.Events.Span[i],
                        trials[i],
                        offset,
                    ]);
                }
            }
        }
    }
}
