namespace VectorEngine.Solver;

/// <summary>Where an ascent ended.</summary>
internal sealed class Ascent(bool converged, Point last, double[] step, ILocalModel local, Trail trail, Execution execution)
{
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

    public Trail Trail => trail;

    /// <summary>The best estimate. The last step costs nothing, and squares what error is left.</summary>
    public double[] Beta => converged ? Vectors.Plus(last.Beta, 1, step) : last.Beta;

    /// <summary>Vectors, one for each parameter, whose inner products are the entries of A⁻¹.</summary>
    public double[][] InverseRoot => field ??= Model.Factor.InverseRoot(execution);

    /// <summary>
    /// Whether the last Newton step s proves that no direction separates the classes. With qᵢ = |yᵢ − pᵢ|, the signed
    /// rows aᵢ satisfy Σ qᵢ(1 − (1 − qᵢ) aᵢ·s) aᵢ = b − A·s = 0, and if every aᵢ·s &lt; 1 all those multipliers are positive.
    /// </summary>
    public bool ProvesOverlap()
    {
        if (!Model.IsExact || last.Curvature is not { } curvature)
        {
            return false;
        }

        // The step may look small only because separated rows have sunk below the rounding of b, so bound what that
        // rounding, and A's, could hide, using |A⁻¹[j, k]| ≤ seⱼ·seₖ.
        const double Rounding = 64 * Vectors.Epsilon;
        double extents = 0, lengths = 0;
        for (int j = 0; j < InverseRoot.Length; j++)
        {
            double error = Vectors.Norm(InverseRoot[j]);
            extents += error * curvature.Extents[j];
            lengths += error * Math.Sqrt(curvature.Hessian[j, j]);
        }

        return Rounding * lengths * lengths < 0.1 && trail.Last.Reach + (Rounding * curvature.ResidualMass * extents * extents) < 0.5;
    }
}
