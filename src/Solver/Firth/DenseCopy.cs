namespace VectorEngine.Solver;

/// <summary>
/// A small design with every entry worked out once and kept in this process. A search makes thousands of passes, and
/// would otherwise spend most of each on the formula, the views and the way to the rows.
/// </summary>
internal sealed class DenseCopy : Design
{
    // After the design's columns come these.
    private const int Events = 0, Trials = 1, Offset = 2, Extras = 3;

    // Two megabytes, which is little beside any memory budget.
    private const long MostEntries = 1 << 18;

    private readonly double[] entries;

    private DenseCopy(Layout layout, long rows, double[] entries)
        : base(layout, rows)
    {
        this.entries = entries;

        // A partition takes its length from a table.
        Executor = LocalExecutor.Of(new Table([("row", Column.Wrap(new double[rows]))]));
    }

    public override IExecutor Executor { get; }

    public static bool Fits(Design design) => design.Rows * (design.Columns + Extras) <= MostEntries;

    public static Layout LayoutFor(Layout layout) =>
        new([], layout.Columns, Vectors.Indices(layout.Columns), layout.HasIntercept);

    /// <summary>The same columns in the same order, so the same coefficients serve both.</summary>
    public static DenseCopy Of(Design design, Execution execution)
    {
        using Sums copy = design.Run(new CopyPass((int)design.Rows), execution);
        return new DenseCopy(LayoutFor(design.Layout), design.Rows, copy.Totals.ToArray());
    }

    public override void Fill(Block block)
    {
        Memory<double> Run(int column) => entries.AsMemory((int)((column * Rows) + block.Start), block.Rows);
        for (int j = 0; j < Columns; j++)
        {
            block.Dense[j] = Run(j);
        }

        block.Events = Run(Columns + Events);
        block.Trials = Run(Columns + Trials);
        block.Offset = Run(Columns + Offset);
        block.Layout = Layout;
    }

    /// <summary>Each block writes its own rows of a reply that is otherwise zero, so replies merge by addition.</summary>
    private sealed class CopyPass(int rows) : Pass<Sums>
    {
        public override Sums Start(Layout layout) => new(rows * (layout.Columns + Extras));

        public override void Add(Block block, Sums reply)
        {
            Layout layout = block.Layout;
            Span<double> Run(int column) => reply.Totals.Slice((column * rows) + (int)block.FirstRow, block.Rows);
            double[] unit = new double[layout.SlotCount];
            for (int j = 0; j < layout.Columns; j++)
            {
                unit[layout.Slots[j]] = 1;
                block.MvMul(unit, Run(j));
                unit[layout.Slots[j]] = 0;
            }

            block.Events.Span.CopyTo(Run(layout.Columns + Events));
            block.TrialsOrOnes.CopyTo(Run(layout.Columns + Trials));
            block.Offset.Span.CopyTo(Run(layout.Columns + Offset));
        }
    }
}
