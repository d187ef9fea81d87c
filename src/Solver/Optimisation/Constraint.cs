namespace VectorEngine.Solver.Optimisation;

/// <summary>
/// Linear combinations of the parameters that are held at a value, by Lagrange's multipliers. It needs nothing of a
/// curvature A but solves, so it serves for every kind.
/// </summary>
internal sealed record Constraint
{
    // Below this pivot, the multipliers would keep only a few digits.
    private const double LeastPivot = 1e-10;

    private readonly IFactor factor;

    // A⁻¹ times each contrast, and the factor of the combinations' covariance.
    private readonly double[][] pulls;
    private readonly Cholesky covariance;

    /// <param name="contrasts">The weights of each combination.</param>
    /// <param name="factor">That of A.</param>
    public Constraint(double[][] contrasts, IFactor factor, Execution execution)
    {
        (Contrasts, this.factor) = (contrasts, factor);
        pulls = Array.ConvertAll(contrasts, contrast =>
        {
            execution.Cancellation.ThrowIfCancellationRequested();
            return factor.Solve(contrast);
        });
        covariance = new(
            Matrix.Of(pulls.Length, (j, k) => Kernel.SumProd(contrasts[j], pulls[k])),
            LeastPivot,
            execution
        );
    }

    public double[][] Contrasts { get; }

    /// <summary>What each is held at.</summary>
    public double Value { get; init; }

    /// <summary>False if the combinations are too correlated to hold them all.</summary>
    public bool IsComplete => covariance.IsComplete;

    /// <summary>The first combination's standard error.</summary>
    public double StdError => Math.Sqrt(covariance.Diagonal[0]);

    /// <summary>How fast the held maximum changes with each combination, given the gradient near it.</summary>
    public double[] Slopes(double[] gradient) =>
        covariance.Solve(Array.ConvertAll(pulls, pull => Kernel.SumProd(pull, gradient)));

    /// <summary>
    /// Newton's step among those that change no combination. A may be nearly flat across the constraint, so b loses its
    /// parts along the contrasts first, and the projection has only rounding to take out.
    /// </summary>
    public double[] Solve(double[] b) => Project(factor.Solve(Vectors.Less(b, Slopes(b), Contrasts)), 0).Nearest;

    /// <summary>The parameters nearest to these, in A's measure, that meet the constraint.</summary>
    public double[] Nearest(double[] beta) => Project(beta, Value).Nearest;

    /// <summary>The vector nearest to x whose combinations have a value, and its squared distance.</summary>
    public (double[] Nearest, double Distance) Project(double[] x, double value)
    {
        double[] misses = Array.ConvertAll(Contrasts, contrast => Kernel.SumProd(contrast, x) - value),
            multipliers = covariance.Solve(misses);
        return (Vectors.Less(x, multipliers, pulls), Kernel.SumProd(misses, multipliers));
    }
}
