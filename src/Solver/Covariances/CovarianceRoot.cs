namespace VectorEngine.Solver.Covariances;

/// <summary>
/// V = R·Rᵀ + a diagonal. For a year and its square, xᵀVx would cancel twice the digits that the length of Rᵀx does.
/// The diagonal lets the levels of one large factor share a narrow R.
/// </summary>
/// <param name="vectors">For each parameter, its row of R.</param>
/// <param name="hasDiagonal">Whether each ends with one more number, whose square is its entry of the diagonal.</param>
internal sealed class CovarianceRoot(double[][] vectors, bool hasDiagonal = false) : ICovariance, ICovarianceOperator
{
    // Below this pivot, estimates are correlated to within rounding.
    private const double LeastPivot = 1e-13;

    public ICovarianceOperator Operator => this;

    public double[][] Vectors => vectors;

    public bool HasDiagonal => hasDiagonal;

    /// <summary>The number of R's columns.</summary>
    public int Width { get; } = vectors.Length == 0 ? 0 : vectors[0].Length - (hasDiagonal ? 1 : 0);

    /// <summary>zᵀR⁻¹z. The matrix is used up.</summary>
    public static double? Wald(Matrix correlations, double[] z, Execution execution)
    {
        var factor = new Cholesky(correlations, LeastPivot, execution);
        return factor.IsComplete ? Kernel.SumProd(z, factor.Solve(z)) : null;
    }

    public double StdError(int parameter) => Algebra.Vectors.Norm(vectors[parameter]);

    /// <summary>Worked in z units, so that no scale can overflow.</summary>
    public double? Wald(int[] parameters, double[] beta, Execution execution)
    {
        var units = new CovarianceRoot(
            Array.ConvertAll(parameters, i => Algebra.Vectors.Unit(vectors[i])),
            hasDiagonal
        );
        Matrix correlations = units.Among(Algebra.Vectors.Indices(parameters.Length), execution);
        return Wald(correlations, Array.ConvertAll(parameters, i => beta[i] / StdError(i)), execution);
    }

    public double[][] RootOf(double[][] combinations, Execution execution)
    {
        int[] own = hasDiagonal
            ? [.. Enumerable.Range(0, vectors.Length).Where(j => Array.Exists(combinations, c => c[j] != 0))]
            : [];
        return Array.ConvertAll(combinations, weights =>
        {
            execution.Cancellation.ThrowIfCancellationRequested();
            double[] sum = [.. new double[Width], .. own.Select(j => weights[j] * vectors[j][Width])];
            for (int j = 0; j < weights.Length; j++)
            {
                if (weights[j] != 0)
                {
                    Kernel.AddScaled(vectors[j].AsSpan(0, Width), weights[j], sum.AsSpan(0, Width));
                }
            }

            return sum;
        });
    }

    public Matrix Among(int[] parameters, Execution execution)
    {
        Matrix block = Matrix.Gram(
            Array.ConvertAll(parameters, j => hasDiagonal ? vectors[j][..Width] : vectors[j]),
            execution.Cancellation
        );
        for (int k = 0; hasDiagonal && k < parameters.Length; k++)
        {
            block[k, k] += vectors[parameters[k]][Width] * vectors[parameters[k]][Width];
        }

        return block;
    }

    public CovarianceRoot? ToRoot(long mostNumbers, Execution execution) =>
        (long)vectors.Length * Width <= mostNumbers ? this : null;
}
