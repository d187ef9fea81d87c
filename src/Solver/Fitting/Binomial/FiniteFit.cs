namespace VectorEngine.Solver.Fitting.Binomial;

/// <summary>An attempt at a finite maximum of the binomial likelihood on one design.</summary>
internal sealed class FiniteFit
{
    // Data that overlaps seldom needs more Hessians than these; asking for the verdict then beats iterating on.
    private const int PatienceFromSample = 6,
        PatienceFromZero = 14;

    // The most Hessians for a climb that may be to infinity, for one that is known not to be, and for one from near the
    // top.
    private const int PatienceInDoubt = 30,
        PatienceWhenFinite = 60,
        PatienceNearTop = 20;

    // A fading ridge falls tenfold at each stage, until it is near the rounding of A. Each stage need only be rough.
    private const int RidgeStages = 14;
    private const double RidgeGain = 1e-3;

    private readonly FarRowGuide? guide;
    private readonly SolverOptions options;

    private FiniteFit(Basis basis, Ascent ascent, FarRowGuide? guide, SolverOptions options)
    {
        Basis = basis;
        Working = basis.Working;
        Ascent = ascent;
        Iterations = ascent.History.Steps;
        this.guide = guide;
        this.options = options;
    }

    public Basis Basis { get; }

    /// <summary>The design that <see cref="Ascent"/> is about.</summary>
    public Design Working { get; private set; }

    public Ascent Ascent { get; private set; }

    public int Iterations { get; private set; }

    /// <summary>Climbs until it converges or the data looks separated.</summary>
    /// <returns>Null if the design is not finite.</returns>
    public static FiniteFit? Find(Design design, double trials, SolverOptions options)
    {
        int stride = options.Shortcuts ? WarmStart.StrideFor(design) : 1;
        if (Basis.Find(design, options.Execution, stride > 1 ? 2 * stride : 1) is not { } basis)
        {
            return null;
        }

        BinomialLikelihood likelihood = options.LikelihoodOf(basis.Working);
        (Point start, QuadraticModel? model, bool shortcuts) = WarmStart.Find(
            basis,
            likelihood,
            stride,
            trials,
            options
        );
        if (options.Link is LogLogLink && basis.Working.Layout.HasIntercept)
        {
            start = LogLogStart.Lowered(likelihood, start, trials);
        }

        if (!double.IsFinite(start.Value + Kernel.SumProd(start.Gradient, start.Gradient)))
        {
            return null;
        }

        FarRowGuide? guide = options.Shortcuts ? new(basis.Working, options) : null;
        options = options with { Shortcuts = shortcuts };
        int patience = stride > 1 && start.Curvature is null ? PatienceFromSample : PatienceFromZero;
        Schedule schedule = options.Schedule with { StopWhenDiverging = true, Guide = guide };
        Ascent Climb(IObjective objective, int mostHessians) =>
            Newton.Maximise(objective, start, model, schedule with { MostHessians = mostHessians }, options.Execution);

        // On large data the first exact pass is mostly the last, so it builds the matrix that standard errors need.
        // Any weights prove overlap, and this matrix is at most a few times the Hessian, so its step is a fair test.
        Ascent? quick =
            options is { Link.IsCanonical: false, Inference: true } && stride > 1 && start.Curvature is null
                ? Climb(options.InformationOf(basis.Working), 0)
                : null;
        if (quick is { Converged: false })
        {
            (start, model) = (quick.Last with { Curvature = null }, quick.Model.Afresh());
        }

        Ascent ascent = quick is { Converged: true } ? quick : Climb(likelihood, patience);
        var fit = new FiniteFit(basis, ascent, guide, options);
        fit.Iterations += quick is { Converged: false } ? quick.History.Steps : 0;
        if (fit.Ascent.Converged)
        {
            fit.Sharpen();
        }

        return fit;
    }

    /// <inheritdoc cref="MovingRows.Of"/>
    public MovingRows Moving(bool withSaturated) => MovingRows.Of(Working, options.Link, Ascent, withSaturated);

    /// <summary>
    /// Climbs a while longer, and says whether that proved overlap. If not, the fit stays where it was.
    /// </summary>
    public bool TryLonger()
    {
        Ascent before = Ascent;
        Continue(Working, before.Last.Beta, PatienceInDoubt);
        if (Ascent.Converged && Ascent.ProvesOverlap())
        {
            Sharpen();
            return true;
        }

        Ascent = before;
        return false;
    }

    /// <summary>Takes a few more steps and stays there, and says whether they proved overlap.</summary>
    public bool ClimbOn()
    {
        Continue(Working, Ascent.Last.Beta, PatienceFromSample);
        return Ascent.Converged && Ascent.ProvesOverlap();
    }

    /// <summary>
    /// Whether the classes are proved to overlap once no row is saturated, in which case it climbs to the top. A rare
    /// level whose one event has a huge value has a finite estimate, at which all its rows are saturated.
    /// </summary>
    public bool ClimbIfTamedRowsOverlap()
    {
        double[] beta = Ascent.Last.Beta;
        Schedule schedule = options.Schedule with
        {
            EndExact = true,
            StopWhenDiverging = true,
            MostHessians = PatienceFromZero,
        };
        Ascent tamed = Newton.Maximise(
            options.LikelihoodOf(new TamedDesign(Working, beta, options.Link)),
            beta,
            schedule,
            options.Execution
        );
        if (!tamed.Converged || !tamed.ProvesOverlap())
        {
            return false;
        }

        Persist();
        if (!Ascent.Converged)
        {
            // Such a level moves by 1 with each step, and its top may be hundreds away along a flat likelihood.
            Continue(Working, Ascent.Last.Beta, PatienceNearTop, isFinite: true);
        }

        return true;
    }

    /// <summary>Climbs on, once the maximum is known to be finite.</summary>
    public void Persist()
    {
        if (!Ascent.Converged)
        {
            Continue(Working, options.RidgeContinuation ? AfterFadingRidge() : Ascent.Last.Beta, PatienceWhenFinite);
            Sharpen();
        }
    }

    /// <summary>Where a fading ridge leads from zero, if that is higher than the last point.</summary>
    private double[] AfterFadingRidge()
    {
        BinomialLikelihood likelihood = options.LikelihoodOf(Working);
        var schedule = new Schedule
        {
            Shortcuts = false,
            LeastGain = RidgeGain,
            MostHessians = PatienceNearTop,
        };
        double[] beta = Ridged.Fade(
            likelihood,
            WarmStart.Ridge(Working, Basis.Normal.Extents, Basis.Normal.Trials, options.Execution),
            Enumerable.Range(0, RidgeStages).Select(stage => Math.Pow(10, -stage)),
            new double[Working.Columns],
            (ridged, from) => Newton.Maximise(ridged, from, schedule, options.Execution).Beta
        );
        return likelihood.Evaluate(beta, withCurvature: false).Value > Ascent.Last.Value ? beta : Ascent.Last.Beta;
    }

    /// <summary>
    /// Where the weights make sound columns nearly dependent, rebases them, or standard errors would lose digits.
    /// </summary>
    private void Sharpen()
    {
        if (
            Ascent.Last.Curvature is { } curvature
            && (Ascent.Model.IsDamped || Ascent.Model.Factor.LeastRelativePivot < Basis.SoundPivot / 10)
        )
        {
            IFactor factor = curvature.Hessian.Factor(Basis.SoundPivot, options.Execution);
            RebasedDesign rebased = Basis.Rebase(Working, factor, Vectors.Indices(Working.Columns));
            Continue(rebased, rebased.FromInner(Ascent.Beta), PatienceNearTop);
        }
    }

    private void Continue(Design design, double[] beta, int mostHessians, bool isFinite = false)
    {
        Working = design;
        Schedule schedule = options.Schedule with { MostHessians = mostHessians, EndExact = true, IsFinite = isFinite };
        schedule = design == Basis.Working ? schedule with { Guide = guide } : schedule;
        Ascent = Newton.Maximise(options.LikelihoodOf(design), beta, schedule, options.Execution);
        Iterations += Ascent.History.Steps;
    }
}
