namespace VectorEngine.Solver;

/// <summary>Variance inflation and condition numbers, from roots of the p × p matrices, so that no digit is lost to squaring twice.</summary>
internal sealed class Collinearity
{
    private readonly Basis basis;
    private readonly Execution execution;
    private readonly double[] lengths;
    private readonly double[][] root, inverseRoot;

    /// <summary>Takes a pass over the data only if the basis was found on a sample.</summary>
    public Collinearity(Basis basis, Execution execution)
    {
        (this.basis, this.execution) = (basis, execution);
        Cholesky factor = basis.IsSampled ? new Cholesky(Survey.Of(basis.Working, execution).Gram, 0, execution) : basis.Factor;
        (root, inverseRoot) = Roots(basis.Working, factor);
        lengths = Array.ConvertAll(root, column => Vectors.Norm(column));
    }

    /// <summary>√(λmax/λmin) of XᵀX, with the columns at unit length.</summary>
    public double DesignCondition() => Condition(root, inverseRoot);

    /// <summary>The same of XᵀWX, for the same scaled columns.</summary>
    public double InformationCondition(Design working, Cholesky factor)
    {
        (double[][] weighted, double[][] inverse) = Roots(working, factor);
        return Condition(weighted, inverse);
    }

    /// <summary>1/(1 − R²) of a column on the others.</summary>
    public double Inflation(int column) => Math.Pow(Vectors.Norm(Centred(column)) * Vectors.Norm(inverseRoot[column]), 2);

    /// <summary>Fox and Monette's generalised VIF of some columns together, as its logarithm.</summary>
    public double LogInflation(int[] columns)
    {
        double[] sizes = Array.ConvertAll(columns, j => Vectors.Norm(Centred(j)));
        double LogDeterminant(IEnumerable<double[]> vectors) => new Cholesky(Matrix.Gram([.. vectors], execution.Cancellation), 0, execution).LogDeterminant;
        return LogDeterminant(columns.Select((j, k) => Vectors.Times(Centred(j), 1 / sizes[k]))) + LogDeterminant(columns.Select((j, k) => Vectors.Times(inverseRoot[j], sizes[k])));
    }

    /// <summary>The root's first coordinate is along the intercept, so leaving it out centres a column.</summary>
    private ReadOnlySpan<double> Centred(int column) => root[column].AsSpan(basis.Original.Layout.HasIntercept ? 1 : 0);

    private (double[][], double[][]) Roots(Design working, Cholesky factor) =>
        (working.ColumnsFor(basis.Original, factor.Root(), factor.Size), working.CoefficientsFor(basis.Original, factor.InverseRoot(execution), factor.Size));

    private double Condition(double[][] matrix, double[][] inverse) =>
        Lanczos.LargestSingularValue([.. basis.Kept.Select(j => Vectors.Times(matrix[j], 1 / lengths[j]))], execution.Cancellation)
        * Lanczos.LargestSingularValue([.. basis.Kept.Select(j => Vectors.Times(inverse[j], lengths[j]))], execution.Cancellation);
}
