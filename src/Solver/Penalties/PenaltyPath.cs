using System.Runtime.CompilerServices;

namespace VectorEngine.Solver;

/// <summary>
/// Elastic-net fits of one design at falling λ, each starting from the last. The objective is glmnet's.
/// </summary>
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
    private readonly bool isLarge,
        screened;
    private readonly int candidates;
    private int[] chosen = [],
        waiting;
    private ElasticNet net = null!;
    private ILocalModel? model;
    private LevelCounts? counts;
    private Point here = null!;
    private double[] pulls = [];
    private double lambda;

    private PenaltyPath(Design original, Moments moments, double alpha, SolverOptions options)
    {
        this.original = original;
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

    /// <summary>A path that stands at its largest λ.</summary>
    /// <exception cref="NonFiniteDesignException">The design holds NaN or an infinity.</exception>
    public static PenaltyPath Of(Design original, double alpha, SolverOptions options)
    {
        var path = new PenaltyPath(original, Moments.Of(original, options.Execution), alpha, options);

        // The levels' starts are derived for the logit.
        path.counts =
            path.isLarge && options.Link is LogitLink ? LevelCounts.Of(path.moments.Design, options.Execution) : null;
        double[] start = Vectors.Times(Vectors.Axis(original.Columns, 0), path.counts?.LogOdds ?? 0);
        path.Choose(original.Layout.HasIntercept ? [0] : [], start);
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
            iterations += Solve(lambda / 4, WaypointSlack).Iterations;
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
                Choose(columns, beta);
            }

            Ascent ascent = Climb(target, slack);
            (beta, lambda, iterations) = (Spread(ascent.Beta), target, iterations + ascent.History.Steps);
            pulls = screened ? Pulls() : pulls;
            entering = Array.FindAll(waiting, j => pulls[j] > alpha * target);
            if (entering.Length == 0)
            {
                int free = Tidy(beta);
                double logLikelihood = here.Value + (ascent.Converged ? Kernel.SumProd(here.Gradient, ascent.Step) : 0);
                return new Solution(
                    moments.Design.CoefficientsFor(original, beta),
                    logLikelihood,
                    free,
                    ascent.Converged,
                    iterations
                );
            }
        }
    }

    /// <summary>A large design's levels cost a pass the same whether they are chosen or not.</summary>
    private bool IsCheap(int column) => isLarge && original.Layout.Slots[column] < original.Layout.FirstDense;

    /// <summary>The chosen columns' coefficients, among zeros for the others.</summary>
    [MethodImpl(Compile.Hot)]
    private double[] Spread(double[] beta)
    {
        double[] all = new double[original.Columns];
        for (int k = 0; k < beta.Length; k++)
        {
            all[chosen[k]] = beta[k];
        }

        return all;
    }

    /// <summary>
    /// At the largest λ a coefficient is on the very edge, and rounding must not let it in. Returns how many are in.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    private int Tidy(double[] beta)
    {
        int free = 0;
        foreach (int j in chosen)
        {
            double deviation = moments.Deviations[j];
            beta[j] = alpha > 0 && deviation > 0 && Math.Abs(beta[j]) * deviation < 1e-12 ? 0 : beta[j];
            free += beta[j] != 0 || deviation == 0 ? 1 : 0;
        }

        return free;
    }

    private void Choose(int[] columns, double[] beta)
    {
        Design design = new SelectedDesign(moments.Design, chosen = columns);
        IObjective likelihood = LargeDesigns.LikelihoodOf(design, options);
        net = new ElasticNet(likelihood, design.Layout, Array.ConvertAll(columns, j => moments.Deviations[j]), alpha);
        (here, model) = (likelihood.Evaluate(Array.ConvertAll(columns, j => beta[j]), withCurvature: true), null);
        if (!double.IsFinite(here.Value))
        {
            throw new NonFiniteDesignException();
        }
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
            model,
            slack is double rough ? schedule.Rough(rough) : schedule,
            options.Execution
        );
        (here, model) = (((PenalisedPoint)ascent.Last).Smooth, ascent.Local);
        return ascent;
    }

    /// <summary>For each column, the λα below which it would leave zero.</summary>
    private double[] Pulls()
    {
        double[] gradient = options
            .LikelihoodOf(moments.Design)
            .Evaluate(Spread(here.Beta), withCurvature: false)
            .Gradient;
        double intercept = original.Layout.HasIntercept ? gradient[0] : 0;
        return
        [
            .. gradient.Select(
                (b, j) =>
                    moments.Deviations[j] > 0
                        ? Math.Abs(b - (moments.Means[j] * intercept)) / (moments.Deviations[j] * moments.Trials)
                        : 0
            ),
        ];
    }
}
