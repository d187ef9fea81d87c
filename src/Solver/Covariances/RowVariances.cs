namespace VectorEngine.Solver.Covariances;

/// <summary>xᵀVx for each row x of a block: the variance of its linear predictor.</summary>
[Travels]
internal sealed class RowVariances
{
    // Over the slots: each column of the root that is not all zero, and the diagonal's root, which only levels have.
    private readonly double[][] columns;
    private readonly double[]? diagonal;

    // The rest of V, at the cells of a sparse form.
    private readonly double[]? cells;

    /// <param name="root">V, with a vector for each of its columns.</param>
    /// <param name="cells">What the root leaves out of V between two groups' levels, at the cells that occur.</param>
    public RowVariances(Layout layout, CovarianceRoot root, double[]? cells = null)
    {
        double[] Column(int k)
        {
            double[] column = new double[layout.Columns];
            for (int j = 0; j < column.Length; j++)
            {
                column[j] = root.Vectors[j][k];
            }

            return layout.ToSlots(column);
        }

        columns = [.. Enumerable.Range(0, root.Width).Select(Column).Where(c => c.ContainsAnyExcept(0))];
        diagonal = root.HasDiagonal ? Column(root.Width) : null;
        this.cells = cells;
    }

    /// <summary>V = A⁻¹, for the rows that A was summed from.</summary>
    /// <exception cref="InputException">A sparse A would leave too much to a dense matrix.</exception>
    public static RowVariances OfInverse(Layout layout, IGram a, Execution execution)
    {
        (double[][] root, double[]? cells) = a.InverseAtRows(QuadraticModel.LeastPivot, execution);
        return new(layout, new(root, hasDiagonal: cells is not null), cells);
    }

    /// <summary>In a new buffer.</summary>
    public Span<double> Of(Block x)
    {
        Span<double> variances = x.Vector(),
            t = x.Vector();
        variances.Clear();
        foreach (double[] column in columns)
        {
            x.Execution.Cancellation.ThrowIfCancellationRequested();
            x.MvMulLeading(column, t);
            Kernel.AddSquares(t, variances);
        }

        foreach (Submatrix part in diagonal is null ? [] : x.Layout.Submatrices)
        {
            part.AddSquares(x, diagonal, variances);
        }

        if (cells is not null)
        {
            x.Layout.Form.AddCellForms(x, cells, variances);
        }

        return variances;
    }
}
