namespace VectorEngine.Solver.Designs;

/// <summary>
/// A cache-sized run of a design's rows, with the three verbs of a design matrix: X·v, Xᵀ·v and XᵀWX.
/// </summary>
/// <remarks>
/// Vectors and matrices here are over the layout's slots. A row that takes no part has no trials and finite values.
/// </remarks>
internal sealed class Block(Design design, Partition partition, Scratch scratch, Execution execution)
{
    private readonly Design design = design;
    private Memory<double>[] vectors = [];
    private int vectorsInUse;

    /// <summary>The layout filled so far. A design that adds columns to another's widens it.</summary>
    public Layout Layout { get; set; } = design.Layout;

    public Scratch Scratch { get; } = scratch;

    public Partition Partition => partition;

    public Execution Execution => execution;

    /// <summary>The first row's index within the partition, for reading columns and masks.</summary>
    public long Start { get; private set; }

    /// <summary>
    /// The first row's number among all the design's, for anything that must not depend on the partitions.
    /// </summary>
    public long FirstRow => design.FirstRowOf(partition) + Start;

    public int Rows { get; private set; }

    public ReadOnlyMemory<double>[] Dense { get; } = new ReadOnlyMemory<double>[design.Room.Dense];

    /// <summary>
    /// For a design's own use: for each dense column, a longer run of values that it was last cut from.
    /// </summary>
    public (ReadOnlyMemory<double> Values, long Start)[] Runs { get; } =
        new (ReadOnlyMemory<double>, long)[design.Room.Dense];

    /// <summary>For each group, each row's slot within it.</summary>
    public ReadOnlyMemory<int>[] Codes { get; } =
        design.Room.Groups == 0 ? [] : new ReadOnlyMemory<int>[design.Room.Groups];

    /// <summary>For each group, each row's entry; empty where all are 1.</summary>
    public ReadOnlyMemory<double>[] Values { get; } =
        design.Room.Groups == 0 ? [] : new ReadOnlyMemory<double>[design.Room.Groups];

    /// <summary>Events, times the row's frequency. With more than two classes, the class's number.</summary>
    public ReadOnlyMemory<double> Events { get; set; }

    /// <summary>Trials, times the row's frequency; empty where all are 1.</summary>
    public ReadOnlyMemory<double> Trials { get; set; }

    /// <summary>How many copies of itself each row stands for; empty where all are 1.</summary>
    public ReadOnlyMemory<double> Frequencies { get; set; }

    /// <summary>Empty where there is none.</summary>
    public ReadOnlyMemory<double> Offset { get; set; }

    /// <summary>For a design's own use: whether it had to stand something in for a value.</summary>
    public bool HasHoles { get; set; }

    public Sketch Sketch => field ??= new Sketch(design, this);

    public ReadOnlySpan<double> TrialsOrOnes => OrOnes(Trials);

    public ReadOnlySpan<ReadOnlyMemory<double>> DenseInUse => Dense.AsSpan(0, Layout.Dense);

    /// <summary>A block for another design over the same rows.</summary>
    public Block Beside(Design other, Scratch otherScratch) => new(other, partition, otherScratch, execution);

    public void MoveTo(long start, int rows) => (Start, Rows, vectorsInUse) = (start, rows, 0);

    /// <summary>A buffer with a value for each row, valid until the next block.</summary>
    public Span<double> Vector() => Scratch.Doubles(Rows).Span;

    /// <summary>Several such buffers.</summary>
    public ReadOnlySpan<Memory<double>> Vectors(int count)
    {
        if (vectorsInUse + count > vectors.Length)
        {
            vectors = new Memory<double>[2 * (vectorsInUse + count)];
        }

        for (int i = 0; i < count; i++)
        {
            vectors[vectorsInUse++] = Scratch.Doubles(Rows);
        }

        return vectors.AsSpan(vectorsInUse - count, count);
    }

    /// <summary>How many of each row's trials fell in one class.</summary>
    public void Count(int number, int classes, Span<double> counts)
    {
        if (classes > 2)
        {
            Kernel.Indicate(Events.Span, number, counts);
            Kernel.VvMul(counts, TrialsOrOnes, counts);
        }
        else if (number == 0)
        {
            Kernel.VvSub(TrialsOrOnes, Events.Span, counts);
        }
        else
        {
            Events.Span.CopyTo(counts);
        }
    }

    public ReadOnlySpan<double> OrOnes(ReadOnlyMemory<double> values) =>
        (values.IsEmpty ? Scratch.Ones(Rows) : values).Span;

    /// <summary>t = X·β.</summary>
    public void MvMul(ReadOnlySpan<double> beta, Span<double> t)
    {
        for (int k = Layout.Submatrices.Length - 1; k >= 0; k--)
        {
            Layout.Submatrices[k].MvMul(this, beta, t);
        }
    }

    /// <summary>The same for two vectors, whose entries lie side by side.</summary>
    public void MvMulPairs(ReadOnlySpan<double> pairs, Span<double> t, Span<double> second)
    {
        for (int k = Layout.Submatrices.Length - 1; k >= 0; k--)
        {
            Layout.Submatrices[k].MvMulPairs(this, pairs, t, second);
        }
    }

    /// <summary>
    /// The same without reading the dense columns past the last coefficient that is not zero, as in a triangular
    /// matrix.
    /// </summary>
    public void MvMulLeading(ReadOnlySpan<double> beta, Span<double> t) =>
        MvMul(beta[..(Layout.FirstDense + beta.Slice(Layout.FirstDense, Layout.Dense).LastIndexOfAnyExcept(0) + 1)], t);

    /// <summary>X·β plus the offset, in a new buffer unless one is given.</summary>
    public Span<double> LinearPredictor(scoped ReadOnlySpan<double> beta, Span<double> t = default)
    {
        t = t.IsEmpty ? Vector() : t;
        MvMul(beta, t);
        if (!Offset.IsEmpty)
        {
            Kernel.VvAdd(t, Offset.Span, t);
        }

        return t;
    }

    /// <summary>b += Xᵀ·r. Any extents are raised to the largest |x| among the rows whose r or w is not 0.</summary>
    public void SumProd(
        ReadOnlySpan<double> r,
        Span<double> b,
        Span<double> extents = default,
        ReadOnlySpan<double> w = default
    )
    {
        // With no row to leave out, the extents are found on the way.
        bool together = !extents.IsEmpty && Kernel.CountBeyond(r, 0, Scratch.Ones(Rows).Span) == Rows;
        foreach (Submatrix part in Layout.Submatrices)
        {
            part.SumProd(this, r, b, together ? extents : []);
        }

        if (!extents.IsEmpty && !together)
        {
            Span<double> live = Vector();
            Kernel.EitherNonZero(r, w.IsEmpty ? r : w, live);
            RaiseExtents(live, extents);
        }
    }

    /// <inheritdoc cref="Submatrix.SumSquares"/>
    public void SumSquares(ReadOnlySpan<double> w, Span<double> sums)
    {
        foreach (Submatrix part in Layout.Submatrices)
        {
            part.SumSquares(this, w, sums);
        }
    }

    /// <summary>A += XᵀWX, in the layout's form.</summary>
    public void SumProd2(ReadOnlySpan<double> w, Span<double> a) => Layout.Form.Add(this, w, a);

    /// <summary>The upper triangle for the dense slots alone, stored by columns.</summary>
    public void SumProd2OfDense(ReadOnlySpan<double> w, Span<double> a, int stride)
    {
        if (Layout.Dense > 0)
        {
            Kernel.SumProd2(DenseInUse, w, a, stride, Scratch.Workspace(Kernel.WorkspaceFor(Layout.Dense)));
        }
    }

    /// <inheritdoc cref="Submatrix.RaiseExtents"/>
    public void RaiseExtents(ReadOnlySpan<double> mask, Span<double> extents)
    {
        foreach (Submatrix part in Layout.Submatrices)
        {
            part.RaiseExtents(this, mask, extents);
        }
    }

    /// <summary>Each row's Σ (scales[j]·x[j])², in a new buffer.</summary>
    public Span<double> SquaredLengths(ReadOnlySpan<double> scales)
    {
        Span<double> squares = Vector();
        squares.Clear();
        foreach (Submatrix part in Layout.Submatrices)
        {
            part.AddSquares(this, scales, squares);
        }

        return squares;
    }

    /// <summary>A key for each row's entries and offset, in a new buffer. Two rows that differ share one once in 2⁶⁴.</summary>
    public Span<ulong> Keys()
    {
        Span<ulong> keys = MemoryMarshal.Cast<double, ulong>(Vector());
        keys.Clear();
        Submatrix.Stir(keys, Offset.Span);
        foreach (Submatrix part in Layout.Submatrices)
        {
            part.Stir(this, keys);
        }

        return keys;
    }

    /// <summary>x times a group's entries: in the buffer, unless those are all 1.</summary>
    public ReadOnlySpan<double> TimesValues(int group, ReadOnlySpan<double> x, Span<double> buffer)
    {
        if (Values[group].IsEmpty)
        {
            return x;
        }

        Kernel.VvMul(x, Values[group].Span, buffer);
        return buffer;
    }
}
