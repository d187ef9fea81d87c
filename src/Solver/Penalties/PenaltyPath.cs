namespace VectorEngine.Solver;

/// <summary>Elastic-net fits of one design at falling λ, each starting from the last. The objective is glmnet's.</summary>
internal sealed class PenaltyPath
{
    // With no more columns than this, all of them in XᵀWX cost less than the extra passes that screening needs.
    private const int MostUnscreened = 300;

    // A fit on the way to another λ is only its start.
    private const double WaypointSlack = 1e6;

    private readonly Design original;
    private readonly Moments moments;
    private readonly double alpha;
    private readonly SolverOptions options;
    private readonly int[] candidates;
    private int[] chosen = [];
    private Design design = null!;
    private ElasticNet net = null!;
    private ILocalModel? model;
    private Point here = null!;
    private double[] pulls = [];
    private double lambda;

    private PenaltyPath(Design original, Moments moments, double alpha, SolverOptions options)
    {
        this.original = original;
        this.moments = moments;
        this.alpha = alpha;
        this.options = options;
        candidates = [.. Enumerable.Range(0, original.Columns).Where(j => moments.Deviations[j] > 0)];
    }

    /// <summary>The least λ at which the lasso leaves every slope at zero.</summary>
    public double LargestLambda { get; private set; }

    /// <summary>A path that stands at its largest λ.</summary>
    /// <exception cref="NonFiniteDesignException">The design holds NaN or an infinity.</exception>
    public static PenaltyPath Of(Design original, double alpha, SolverOptions options)
    {
        var path = new PenaltyPath(original, Moments.Of(original, options.Execution), alpha, options);
        path.Choose(original.Layout.HasIntercept ? [0] : [], new double[original.Columns]);
        path.Climb(0, null);
        path.pulls = path.Pulls();

        // As in glmnet, ridge starts where a lasso with α = 0.001 would.
        path.lambda = path.LargestLambda = Math.Max(path.pulls.Max(), 1e-12) / Math.Max(alpha, 1e-3);
        return path;
    }

    /// <summary>The columns that are constant, and so stay at zero.</summary>
    public IEnumerable<int> Constant => Enumerable.Range(0, original.Columns).Except(candidates).Where(j => j > 0 || !original.Layout.HasIntercept);

    /// <summary>glmnet's sequence: equal ratios from the largest λ down.</summary>
    public double[] Sequence(int count)
    {
        double least = moments.Trials < candidates.Length ? 1e-2 : 1e-4;
        return [.. Enumerable.Range(0, count).Select(i => LargestLambda * Math.Pow(least, i / Math.Max(1.0, count - 1)))];
    }

    /// <summary>The fit at a λ, or with a slack, a rough one to that many times the usual tolerance.</summary>
    public Solution MoveTo(double target, double? slack = null)
    {
        // A long jump would start Newton far from home, with too many columns.
        int iterations = 0;
        while (target < lambda / 8)
        {
            iterations += Solve(lambda / 4, WaypointSlack).Iterations;
        }

        Solution solution = Solve(target, slack);
        return solution with { Iterations = solution.Iterations + iterations };
    }

    private Solution Solve(double target, double? slack)
    {
        bool screened = candidates.Length > MostUnscreened && alpha > 0;
        double[] beta = design.CoefficientsFor(moments.Design, here.Beta);

        // The strong rule guesses which columns will enter; the check after the fit makes it exact.
        int[] entering = [.. candidates.Except(chosen).Where(j => !screened || pulls[j] > alpha * Math.Max((2 * target) - lambda, 0.8 * target))];
        for (int iterations = 0; ;)
        {
            if (entering.Length > 0)
            {
                Choose([.. chosen.Concat(entering).Order()], beta);
            }

            Ascent ascent = Climb(target, slack);
            (beta, lambda, iterations) = (design.CoefficientsFor(moments.Design, ascent.Beta), target, iterations + ascent.History.Steps);
            pulls = screened ? Pulls() : pulls;
            entering = [.. candidates.Except(chosen).Where(j => pulls[j] > alpha * target)];
            if (entering.Length == 0)
            {
                // At the largest λ a coefficient is on the very edge, and rounding must not let it in.
                beta = [.. beta.Select((b, j) => alpha > 0 && moments.Deviations[j] > 0 && Math.Abs(b) * moments.Deviations[j] < 1e-12 ? 0 : b)];
                double logLikelihood = here.Value + (ascent.Converged ? Kernel.SumProd(here.Gradient, ascent.Step) : 0);
                int free = chosen.Count(j => beta[j] != 0 || moments.Deviations[j] == 0);
                return new Solution(moments.Design.CoefficientsFor(original, beta), logLikelihood, free, ascent.Converged, iterations);
            }
        }
    }

    private void Choose(int[] columns, double[] beta)
    {
        (chosen, design) = (columns, new SelectedDesign(moments.Design, columns));
        net = new ElasticNet(design, Array.ConvertAll(columns, j => moments.Deviations[j]), alpha, options.Execution);
        (here, model) = (new BinomialLikelihood(design, options.Execution).Evaluate(Array.ConvertAll(columns, j => beta[j]), withCurvature: true), null);
        if (!double.IsFinite(here.Value))
        {
            throw new NonFiniteDesignException();
        }
    }

    /// <summary>The last point and its curvature serve the next λ as they are, so its first step needs no pass.</summary>
    private Ascent Climb(double target, double? slack)
    {
        net.SetStrength(target * moments.Trials);
        Schedule schedule = options.Schedule with { EndExact = false, Slack = 1 };
        Ascent ascent = Newton.Maximise(net, net.Penalise(here), model, slack is double rough ? schedule.Rough(rough) : schedule, options.Execution);
        (here, model) = (((PenalisedPoint)ascent.Last).Smooth, ascent.Local);
        return ascent;
    }

    /// <summary>For each column, the λα below which it would leave zero.</summary>
    private double[] Pulls()
    {
        double[] gradient = new BinomialLikelihood(moments.Design, options.Execution).Evaluate(design.CoefficientsFor(moments.Design, here.Beta), withCurvature: false).Gradient;
        double intercept = original.Layout.HasIntercept ? gradient[0] : 0;
        return [.. gradient.Select((b, j) => moments.Deviations[j] > 0 ? Math.Abs(b - (moments.Means[j] * intercept)) / (moments.Deviations[j] * moments.Trials) : 0)];
    }
}
