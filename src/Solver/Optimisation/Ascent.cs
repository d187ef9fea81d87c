namespace VectorEngine.Solver.Optimisation;

/// <summary>Where an ascent ended.</summary>
internal sealed class Ascent(
    bool converged,
    Point last,
    double[] step,
    ILocalModel local,
    StepHistory history,
    Execution execution
)
{
    // The relative rounding of a sum over the rows.
    private const double Rounding = 64 * Vectors.Epsilon;

    // The proof needs a reach below 1. These leave room for the error of A⁻¹.
    private const double MostReach = 0.5,
        MostInverseError = 0.1;

    /// <summary>Whether the stopping rule was checked and held.</summary>
    public bool Converged => converged;

    /// <summary>The last point evaluated.</summary>
    public Point Last => last;

    /// <summary>The step from there.</summary>
    public double[] Step => step;

    /// <summary>What gave that step.</summary>
    public ILocalModel Local => local;

    /// <summary>The same, for a smooth objective.</summary>
    public QuadraticModel Model => (QuadraticModel)local;

    public StepHistory History => history;

    /// <summary>The best estimate. The last step costs nothing, and squares what error is left.</summary>
    public double[] Beta => converged ? Vectors.Plus(last.Beta, 1, step) : last.Beta;

    /// <summary>Vectors, one for each parameter, whose lengths are the standard errors.</summary>
    public double[][] InverseRoot => field ??= Model.Factor.InverseRoot(execution);

    /// <summary>
    /// Whether the last Newton step s proves that no direction separates the classes. The signed rows aᵢ satisfy
    /// Σ (|rᵢ| − wᵢ aᵢ·s) aᵢ = b − A·s = 0, and if every aᵢ·s is below |rᵢ| / wᵢ, all those multipliers are positive.
    /// </summary>
    public bool ProvesOverlap()
    {
        if (!Model.IsExact || last.Curvature is not { } curvature)
        {
            return false;
        }

        // The step may look small only because separated rows have sunk below the rounding of b, so bound what that
        // rounding, and A's, could hide, using |A⁻¹[j, k]| ≤ seⱼ·seₖ.
        double[] errors = Array.ConvertAll(InverseRoot, root => Vectors.Norm(root)),
            moves = new double[errors.Length];
        Kernel.VvMul(errors, curvature.Extents, moves);
        double extents = curvature.Hessian.Reach(moves);
        Kernel.VvMul(errors, Array.ConvertAll(curvature.Hessian.Diagonal(), Math.Sqrt), moves);
        double inflation = Math.Min(
            Math.Pow(Kernel.Sum(moves), 2),
            curvature.Hessian.RowEntries * Kernel.SumProd(moves, moves)
        );
        double reach = history.Last.Reach + (Rounding * curvature.ResidualMass * extents * extents);
        return Rounding * inflation < MostInverseError && reach * curvature.Stiffness < MostReach;
    }
}
