namespace VectorEngine.Solver.Designs;

/// <summary>Columns with a value for each row, which a block has in <see cref="Block.Dense"/>.</summary>
/// <param name="first">The first one's slot.</param>
internal sealed class DenseColumns(int first, int count) : Submatrix
{
    public override double GradientCost => count;

    public override double GramCost(Layout layout) => count * (count + 24) / 32.0;

    /// <summary>Columns past the end of v are not read.</summary>
    public override void MvMul(Block x, ReadOnlySpan<double> v, Span<double> t)
    {
        int used = Math.Min(count, v.Length - first);
        Kernel.MvMulApart(x.Dense.AsSpan(0, used), v.Slice(first, used), t);
    }

    public override void MvMulPairs(Block x, ReadOnlySpan<double> pairs, Span<double> t, Span<double> second)
    {
        Span<double> v = x.Scratch.Workspace(count)[..count];
        for (int half = 0; half < 2; half++)
        {
            for (int j = 0; j < count; j++)
            {
                v[j] = pairs[(2 * (first + j)) + half];
            }

            Kernel.MvMulApart(x.DenseInUse, v, half == 0 ? t : second);
        }
    }

    public override void SumProd(Block x, ReadOnlySpan<double> r, Span<double> b, Span<double> extents) =>
        Kernel.SumProd(x.DenseInUse, r, b.Slice(first, count), extents.IsEmpty ? [] : extents.Slice(first, count));

    public override void SumProdByKey(
        Block x,
        ReadOnlySpan<double> r,
        ReadOnlySpan<int> rows,
        ReadOnlySpan<long> keys,
        KeySums sums
    )
    {
        // Every key has a sum for every one of these, so the caller keeps them in a table.
    }

    public override void SumProd2(Block x, ReadOnlySpan<double> w, Span<double> a, int stride) =>
        x.SumProd2OfDense(w, count > 0 ? a[(first * (stride + 1))..] : [], stride);

    public override void SumProd2(
        Block x,
        ReadOnlySpan<double> w,
        ReadOnlySpan<ReadOnlyMemory<double>> z,
        Span<double> a,
        int stride
    )
    {
        if (count > 0)
        {
            Kernel.SumProd2(x.DenseInUse, w, z, a[first..], stride);
        }
    }

    public override void SumSquares(Block x, ReadOnlySpan<double> w, Span<double> sums)
    {
        for (int j = 0; j < count; j++)
        {
            sums[first + j] += Kernel.SumProd2(x.Dense[j].Span, w, x.Dense[j].Span);
        }
    }

    public override void RaiseExtents(Block x, ReadOnlySpan<double> mask, Span<double> extents)
    {
        for (int j = 0; j < count; j++)
        {
            extents[first + j] = Math.Max(extents[first + j], Kernel.MaxProduct(x.Dense[j].Span, mask));
        }
    }

    public override void AddSquares(Block x, ReadOnlySpan<double> scales, Span<double> squares)
    {
        Span<double> scaled = x.Vector();
        for (int j = 0; j < count; j++)
        {
            if (scales[first + j] != 0)
            {
                Kernel.VsMul(x.Dense[j].Span, scales[first + j], scaled);
                Kernel.AddSquares(scaled, squares);
            }
        }
    }

    public override void Scale(Block x, ReadOnlySpan<double> scales)
    {
        for (int j = 0; j < count; j++)
        {
            if (scales[first + j] != 1)
            {
                Memory<double> scaled = x.Scratch.Doubles(x.Rows);
                Kernel.VsMul(x.Dense[j].Span, scales[first + j], scaled.Span);
                x.Dense[j] = scaled;
            }
        }
    }

    public override void CopyRows(Block x, ReadOnlySpan<int> rows, ReadOnlySpan<double> signs, Block wider, int copy)
    {
        for (int j = 0; j < count; j++)
        {
            wider.Dense[(copy * count) + j] = Picked(x.Dense[j].Span, rows, signs, wider.Scratch);
        }
    }

    public override double Reach(ReadOnlySpan<double> moves) => Kernel.SumAbs(moves.Slice(first, count));

    public override void AddEntries(Block x, int row, List<int> slots, List<double> values)
    {
        for (int j = 0; j < count; j++)
        {
            slots.Add(first + j);
            values.Add(x.Dense[j].Span[row]);
        }
    }

    public override void Stir(Block x, Span<ulong> keys)
    {
        foreach (ReadOnlyMemory<double> column in x.DenseInUse)
        {
            Stir(keys, column.Span);
        }
    }
}
