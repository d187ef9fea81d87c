namespace VectorEngine.Solver.Methods.Penalties;

/// <summary>
/// Elastic-net fits of any model at falling λ, each starting from the last. The objective is glmnet's.
/// </summary>
internal sealed class PenaltyPath
{
    // With no more columns than this, all of them in XᵀWX cost less than the extra passes that screening needs.
    private const int MostUnscreened = 300;

    // A fit on the way to another λ is only its start.
    private const double WaypointSlack = 1e6;

    private readonly Design original;
    private readonly ResponseModel model;
    private readonly Moments moments;
    private readonly double alpha;
    private readonly SolverOptions options;
    private readonly bool isLarge,
        screened;
    private readonly int candidates;
    private int[] chosen = [],
        waiting;
    private ElasticNet net = null!;
    private ILocalModel? local;
    private LevelCounts? counts;
    private Point here = null!;
    private double[] pulls = [];
    private double lambda;

    private PenaltyPath(Design original, ResponseModel model, Moments moments, double alpha, SolverOptions options)
    {
        this.original = original;
        this.model = model;
        this.moments = moments;
        this.alpha = alpha;
        this.options = options;
        waiting = Array.FindAll(Vectors.Indices(original.Columns), j => moments.Deviations[j] > 0);
        candidates = waiting.Length;
        isLarge = LargeDesigns.IsLarge(original.Layout, options);
        screened = alpha > 0 && (isLarge ? original.Layout.Dense : candidates) > MostUnscreened;
    }

    /// <summary>The least λ at which the lasso leaves every slope at zero.</summary>
    public double LargestLambda { get; private set; }

    /// <summary>The last fit's own parameters, for the design's columns.</summary>
    public double[] Beta { get; private set; } = [];

    /// <summary>A path that stands at its largest λ; null if the design is not finite.</summary>
    public static PenaltyPath? Find(Design original, ResponseModel model, double alpha, SolverOptions options)
    {
        if (Moments.Find(original, options.Execution) is not { } moments)
        {
            return null;
        }

        // The levels' starts are derived for the logit.
        var path = new PenaltyPath(original, model, moments, alpha, options);
        path.counts = path.isLarge && model.IsLogistic ? LevelCounts.Of(moments.Design, options.Execution) : null;
        double[] start = model.Start(original.Layout, Vectors.Filled(model.Classes, 1));
        start[0] += path.counts?.LogOdds ?? 0;
        if (!path.Choose(original.Layout.HasIntercept ? [0] : [], start))
        {
            return null;
        }

        path.Climb(0, null);
        path.pulls = path.Pulls();

        // As in glmnet, ridge starts where a lasso with α = 0.001 would.
        path.lambda = path.LargestLambda = Math.Max(path.pulls.Max(), 1e-12) / Math.Max(alpha, 1e-3);
        return path;
    }

    /// <summary>The columns that are constant, and so stay at zero.</summary>
    public int[] Constant =>
        field ??= Array.FindAll(Vectors.Indices(original.Columns), j =>
            moments.Deviations[j] == 0 && (j > 0 || !original.Layout.HasIntercept)
        );

    /// <summary>glmnet's sequence: equal ratios from the largest λ down.</summary>
    public double[] Sequence(int count)
    {
        double least = moments.Trials < candidates ? 1e-2 : 1e-4;
        return
        [
            .. Enumerable.Range(0, count).Select(i => LargestLambda * Math.Pow(least, i / Math.Max(1.0, count - 1))),
        ];
    }

    /// <summary>The fit at a λ, or with a slack, a rough one to that many times the usual tolerance.</summary>
    public Solution MoveTo(double target, double? slack = null)
    {
        // A long jump would start Newton far from home, with too many columns. A large design's steps are damped
        // instead.
        int iterations = 0;
        while (target < lambda / 8 && (screened || !isLarge))
        {
            Solution waypoint = Solve(lambda / 4, WaypointSlack);
            if (waypoint.Verdict == Verdict.NotFinite)
            {
                return waypoint;
            }

            iterations += waypoint.Iterations;
        }

        Solution solution = Solve(target, slack);
        return solution with { Iterations = solution.Iterations + iterations };
    }

    private Solution Solve(double target, double? slack)
    {
        double[] beta = Spread(here.Beta);
        double strength = target * moments.Trials;
        counts?.PlaceOneClassLevels(beta, moments, strength * alpha, strength * (1 - alpha));
        counts = null;

        // The strong rule guesses which columns will enter; the check after the fit makes it exact.
        double bar = alpha * Math.Max((2 * target) - lambda, 0.8 * target);
        int[] entering = Array.FindAll(waiting, j => !screened || pulls[j] > bar || IsCheap(j));
        int iterations = 0;
        while (true)
        {
            if (entering.Length > 0)
            {
                int[] columns = [.. chosen, .. entering];
                Array.Sort(columns);
                waiting = entering.Length == waiting.Length ? [] : [.. waiting.Except(entering)];
                if (!Choose(columns, beta))
                {
                    return Solution.NotFinite;
                }
            }

            Ascent ascent = Climb(target, slack);
            (beta, lambda, iterations) = (Spread(ascent.Beta), target, iterations + ascent.History.Steps);
            pulls = screened ? Pulls() : pulls;
            entering = Array.FindAll(waiting, j => pulls[j] > alpha * target);
            if (entering.Length == 0)
            {
                int free = Tidy(beta);
                double logLikelihood = here.Value + (ascent.Converged ? Kernel.SumProd(here.Gradient, ascent.Step) : 0);
                Beta = new Restatement(model, moments.Design, original).ForOriginal(beta);
                return new Solution(
                    new Restatement(model, original, original).Of(Beta),
                    logLikelihood,
                    free,
                    ascent.Converged,
                    iterations
                );
            }
        }
    }

    /// <summary>A large design's levels cost a pass the same whether they are chosen or not.</summary>
    private bool IsCheap(int column) => isLarge && !original.Layout.IsDense(column);

    /// <summary>The chosen columns' coefficients, among zeros for the others.</summary>
    private double[] Spread(double[] beta) =>
        model.ForEquations(beta, own => Vectors.Spread(own, chosen, original.Columns));

    /// <summary>
    /// At the largest λ a coefficient is on the very edge, and rounding must not let it in. Returns how many are in.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    private int Tidy(double[] beta)
    {
        int free = model.Extras;
        for (int e = 0; e < model.Equations; e++)
        {
            Span<double> own = beta.AsSpan(e * original.Columns);
            foreach (int j in chosen)
            {
                double deviation = moments.Deviations[j];
                own[j] = alpha > 0 && deviation > 0 && Math.Abs(own[j]) * deviation < 1e-12 ? 0 : own[j];
                free += own[j] != 0 || deviation == 0 ? 1 : 0;
            }
        }

        return free;
    }

    /// <summary>False if the likelihood is not finite there. The extra parameters have no penalty.</summary>
    private bool Choose(int[] columns, double[] beta)
    {
        Design design = new SelectedDesign(moments.Design, chosen = columns);
        IObjective likelihood = LargeDesigns.LikelihoodOf(model, design, options);
        double[] deviations = model.ForParameters(Vectors.Pick(moments.Deviations, columns), 0);
        net = new ElasticNet(likelihood, design.Layout.HasIntercept, deviations, alpha);
        (here, local) = (
            likelihood.Evaluate(model.ForEquations(beta, own => Vectors.Pick(own, columns)), withCurvature: true),
            null
        );
        return double.IsFinite(here.Value);
    }

    /// <summary>
    /// The last point and its curvature serve the next λ as they are, so its first step needs no pass.
    /// </summary>
    private Ascent Climb(double target, double? slack)
    {
        net.SetStrength(target * moments.Trials);
        (net.Slack, net.Stretch) = (slack ?? 1, 1);

        // A large design's likelihood decides for itself when to build its curvature.
        Schedule schedule = options.Schedule with
        {
            EndExact = false,
            Slack = 1,
            Shortcuts = options.Shortcuts && !isLarge,
        };
        Ascent ascent = Newton.Maximise(
            net,
            net.Penalise(here),
            local,
            slack is double rough ? schedule.Rough(rough) : schedule,
            options.Execution
        );
        (here, local) = (((PenalisedPoint)ascent.Last).Smooth, ascent.Local);
        return ascent;
    }

    /// <summary>For each column, the λα below which it would leave zero in some equation.</summary>
    private double[] Pulls()
    {
        double[] gradient =
                model
                    .LikelihoodOf(moments.Design, options.Execution)
                    .Evaluate(Spread(here.Beta), withCurvature: false)
                    .Gradient,
            largest = new double[original.Columns];
        for (int i = 0; i < gradient.Length - model.Extras; i++)
        {
            int j = i % largest.Length;
            double centred = gradient[i] - (original.Layout.HasIntercept ? moments.Means[j] * gradient[i - j] : 0);
            double pull = moments.Deviations[j] > 0 ? Math.Abs(centred) / (moments.Deviations[j] * moments.Trials) : 0;
            largest[j] = Math.Max(largest[j], pull);
        }

        return largest;
    }
}
