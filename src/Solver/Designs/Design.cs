namespace VectorEngine.Solver;

/// <summary>
/// A design matrix with its response. This is the solver's one seam: it folds functions over blocks of rows, and never
/// learns whether they were in memory, on disk or computed.
/// </summary>
internal abstract class Design(Layout layout, long rows)
{
    // With AVX-512 a block should stay in L2 between mvmul and sumprod, but shorter columns than the least read slowly from
    // memory. Narrower lanes use L3 as quickly, and gain more from long runs of each column.
    private const int BlockBytes = 512 * 1024, LeastBlockRows = 512, MostBlockRows = 2048;

    public Layout Layout { get; } = layout;

    public long Rows { get; } = rows;

    public int Columns => Layout.Columns;

    public virtual int BlockRows => RowsIn(Backend.Current.Lanes == 8 ? BlockBytes : 16 * BlockBytes);

    /// <summary>A sample's pieces are short, so that it has many.</summary>
    public int SamplePieceRows => Math.Min(BlockRows, RowsIn(BlockBytes));

    /// <summary>The most dense columns and groups that a block holds while it is being filled.</summary>
    public virtual (int Dense, int Groups) Room => (Layout.Dense, Layout.Groups);

    /// <summary>Fills the block at its <see cref="Block.Start"/>, and sets its layout to this design's.</summary>
    public abstract void Fill(Block block);

    /// <summary>Folds a function over the blocks, and merges in row order.</summary>
    /// <param name="execution">The threads and the cancellation token.</param>
    /// <param name="create">Makes an empty summary.</param>
    /// <param name="add">Adds one block to a summary.</param>
    /// <param name="matrices">How many matrices over the slots a summary holds; a fraction for one that only that share of the rows goes into.</param>
    /// <param name="sample">The rows to take.</param>
    /// <param name="until">Once true, the remaining blocks are skipped.</param>
    public T Fold<T>(Execution execution, Func<T> create, Action<Block, T> add, double matrices = 0, RowSample sample = default, Func<bool>? until = null)
        where T : class, ISummary<T>
    {
        // A part must repay a thread's wake-up, and make its merge, which is serial, a small share of its cost. Where that
        // would leave few parts, threads would idle at the end, and the square root balances the two losses.
        double rowCost = Layout.GradientCost + (matrices * Layout.GramCost), mergeCost = Math.Ceiling(matrices) * Layout.SlotCount * Layout.SlotCount / 2;
        double passCost = rowCost * Rows * sample.Share, partCost = Math.Max(200_000, Math.Min(256 * mergeCost, 4 * Math.Sqrt(mergeCost * passCost)));
        var plan = new RowPlan(Rows, BlockRows, (long)(partCost / rowCost) + 1, sample, SamplePieceRows);
        var blocks = new Block?[execution.Threads];
        return plan.Fold(execution, mergeCost > 100_000 ? 1 : 4 * execution.Threads, create, (scratch, worker, start, count, summary) =>
        {
            execution.Cancellation.ThrowIfCancellationRequested();
            if (until?.Invoke() == true)
            {
                return;
            }

            Block block = blocks[worker] ??= new Block(this, scratch);
            block.MoveTo(start, count);
            Fill(block);
            add(block, summary);
        });
    }

    /// <summary>The trials that fell in each class.</summary>
    public double[] CountClasses(int classes, Execution execution)
    {
        using Sums totals = Fold(execution, () => new Sums(classes), (block, sums) =>
        {
            Span<double> counts = block.Vector();
            for (int k = 0; k < classes; k++)
            {
                block.Count(k, classes, counts);
                sums.Totals[k] += Kernel.Sum(counts);
            }
        });
        return totals.Totals.ToArray();
    }

    /// <summary>Visits short runs of rows on this thread.</summary>
    public void Visit(IEnumerable<long> starts, int rows, Action<Block> visit)
    {
        using var scratch = new Scratch(rows);
        var block = new Block(this, scratch);
        foreach (long start in starts)
        {
            scratch.Reset();
            block.MoveTo(start, (int)Math.Min(rows, Rows - start));
            Fill(block);
            visit(block);
        }
    }

    /// <summary>Restates coefficients for the columns of a design that this one was made from.</summary>
    public double[] CoefficientsFor(Design original, double[] beta) => this == original ? [.. beta] : Vectors.Map(beta, (rows, length) => CoefficientsFor(original, rows, length));

    /// <summary>The same, where each coefficient is a vector, as in a root of their covariance. The vectors are reused.</summary>
    public double[][] CoefficientsFor(Design original, double[][] rows, int length)
    {
        for (Design design = this; design != original; design = ((DerivedDesign)design).Inner)
        {
            rows = ((DerivedDesign)design).InnerCoefficients(rows, length);
        }

        return rows;
    }

    /// <summary>Turns vectors that stand for these columns into ones for the original's, with zero for a dropped column.</summary>
    public double[][] ColumnsFor(Design original, double[][] columns, int length)
    {
        for (Design design = this; design != original; design = ((DerivedDesign)design).Inner)
        {
            columns = ((DerivedDesign)design).InnerColumns(columns, length);
        }

        return columns;
    }

    private int RowsIn(int bytes) => Math.Clamp(1 << int.Log2((bytes / 8 / (Room.Dense + Room.Groups + 8)) | 1), LeastBlockRows, MostBlockRows);
}

/// <summary>A view of another design that changes its blocks as they pass.</summary>
internal abstract class DerivedDesign(Design inner, Layout layout) : Design(layout, inner.Rows)
{
    public Design Inner { get; } = inner;

    public sealed override (int Dense, int Groups) Room => (Math.Max(Layout.Dense, Inner.Room.Dense), Math.Max(Layout.Groups, Inner.Room.Groups));

    public sealed override void Fill(Block block)
    {
        Inner.Fill(block);
        Change(block);
        block.Layout = Layout;
    }

    public virtual double[][] InnerCoefficients(double[][] rows, int length) => rows;

    public virtual double[][] InnerColumns(double[][] columns, int length) => columns;

    protected abstract void Change(Block block);
}
