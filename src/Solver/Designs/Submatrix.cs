namespace VectorEngine.Solver.Designs;

/// <summary>
/// A run of a layout's slots whose columns are all of one kind. It answers for its own part of a block, so a new kind
/// is one more of these. Vectors and matrices are over all the layout's slots.
/// </summary>
[Travels]
internal abstract class Submatrix
{
    /// <summary>Roughly what a row costs a gradient pass, in cycles.</summary>
    public abstract double GradientCost { get; }

    /// <summary>Roughly what a row's share of XᵀWX costs on top of that.</summary>
    public abstract double GramCost(Layout layout);

    /// <summary>t += X·v. The dense columns come first, and write t.</summary>
    public abstract void MvMul(Block x, ReadOnlySpan<double> v, Span<double> t);

    /// <summary>The same for two vectors, whose entries lie side by side so that one cache miss fetches both.</summary>
    public abstract void MvMulPairs(Block x, ReadOnlySpan<double> pairs, Span<double> t, Span<double> second);

    /// <summary>b += Xᵀ·r. Any extents are raised to the largest |x| among all the rows.</summary>
    public abstract void SumProd(Block x, ReadOnlySpan<double> r, Span<double> b, Span<double> extents);

    /// <summary>
    /// The same for some rows, each into sums of its own: sums[keys[k] + slot] += r[i]·X[i, slot], where i is rows[k].
    /// Dense columns add nothing.
    /// </summary>
    public abstract void SumProdByKey(
        Block x,
        ReadOnlySpan<double> r,
        ReadOnlySpan<int> rows,
        ReadOnlySpan<long> keys,
        KeySums sums
    );

    /// <summary>Adds its own rows of XᵀWX's upper triangle to a matrix that is stored by columns.</summary>
    public abstract void SumProd2(Block x, ReadOnlySpan<double> w, Span<double> a, int stride);

    /// <summary>a += XᵀWZ, for any dense columns Z.</summary>
    public abstract void SumProd2(
        Block x,
        ReadOnlySpan<double> w,
        ReadOnlySpan<ReadOnlyMemory<double>> z,
        Span<double> a,
        int stride
    );

    /// <summary>The diagonal of XᵀWX alone, added to the sums.</summary>
    public abstract void SumSquares(Block x, ReadOnlySpan<double> w, Span<double> sums);

    /// <summary>Raises each slot's extent to the largest |x| among the rows whose mask is 1 rather than 0.</summary>
    public abstract void RaiseExtents(Block x, ReadOnlySpan<double> mask, Span<double> extents);

    /// <summary>squares[i] += Σ (scales[j]·X[i, j])².</summary>
    public abstract void AddSquares(Block x, ReadOnlySpan<double> scales, Span<double> squares);

    /// <summary>Multiplies each of the block's columns by its scale.</summary>
    public abstract void Scale(Block x, ReadOnlySpan<double> scales);

    /// <summary>Fills one of a wider block's copies of these columns: its row i is row rows[i] times signs[i].</summary>
    public abstract void CopyRows(Block x, ReadOnlySpan<int> rows, ReadOnlySpan<double> signs, Block wider, int copy);

    /// <summary>A bound on Σ |moves[j]| over the slots in which any one row has an entry.</summary>
    public abstract double Reach(ReadOnlySpan<double> moves);

    /// <summary>Lists a row's entries, by ascending slot.</summary>
    public abstract void AddEntries(Block x, int row, List<int> slots, List<double> values);

    /// <summary>Stirs each row's entries into its key.</summary>
    public abstract void Stir(Block x, Span<ulong> keys);

    /// <summary>Stirs in one column of values or of codes.</summary>
    [MethodImpl(Compile.Hot)]
    public static void Stir(Span<ulong> keys, ReadOnlySpan<double> values, ReadOnlySpan<int> codes = default)
    {
        for (int i = 0; i < Math.Max(values.Length, codes.Length); i++)
        {
            ulong key = keys[i] ^ (codes.IsEmpty ? BitConverter.DoubleToUInt64Bits(values[i] + 0.0) : (ulong)codes[i]);
            key = (key ^ (key >> 32)) * 0x9E3779B97F4A7C15;
            keys[i] = ((key ^ (key >> 29)) * 0xBF58476D1CE4E5B9) + 1;
        }
    }

    /// <summary>values[rows[i]]·signs[i], in a new buffer.</summary>
    protected static Memory<double> Picked(
        ReadOnlySpan<double> values,
        ReadOnlySpan<int> rows,
        ReadOnlySpan<double> signs,
        Scratch scratch
    )
    {
        Memory<double> picked = scratch.Doubles(rows.Length);
        picked.Span.Clear();
        Scatter.Gather(rows, signs, values, picked.Span);
        return picked;
    }
}
