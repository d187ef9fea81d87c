namespace VectorEngine.Solver.Designs;

/// <summary>
/// A design matrix with its response, as plain data that says how to make a block of it. The solver runs passes through
/// it, and never learns where the rows are.
/// </summary>
internal abstract class Design(Layout layout, long rows) : ILasting
{
    // With AVX-512 a block should stay in L2 between mvmul and sumprod, but shorter columns than the least read slowly
    // from memory. Narrower lanes use L3 as quickly, and gain more from long runs of each column.
    private const int BlockBytes = 512 * 1024,
        LeastBlockRows = 512,
        MostBlockRows = 2048;

    public Layout Layout { get; } = layout;

    /// <summary>In all partitions.</summary>
    public long Rows { get; } = rows;

    /// <summary>Where the rows are. It stays behind when a request travels.</summary>
    public abstract IExecutor Executor { get; }

    /// <summary>How many rows here stand for one of the data's.</summary>
    public virtual int Multiplicity => 1;

    public int Columns => Layout.Columns;

    public virtual int BlockRows => RowsFitting(Backend.Current.Lanes == 8 ? BlockBytes : 16 * BlockBytes);

    /// <summary>A sample's pieces are short, so that it has many.</summary>
    public int SamplePieceRows => Math.Min(BlockRows, RowsFitting(BlockBytes));

    /// <summary>The most dense columns and groups that a block holds while it is being filled.</summary>
    public virtual (int Dense, int Groups) Room => (Layout.Dense, Layout.Groups);

    /// <summary>Fills the block at its <see cref="Block.Start"/>, and sets its layout to this design's.</summary>
    public abstract void Fill(Block block);

    /// <summary>The caller owns the reply.</summary>
    public TReply Run<TReply>(Pass<TReply> pass, Execution execution)
        where TReply : class, ISummary<TReply> => Executor.Run(new PassRequest<TReply>(this, pass), execution);

    public long RowsIn(Partition partition) => Multiplicity * partition.Table.RowCount;

    public long FirstRowOf(Partition partition) => Multiplicity * partition.FirstRow;

    /// <summary>Restates coefficients for the columns of a design that this one was made from.</summary>
    public double[] CoefficientsFor(Design original, double[] beta) =>
        this == original ? [.. beta] : Vectors.Map(beta, (rows, length) => CoefficientsFor(original, rows, length));

    /// <summary>
    /// The same, where each coefficient is a vector, as in a root of their covariance. The vectors are reused.
    /// </summary>
    public double[][] CoefficientsFor(Design original, double[][] rows, int length)
    {
        for (Design design = this; design != original; design = ((DerivedDesign)design).Inner)
        {
            rows = ((DerivedDesign)design).InnerCoefficients(rows, length);
        }

        return rows;
    }

    /// <summary>
    /// Turns vectors that stand for these columns into ones for the original's, with zero for a dropped column.
    /// </summary>
    public double[][] ColumnsFor(Design original, double[][] columns, int length)
    {
        for (Design design = this; design != original; design = ((DerivedDesign)design).Inner)
        {
            columns = ((DerivedDesign)design).InnerColumns(columns, length);
        }

        return columns;
    }

    /// <summary>The lengths of the restated vectors of a root of the covariance. The vectors are reused.</summary>
    public double[] StdErrorsFor(Design original, double[][] root) =>
        Array.ConvertAll(CoefficientsFor(original, root, root.Length == 0 ? 0 : root[0].Length), vector =>
            Vectors.Norm(vector)
        );

    /// <summary>Restates Xᵀ·r for the original's columns, with zero for a dropped one.</summary>
    public double[] GradientFor(Design original, double[] gradient) =>
        Vectors.Map(gradient, (columns, length) => ColumnsFor(original, columns, length));

    /// <summary>
    /// The inverse of <see cref="CoefficientsFor(Design, double[])"/>, for coefficients that are 0 for any dropped
    /// column.
    /// </summary>
    public double[] CoefficientsFrom(Design original, double[] beta) =>
        this is DerivedDesign view && this != original
            ? view.FromInner(view.Inner.CoefficientsFrom(original, beta))
            : beta;

    /// <summary>
    /// The inverse of <see cref="GradientFor"/>, and so the transpose of
    /// <see cref="CoefficientsFor(Design, double[])"/>.
    /// </summary>
    public double[] GradientFrom(Design original, double[] gradient) =>
        this is DerivedDesign view && this != original
            ? view.GradientFromInner(view.Inner.GradientFrom(original, gradient))
            : gradient;

    /// <summary>For each column, the one of the original's that it stands for.</summary>
    public int[] OriginsIn(Design original) =>
        this is DerivedDesign view && this != original
            ? view.Keep(view.Inner.OriginsIn(original))
            : Vectors.Indices(Columns);

    /// <summary>The same columns, before any was replaced by its residual.</summary>
    public virtual Design WithoutMixing() => this;

    private int RowsFitting(int bytes) =>
        Math.Clamp(1 << int.Log2((bytes / 8 / (Room.Dense + Room.Groups + 8)) | 1), LeastBlockRows, MostBlockRows);
}

/// <summary>A view of another design that changes its blocks as they pass.</summary>
internal abstract class DerivedDesign(Design inner, Layout layout) : Design(layout, inner.Rows)
{
    public Design Inner { get; private set; } = inner;

    public sealed override IExecutor Executor => Inner.Executor;

    public sealed override int Multiplicity => Inner.Multiplicity;

    public sealed override (int Dense, int Groups) Room =>
        (Math.Max(Layout.Dense, Inner.Room.Dense), Math.Max(Layout.Groups, Inner.Room.Groups));

    public sealed override void Fill(Block block)
    {
        Inner.Fill(block);
        Change(block);
        block.Layout = Layout;
    }

    public virtual double[][] InnerCoefficients(double[][] rows, int length) => rows;

    public virtual double[][] InnerColumns(double[][] columns, int length) => columns;

    /// <summary>The coefficients here that give the same predictor as the inner design's.</summary>
    public virtual double[] FromInner(double[] beta) => beta;

    /// <summary>Xᵀ·r here, given the inner design's.</summary>
    public virtual double[] GradientFromInner(double[] gradient) => gradient;

    /// <summary>Of a value for each inner column, those of the columns that stay.</summary>
    public virtual T[] Keep<T>(T[] values) => values;

    /// <summary>The same change of columns, made to another design of the inner one's layout.</summary>
    public virtual Design Over(Design other)
    {
        var copy = (DerivedDesign)MemberwiseClone();
        copy.Inner = other;
        return copy;
    }

    protected abstract void Change(Block block);
}
