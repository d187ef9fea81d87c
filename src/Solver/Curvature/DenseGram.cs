namespace VectorEngine.Solver;

/// <summary>XᵀWX as an upper triangle over the slots.</summary>
internal sealed class DenseForm : GramForm
{
    public override int Length(Layout layout) => checked(layout.SlotCount * Matrix.StrideFor(layout.SlotCount));

    public override double Entries(Layout layout) => (double)layout.SlotCount * layout.SlotCount / 2;

    /// <summary>A row's cost does not grow with the number of levels.</summary>
    public override void Add(Block x, ReadOnlySpan<double> w, Span<double> sums)
    {
        Layout layout = x.Layout;
        int stride = Matrix.StrideFor(layout.SlotCount);
        x.SumProd2OfDense(w, layout.Dense > 0 ? sums[(layout.FirstDense * (stride + 1))..] : [], stride);
        Span<double> buffer = layout.Groups > 0 ? x.Vector() : [],
            second = layout.Groups > 0 ? x.Vector() : [];
        for (int g = 0; g < layout.Groups; g++)
        {
            ReadOnlySpan<double> weighted = x.TimesValues(g, w, buffer);
            int start = layout.GroupStarts[g];
            for (int h = g; h < layout.Groups; h++)
            {
                Span<double> table = sums[(start + (layout.GroupStarts[h] * stride))..];
                Scatter.AddCrossTable(
                    x.Codes[g].Span,
                    x.Codes[h].Span,
                    x.TimesValues(h, weighted, second),
                    table,
                    stride
                );
            }

            if (layout.Dense > 0)
            {
                Scatter.AddProducts(
                    x.Codes[g].Span,
                    weighted,
                    x.DenseInUse,
                    sums[(start + (layout.FirstDense * stride))..],
                    stride
                );
            }
        }
    }

    public override IGram Read(Layout layout, Span<double> sums)
    {
        var matrix = new Matrix(layout.Columns);
        CopyTo(layout, sums, matrix, 0, 0);
        return new DenseGram(matrix);
    }

    public override IGram ReadBlocks(
        Layout layout,
        int equations,
        Func<int, int, Span<double>> blocks,
        double[][] border
    )
    {
        int p = layout.Columns;
        var matrix = new Matrix((equations * p) + border.Length);
        for (int f = 0; f < equations; f++)
        {
            for (int e = 0; e <= f; e++)
            {
                CopyTo(layout, blocks(e, f), matrix, e * p, f * p);
            }
        }

        for (int k = 0; k < border.Length; k++)
        {
            border[k].CopyTo(matrix.Column((equations * p) + k));
        }

        return new DenseGram(matrix);
    }

    /// <summary>
    /// Writes the columns' symmetric matrix as a block of a larger one; on its diagonal, the upper half only.
    /// </summary>
    private static void CopyTo(Layout layout, Span<double> sums, Matrix target, int firstRow, int firstColumn)
    {
        int[] slots = layout.Slots;
        int stride = Matrix.StrideFor(layout.SlotCount),
            inPlace = 0;
        while (inPlace < slots.Length && slots[inPlace] == inPlace)
        {
            inPlace++;
        }

        for (int k = 0; k < slots.Length; k++)
        {
            Span<double> column = target
                .Column(firstColumn + k)
                .Span.Slice(firstRow, firstRow == firstColumn ? k + 1 : slots.Length);
            int copied = k < inPlace ? k + 1 : 0;
            sums.Slice(slots[k] * stride, copied).CopyTo(column);
            for (int j = copied; j < column.Length; j++)
            {
                column[j] = sums[Math.Min(slots[j], slots[k]) + (Math.Max(slots[j], slots[k]) * stride)];
            }
        }
    }
}

/// <summary>A matrix with every entry stored.</summary>
internal sealed class DenseGram(Matrix upper) : IGram
{
    public int Size => upper.Size;

    public double[] Diagonal() => upper.Diagonal();

    public IGram PlusDiagonal(double[] extra)
    {
        Matrix sum = upper.Copy();
        for (int j = 0; j < extra.Length; j++)
        {
            sum[j, j] += extra[j];
        }

        return new DenseGram(sum);
    }

    public IGram Plus(IGram other)
    {
        Matrix sum = upper.Copy();
        sum.Add(other.ToDense());
        return new DenseGram(sum);
    }

    public IFactor Factor(double relativeFloor, Execution execution, double[]? floors = null) =>
        new DenseFactor(this, new Cholesky(upper.Copy(), relativeFloor, execution, floors));

    public double Reach(ReadOnlySpan<double> moves) => Kernel.SumAbs(moves);

    public Matrix ToDense() => upper;
}

/// <summary>A Cholesky factor, taken in the columns' own order.</summary>
internal sealed class DenseFactor(IGram gram, Cholesky cholesky) : IFactor
{
    public IGram Gram => gram;

    public bool IsComplete => cholesky.IsComplete;

    public double LeastRelativePivot => cholesky.LeastRelativePivot;

    public double LogDeterminant => cholesky.LogDeterminant;

    public ReadOnlySpan<double> Diagonal => cholesky.Diagonal;

    public ReadOnlySpan<double> Pivots => cholesky.Pivots;

    public bool IsLeftOut(int column) => cholesky.IsLeftOut(column);

    public double[] Solve(ReadOnlySpan<double> b) => cholesky.Solve(b);

    public double[] Regress(int column) => cholesky.Regress(column);

    /// <summary>Here the vectors' inner products are all the entries of A⁻¹.</summary>
    public double[][] InverseRoot(Execution execution) => cholesky.InverseRoot(execution);

    /// <summary>Vectors whose inner products are the entries of A.</summary>
    public double[][] Root() => cholesky.Root();
}

/// <summary>A covariance as one vector for each parameter, whose inner products are its entries.</summary>
internal sealed class RootCovariance(double[][] root) : ICovariance
{
    // Below this pivot, estimates are correlated to within rounding.
    private const double LeastPivot = 1e-13;

    public double[][] Root => root;

    public ICovarianceOperator Operator => new CovarianceRoot(root);

    public double StdError(int parameter) => Vectors.Norm(root[parameter]);

    /// <summary>Worked in z units, so that no scale can overflow.</summary>
    public double? Wald(int[] parameters, double[] beta, Execution execution)
    {
        Matrix correlations = Matrix.Gram([.. parameters.Select(i => Vectors.Unit(root[i]))], execution.Cancellation);
        return Wald(correlations, Array.ConvertAll(parameters, i => beta[i] / StdError(i)), execution);
    }

    /// <summary>zᵀR⁻¹z. The matrix is used up.</summary>
    public static double? Wald(Matrix correlations, double[] z, Execution execution)
    {
        var factor = new Cholesky(correlations, LeastPivot, execution);
        return factor.IsComplete ? Kernel.SumProd(z, factor.Solve(z)) : null;
    }
}
