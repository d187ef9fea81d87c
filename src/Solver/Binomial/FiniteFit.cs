namespace VectorEngine.Solver;

/// <summary>An attempt at a finite maximum of the logistic likelihood on one design.</summary>
internal sealed class FiniteFit
{
    // Data that overlaps seldom needs more Hessians than these; asking for the verdict then beats iterating on.
    private const int PatienceFromSample = 6, PatienceFromZero = 14;

    private readonly SolverOptions options;
    private double[][]? inverseRoot;

    /// <summary>Climbs until it converges or the data looks separated.</summary>
    /// <exception cref="NonFiniteDesignException">The design holds NaN or an infinity.</exception>
    public FiniteFit(Design design, double trials, SolverOptions options)
    {
        this.options = options;
        int stride = options.Shortcuts ? WarmStart.StrideFor(design) : 1;
        Basis = new Basis(design, options.Execution, stride);
        Working = Basis.Working;
        var likelihood = new BinomialLikelihood(Working, options.Execution);
        (Point start, QuadraticModel? model) = WarmStart.Find(Basis, likelihood, stride, trials, options);
        if (!double.IsFinite(start.Value + Kernel.SumProd(start.Gradient, start.Gradient)))
        {
            throw new NonFiniteDesignException();
        }

        Schedule schedule = options.Schedule with { StopWhenDiverging = true, MostHessians = stride > 1 ? PatienceFromSample : PatienceFromZero };
        Ascent = Newton.Maximise(likelihood, start, model, schedule, options.Execution);
        Iterations = Ascent.Trail.Steps;
        if (Ascent.Converged)
        {
            Sharpen();
        }
    }

    public Basis Basis { get; }

    /// <summary>The design that <see cref="Ascent"/> is about.</summary>
    public Design Working { get; private set; }

    public Ascent Ascent { get; private set; }

    public int Iterations { get; private set; }

    /// <summary>Vectors, one for each working column, whose inner products are the entries of A⁻¹.</summary>
    public double[][] InverseRoot => inverseRoot ??= Ascent.Model.Factor.InverseRoot(options.Execution);

    /// <summary>
    /// Whether the last Newton step s proves that no direction separates the classes. With qᵢ = |yᵢ − pᵢ|, the signed
    /// rows aᵢ satisfy Σ qᵢ(1 − (1 − qᵢ) aᵢ·s) aᵢ = b − A·s = 0, and if every aᵢ·s &lt; 1 all those multipliers are positive.
    /// </summary>
    public bool ProvesOverlap()
    {
        if (!Ascent.Model.IsExact || Ascent.Last.Curvature is not { } curvature)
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

        return Rounding * lengths * lengths < 0.1 && Ascent.Trail.Last.Reach + (Rounding * curvature.ResidualMass * extents * extents) < 0.5;
    }

    /// <summary>Climbs on, once the maximum is known to be finite.</summary>
    public void Persist()
    {
        for (int round = 0; round < 4 && !Ascent.Converged; round++)
        {
            Continue(Working, Ascent.Last.Beta, mostHessians: 60);
            Sharpen();
        }
    }

    /// <summary>Where the weights make sound columns nearly dependent, rebases them, or standard errors would lose digits.</summary>
    private void Sharpen()
    {
        if (Ascent.Last.Curvature is { } curvature && (Ascent.Model.IsDamped || Ascent.Model.Factor.LeastRelativePivot < Basis.SoundPivot / 10))
        {
            var factor = new Cholesky(curvature.Hessian.Copy(), Basis.SoundPivot, options.Execution);
            RebasedDesign rebased = Basis.Rebase(Working, factor, [.. Enumerable.Range(0, Working.Columns)]);
            Continue(rebased, rebased.FromInner(Ascent.Beta), mostHessians: 20);
        }
    }

    private void Continue(Design design, double[] beta, int mostHessians)
    {
        var likelihood = new BinomialLikelihood(Working = design, options.Execution);
        Schedule schedule = options.Schedule with { MostHessians = mostHessians, EndExact = true };
        Ascent = Newton.Maximise(likelihood, likelihood.Evaluate(beta, withCurvature: true), null, schedule, options.Execution);
        Iterations += Ascent.Trail.Steps;
        inverseRoot = null;
    }
}
