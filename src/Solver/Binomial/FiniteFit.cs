namespace VectorEngine.Solver;

/// <summary>An attempt at a finite maximum of the logistic likelihood on one design.</summary>
internal sealed class FiniteFit
{
    // Data that overlaps seldom needs more Hessians than these; asking for the verdict then beats iterating on.
    private const int PatienceFromSample = 6, PatienceFromZero = 14;

    private readonly SolverOptions options;

    /// <summary>Climbs until it converges or the data looks separated.</summary>
    /// <exception cref="NonFiniteDesignException">The design holds NaN or an infinity.</exception>
    public FiniteFit(Design design, double trials, SolverOptions options)
    {
        int stride = options.Shortcuts ? WarmStart.StrideFor(design) : 1;
        Basis = new Basis(design, options.Execution, stride > 1 ? 2 * stride : 1);
        Working = Basis.Working;
        var likelihood = new BinomialLikelihood(Working, options.Execution);
        (Point start, QuadraticModel model, bool shortcuts) = WarmStart.Find(Basis, likelihood, stride, trials, options);
        if (!double.IsFinite(start.Value + Kernel.SumProd(start.Gradient, start.Gradient)))
        {
            throw new NonFiniteDesignException();
        }

        this.options = options = options with { Shortcuts = shortcuts };
        Schedule schedule = options.Schedule with { StopWhenDiverging = true, MostHessians = stride > 1 && start.Curvature is null ? PatienceFromSample : PatienceFromZero };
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

    /// <summary>Climbs a while longer, and says whether that proved overlap. If not, the fit stays where it was.</summary>
    public bool TryLonger()
    {
        Ascent before = Ascent;
        Continue(Working, before.Last.Beta, mostHessians: 30);
        if (Ascent.Converged && Ascent.ProvesOverlap())
        {
            Sharpen();
            return true;
        }

        Ascent = before;
        return false;
    }

    /// <summary>Climbs on, once the maximum is known to be finite.</summary>
    public void Persist()
    {
        for (int round = 0; round < 4 && !Ascent.Converged; round++)
        {
            Continue(Working, round == 1 ? Unstuck() : Ascent.Last.Beta, mostHessians: 60);
            Sharpen();
        }
    }

    /// <summary>
    /// Where most rows are saturated, as under a wide offset, the curvature is too faint to steer by. A ridge that fades
    /// leads from zero to near the maximum. This is where it ends, if that is higher than the last point.
    /// </summary>
    private double[] Unstuck()
    {
        var likelihood = new BinomialLikelihood(Working, options.Execution);
        double[] ridge = WarmStart.Ridge(Working, Basis.Survey.Extents, Basis.Survey.Trials), beta = new double[ridge.Length];
        for (double share = 1; share > 1e-13; share /= 10)
        {
            var ridged = new Ridged(likelihood, Vectors.Times(ridge, share));
            var schedule = new Schedule { Shortcuts = false, LeastGain = 1e-3, MostHessians = 20 };
            beta = Newton.Maximise(ridged, ridged.Evaluate(beta, withCurvature: true), null, schedule, options.Execution).Beta;
        }

        return likelihood.Evaluate(beta, withCurvature: false).Value > Ascent.Last.Value ? beta : Ascent.Last.Beta;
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
    }
}
