namespace VectorEngine.Solver;

/// <summary>The factor U of a symmetric positive definite matrix A = UᵀU, blocked on the SIMD kernels.</summary>
public sealed class Cholesky
{
    // Rows are finished a panel at a time: tiles take out all earlier rows, then a short scalar solve does the rest.
    private const int Panel = 8;
    private const int Band = 96;
    private const int Group = 24;

    private readonly Matrix u;
    private readonly double[] diagonal,
        pivots,
        reciprocals,
        minusOnes;

    /// <summary>
    /// Factors in place. A column whose pivot is at or below its floor is left out, as if it were not there.
    /// </summary>
    internal Cholesky(Matrix upper, double relativeFloor, Execution execution, double[]? floors = null)
    {
        u = upper;
        (diagonal, pivots, reciprocals, minusOnes) = (
            u.Diagonal(),
            new double[Size],
            new double[Size],
            Vectors.Filled(Size, -1)
        );
        Memory<double>[] columns = new Memory<double>[Size];
        for (int k = 0; k < Size; k++)
        {
            columns[k] = u.Column(k);
        }

        for (int band = 0; band < Size; band += Band)
        {
            int first = band,
                end = Math.Min(band + Band, Size);
            for (int panel = band, last; panel < end; panel = last)
            {
                last = PanelEnd(panel, end);
                TakeOutEarlierRows(columns.AsSpan(panel..end), 0, panel, last);
                for (int k = panel; k < end; k++)
                {
                    SolvePanel(columns[k].Span, panel, Math.Min(k, last));
                    if (k < last)
                    {
                        FinishColumn(k, panel, Math.Max(relativeFloor * diagonal[k], floors?[k] ?? 0));
                    }
                }
            }

            execution.For((Size - end + Group - 1) / Group, group =>
            {
                int k = end + (group * Group);
                SolveRows(columns.AsSpan(k, Math.Min(Group, Size - k)), 0, first, end);
            });
        }
    }

    internal int Size => u.Size;

    /// <summary>Whether no column was left out.</summary>
    internal bool IsComplete => !reciprocals.AsSpan().Contains(0);

    /// <summary>The least share of a column's squared length that earlier columns leave unexplained.</summary>
    internal double LeastRelativePivot
    {
        get
        {
            double least = 1;
            for (int j = 0; j < Size; j++)
            {
                least = Math.Min(least, IsLeftOut(j) ? 0 : pivots[j] / diagonal[j]);
            }

            return least;
        }
    }

    /// <summary>The diagonal of A.</summary>
    internal ReadOnlySpan<double> Diagonal => diagonal;

    /// <summary>The squared length of what earlier columns leave of each column.</summary>
    internal ReadOnlySpan<double> Pivots => pivots;

    internal double LogDeterminant => pivots.Sum(Math.Log);

    /// <summary>Factors a matrix, reading only its upper triangle: <c>upper[j, k]</c> for k ≥ j.</summary>
    /// <exception cref="ArgumentException">
    /// The matrix is not square, or not positive definite to working precision.
    /// </exception>
    public static Cholesky Factor(double[,] upper)
    {
        ArgumentNullException.ThrowIfNull(upper);
        Matrix copy =
            upper.GetLength(0) == upper.GetLength(1)
                ? Matrix.Of(upper.GetLength(0), (j, k) => upper[j, k])
                : throw new ArgumentException("The matrix is not square.", nameof(upper));

        var factor = new Cholesky(copy, 8 * Vectors.Epsilon, Execution.Of(null));
        return Array.IndexOf(factor.reciprocals, 0) is >= 0 and int column
            ? throw new ArgumentException(
                $"The matrix is not positive definite: the pivot of column {column} is "
                    + $"{Show.Number(factor.pivots[column])}.",
                nameof(upper)
            )
            : factor;
    }

    /// <summary>Solves A·x = b.</summary>
    /// <exception cref="ArgumentException">b has the wrong length.</exception>
    public double[] Solve(ReadOnlySpan<double> b)
    {
        double[] x =
            b.Length == Size
                ? b.ToArray()
                : throw new ArgumentException($"The length is {b.Length}, but must be {Size}.", nameof(b));
        for (int j = 0; j < Size; j++)
        {
            x[j] = (x[j] - Kernel.SumProd(u.Above(j), x.AsSpan(0, j))) * reciprocals[j];
        }

        SolveUpper(x);
        return x;
    }

    /// <summary>
    /// A⁻¹, with both triangles filled. For A = XᵀWX, the square roots of its diagonal are the standard errors.
    /// </summary>
    public double[,] Inverse()
    {
        Matrix upper = Matrix.Gram(InverseRoot(Execution.Of(null)));
        double[,] inverse = new double[Size, Size];
        for (int k = 0; k < Size; k++)
        {
            for (int j = 0; j <= k; j++)
            {
                inverse[j, k] = inverse[k, j] = upper[j, k];
            }
        }

        return inverse;
    }

    internal bool IsLeftOut(int column) => reciprocals[column] == 0;

    /// <summary>The least-squares coefficients of a column on the earlier ones that were kept.</summary>
    internal double[] Regress(int column)
    {
        double[] coefficients = u.Above(column).ToArray();
        SolveUpper(coefficients);
        return coefficients;
    }

    /// <summary>The columns of U, whose inner products are the entries of A.</summary>
    internal double[][] Root()
    {
        double[][] root = new double[Size][];
        for (int k = 0; k < Size; k++)
        {
            u.Column(k).Span[..(k + 1)].CopyTo(root[k] = new double[Size]);
        }

        return root;
    }

    /// <summary>The columns of U⁻ᵀ, whose inner products are the entries of A⁻¹.</summary>
    internal double[][] InverseRoot(Execution execution)
    {
        double[][] root = new double[Size][];
        Workers.For((Size + Group - 1) / Group, Size < Band ? 1 : execution.Threads, group =>
        {
            execution.Cancellation.ThrowIfCancellationRequested();
            int first = group * Group;
            var columns = new Memory<double>[Math.Min(Group, Size - first)];
            for (int k = 0; k < columns.Length; k++)
            {
                columns[k] = root[first + k] = new double[Size];
                root[first + k][first + k] = 1;
            }

            SolveRows(columns, first, first, Size);
        });
        return root;
    }

    /// <summary>A small matrix is one panel, since it would not repay the tiles' set-up.</summary>
    private int PanelEnd(int panel, int end) => Size <= 2 * Panel ? end : Math.Min(panel + Panel, end);

    /// <summary>Solves U·x = the leading values, in place.</summary>
    private void SolveUpper(Span<double> x)
    {
        for (int j = x.Length - 1; j >= 0; j--)
        {
            x[j] *= reciprocals[j];
            Kernel.AddScaled(u.Above(j), -x[j], x[..j]);
        }
    }

    /// <summary>
    /// Continues Uᵀ·z = column over rows first to end, for columns that are zero above <paramref name="top"/>.
    /// </summary>
    private void SolveRows(ReadOnlySpan<Memory<double>> columns, int top, int first, int end)
    {
        for (int panel = first, last; panel < end; panel = last)
        {
            last = PanelEnd(panel, end);
            TakeOutEarlierRows(columns, top, panel, last);
            foreach (Memory<double> column in columns)
            {
                SolvePanel(column.Span, panel, last);
            }
        }
    }

    /// <summary>column[j] −= U[top..first, j] · column[top..first], for the rows j of one panel.</summary>
    [MethodImpl(Compile.Hot)]
    private void TakeOutEarlierRows(ReadOnlySpan<Memory<double>> columns, int top, int first, int end)
    {
        if (first == top)
        {
            return;
        }

        var views = default(ColumnViews);
        Span<ReadOnlyMemory<double>> rows = ((Span<ReadOnlyMemory<double>>)views)[..(end - first)];
        Span<ReadOnlyMemory<double>> done = ((Span<ReadOnlyMemory<double>>)views).Slice(Panel, columns.Length);
        for (int j = 0; j < rows.Length; j++)
        {
            rows[j] = u.Column(first + j)[top..first];
        }

        for (int k = 0; k < done.Length; k++)
        {
            done[k] = columns[k][top..first];
        }

        // The kernel copies its second operand, so the few rows go there and the many columns are read in place.
        Span<double> products = stackalloc double[Panel * columns.Length];
        products.Clear();
        Kernel.SumProd2(done, minusOnes.AsSpan(top..first), rows, products, columns.Length);
        for (int k = 0; k < columns.Length; k++)
        {
            Span<double> target = columns[k].Span[first..end];
            for (int j = 0; j < target.Length; j++)
            {
                target[j] += products[k + (j * columns.Length)];
            }
        }
    }

    [MethodImpl(Compile.Hot)]
    private void SolvePanel(Span<double> column, int first, int end)
    {
        for (int j = first; j < end; j++)
        {
            double value = column[j];
            ReadOnlySpan<double> above = u.Above(j)[first..],
                solved = column.Slice(first, above.Length);
            for (int i = 0; i < above.Length; i++)
            {
                value -= above[i] * solved[i];
            }

            column[j] = value * reciprocals[j];
        }
    }

    private void FinishColumn(int k, int panel, double floor)
    {
        Span<double> inPanel = u.Above(k)[panel..];
        pivots[k] = u[k, k] - Kernel.SumProd(inPanel, inPanel);
        bool kept = pivots[k] > floor && double.IsFinite(pivots[k]);
        u[k, k] = kept ? Math.Sqrt(pivots[k]) : 0;
        reciprocals[k] = kept ? 1 / u[k, k] : 0;
    }

    [InlineArray(Panel + Band)]
    private struct ColumnViews
    {
        private ReadOnlyMemory<double> first;
    }
}
