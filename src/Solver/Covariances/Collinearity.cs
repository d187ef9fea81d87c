namespace VectorEngine.Solver.Covariances;

/// <summary>Variance inflation and condition numbers of a design's original columns.</summary>
internal abstract class Collinearity
{
    /// <summary>Takes a pass over the data only if the basis was found on a sample.</summary>
    public static Collinearity Of(Basis basis, Execution execution)
    {
        IFactor factor = basis.IsSampled
            ? NormalEquations.Of(basis.Working, execution).Gram.Factor(0, execution)
            : basis.Factor;
        return factor.HasWholeInverse
            ? new DenseCollinearity(basis, factor, execution)
            : new SparseCollinearity(basis, factor, execution);
    }

    /// <summary>√(λmax/λmin) of XᵀX, with the columns at unit length.</summary>
    public abstract double DesignCondition();

    /// <summary>The same of XᵀWX, for the same scaled columns.</summary>
    public abstract double InformationCondition(Design working, IFactor factor);

    /// <summary>1/(1 − R²) of a column on the others.</summary>
    public abstract double Inflation(int column);

    /// <summary>Fox and Monette's generalised VIF of some columns together, as its logarithm.</summary>
    public abstract double LogInflation(int[] columns);
}

/// <summary>Works from roots of the p × p matrices, so that no digit is lost to squaring twice.</summary>
internal sealed class DenseCollinearity : Collinearity
{
    private readonly Basis basis;
    private readonly Execution execution;
    private readonly double[] lengths;
    private readonly double[][] root,
        inverseRoot;

    public DenseCollinearity(Basis basis, IFactor factor, Execution execution)
    {
        this.basis = basis;
        this.execution = execution;
        (root, inverseRoot) = Roots(basis.Working, factor);
        lengths = Array.ConvertAll(root, column => Vectors.Norm(column));
    }

    public override double DesignCondition() => Condition(root, inverseRoot);

    public override double InformationCondition(Design working, IFactor factor)
    {
        (double[][] weighted, double[][] inverse) = Roots(working, factor);
        return Condition(weighted, inverse);
    }

    public override double Inflation(int column) =>
        Math.Pow(Vectors.Norm(Centred(column)) * Vectors.Norm(inverseRoot[column]), 2);

    public override double LogInflation(int[] columns)
    {
        double[] sizes = Array.ConvertAll(columns, j => Vectors.Norm(Centred(j)));
        double LogDeterminant(IEnumerable<double[]> vectors) =>
            new Cholesky(Matrix.Gram([.. vectors], execution.Cancellation), 0, execution).LogDeterminant;
        return LogDeterminant(columns.Select((j, k) => Vectors.Times(Centred(j), 1 / sizes[k])))
            + LogDeterminant(columns.Select((j, k) => Vectors.Times(inverseRoot[j], sizes[k])));
    }

    /// <summary>The root's first coordinate is along the intercept, so leaving it out centres a column.</summary>
    private ReadOnlySpan<double> Centred(int column) => root[column].AsSpan(basis.Original.Layout.HasIntercept ? 1 : 0);

    private (double[][], double[][]) Roots(Design working, IFactor factor) =>
        (
            working.ColumnsFor(basis.Original, factor.Root()!, working.Columns),
            working.CoefficientsFor(basis.Original, factor.InverseRoot(execution), working.Columns)
        );

    private double Condition(double[][] matrix, double[][] inverse) =>
        Lanczos.LargestSingularValue(
            [.. basis.Kept.Select(j => Vectors.Times(matrix[j], 1 / lengths[j]))],
            execution.Cancellation
        )
        * Lanczos.LargestSingularValue(
            [.. basis.Kept.Select(j => Vectors.Times(inverse[j], lengths[j]))],
            execution.Cancellation
        );
}
