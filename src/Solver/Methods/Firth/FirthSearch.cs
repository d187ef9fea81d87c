namespace VectorEngine.Solver.Methods.Firth;

/// <summary>Where a climb of Firth's objective ended.</summary>
internal sealed record LocalMaximum(double[] Beta, double Value, bool Converged, int Steps)
{
    // A rough climb ends nearer than this to its top.
    private const double LeastGap = 1e-7;

    /// <inheritdoc cref="Point.Noise"/>
    public double Noise { get; init; }

    public bool IsAbove(LocalMaximum other) => Value > other.Value + LeastGap + Math.Max(Noise, other.Noise);
}

/// <summary>
/// Looks for the highest maximum of Firth's objective. det XᵀWX is a sum over sets of rows, so where a few rows carry a
/// direction, there can be a maximum for each choice of the rows that do.
/// </summary>
internal sealed class FirthSearch
{
    // The penalty bends upwards by at most half the largest variance of a linear predictor times XᵀWX, so the objective
    // is concave where all those variances are below 2.
    private const double LooseVariance = 1;

    // The cycles that the search for the estimate may spend on starts, and then on mixing: a third of a second or so.
    private const double StartsBudget = 1e9,
        MixingBudget = 3e8;

    // The least are tried whatever they cost. The most are for data that shows several maxima.
    private const int LeastStarts = 2,
        UsualStarts = 32,
        MostStarts = 256;

    // A start and its climb take about this many evaluations.
    private const double EvaluationsForEachStart = 20;

    // A profile has three results to confirm for each column, so each gets a share of the starts, up to a limit.
    private const int ConfirmingShare = 4,
        MostConfirmingStarts = 16;

    // A climb seldom takes a tenth as many steps. One from a further start has less claim on the budget.
    private const int MostSteps = 2000,
        MostRoughSteps = 300;

    // Enough to tell maxima apart. Only the highest is then finished.
    private const double RoughSlack = 1000;

    // Ends of climbs are one maximum if no coefficient's difference moves a row by this much.
    private const double SameMove = 0.05;

    // Another maximum's coefficient is worth trying if it moves a row by this much, and loses less than this at once.
    private const double LeastMixedMove = 2,
        MostMixedLoss = 1;

    // A start is only a guide, so its fit stops at this gain, or after this many Hessians.
    private const double StartGain = 1e-4;
    private const int MostStartHessians = 40;

    // Little beside any memory budget, and enough for the tables on which a pass is mostly set-up.
    private const long MostCopiedBytes = 2 << 20;

    // Shares of the ridge on the way to a start. The last only keeps A from being singular.
    private static readonly double[] FadingShares = [1e-2, 1e-4, 1e-8];

    private readonly Basis basis;
    private readonly double trials,
        evaluationCost;
    private readonly Execution execution;
    private readonly Design design;
    private readonly Dictionary<int, PseudoTrials?> drawn = [];
    private double otherEvaluations;

    private FirthSearch(Basis basis, Design design, double trials, Execution execution)
    {
        (this.basis, this.design, this.trials, this.execution) = (basis, design, trials, execution);
        evaluationCost = FirthLikelihood.Cost(design.Layout, design.Rows);
        Likelihood = new FirthLikelihood(design, execution);
    }

    public FirthLikelihood Likelihood { get; }

    /// <summary>Whether the last climb ended where the objective may have other maxima.</summary>
    public bool IsLoose => Likelihood.LargestVariance > LooseVariance;

    /// <summary>How many more starts confirm each result of a profile, where there may be other maxima.</summary>
    public int ConfirmingStarts =>
        (int)
            Math.Min(StartsBudget / (EvaluationsForEachStart * evaluationCost) / ConfirmingShare, MostConfirmingStarts);

    /// <summary>The cycles spent so far, by the cost model.</summary>
    private double Spent => (Likelihood.Evaluations + otherEvaluations) * evaluationCost;

    private double[] Ridge => field ??= WarmStart.Ridge(basis, design.Rows, execution);

    public static FirthSearch Over(Basis basis, double trials, Execution execution)
    {
        Design design = basis.Working;
        double Cost(Layout layout) => FirthLikelihood.Cost(layout, design.Rows);
        bool copies =
            design.Rows <= DenseCopy.RowsWithin(design, MostCopiedBytes)
            && Cost(DenseCopy.LayoutFor(design.Layout)) <= Cost(design.Layout);
        return new FirthSearch(basis, copies ? DenseCopy.Of(design, execution) : design, trials, execution);
    }

    /// <summary>Climbs from a point, with one combination of the parameters held if asked.</summary>
    public LocalMaximum Climb(double[] beta, Constraint? constraint, Schedule schedule)
    {
        int mostSteps = Math.Min(schedule.MostSteps, MostSteps);
        return Climb(
            Likelihood,
            beta,
            constraint,
            schedule with
            {
                EndExact = false,
                IsFinite = true,
                MostSteps = mostSteps,
            }
        );
    }

    /// <summary>The distinct maxima that a first one and a budget of work give, the highest first.</summary>
    public List<LocalMaximum> Explore(LocalMaximum first)
    {
        List<LocalMaximum> maxima = Explore(first, null, MostStarts);
        Mix(maxima);
        return maxima;
    }

    /// <summary>The same from at most so many more starts, with one combination held if asked.</summary>
    public List<LocalMaximum> Explore(LocalMaximum first, Constraint? constraint, int starts)
    {
        List<LocalMaximum> maxima = [first];
        double limit = Spent + StartsBudget;
        bool IsWorthTrying(int seed) =>
            seed < LeastStarts || (Spent < limit && (seed < UsualStarts || maxima.Count > 1));
        for (int seed = 0; seed < starts && IsWorthTrying(seed); seed++)
        {
            if (StartFor(seed, maxima[0], constraint) is { } start)
            {
                Add(maxima, start, constraint);
            }
        }

        return maxima;
    }

    /// <summary>
    /// Rare levels choose their rows apart from one another, so the best maximum may mix the coefficients of those
    /// found.
    /// </summary>
    private void Mix(List<LocalMaximum> maxima)
    {
        double limit = Spent + MixingBudget;
        foreach (LocalMaximum other in maxima.Skip(1).ToArray())
        {
            for (int j = 0; j < design.Columns && Spent < limit; j++)
            {
                double[] mixed = [.. maxima[0].Beta];
                mixed[j] = other.Beta[j];
                if (
                    Math.Abs(mixed[j] - maxima[0].Beta[j]) * basis.Normal.Extents[j] > LeastMixedMove
                    && Likelihood.ValueAt(mixed) > maxima[0].Value - MostMixedLoss
                )
                {
                    Add(maxima, mixed, null);
                }
            }
        }
    }

    private LocalMaximum Climb(IObjective objective, double[] beta, Constraint? constraint, Schedule schedule)
    {
        objective = constraint is null ? objective : new Constrained(objective, constraint);
        Point start = objective.Evaluate(constraint?.Nearest(beta) ?? beta, withCurvature: true);
        if (!double.IsFinite(start.Value))
        {
            return new LocalMaximum(beta, double.NegativeInfinity, false, 0);
        }

        Ascent ascent = Newton.Maximise(objective, start, null, schedule, execution);

        return new LocalMaximum(ascent.Beta, ascent.Last.Value, ascent.Converged, ascent.History.Steps)
        {
            Noise = ascent.Last.Noise,
        };
    }

    private void Add(List<LocalMaximum> maxima, double[] start, Constraint? constraint)
    {
        LocalMaximum found = Climb(start, constraint, new Schedule { Slack = RoughSlack, MostSteps = MostRoughSteps });
        int same = maxima.FindIndex(known =>
            Kernel.MaxProduct(Vectors.Plus(known.Beta, -1, found.Beta), basis.Normal.Extents) < SameMove
        );
        if (same >= 0 && !maxima[same].Converged && found.Converged)
        {
            maxima[same] = found;
        }
        else if (same < 0)
        {
            maxima.Insert(maxima.FindIndex(found.IsAbove) is >= 0 and int place ? place : maxima.Count, found);
        }
    }

    /// <summary>Roughly the maximum with one draw of pseudo-trials.</summary>
    private double[]? StartFor(int seed, LocalMaximum near, Constraint? constraint)
    {
        if (!drawn.TryGetValue(seed, out PseudoTrials? augmented))
        {
            augmented = drawn[seed] = PseudoTrials.Of(design, seed, execution);
            otherEvaluations++;
        }

        if (augmented is null)
        {
            return null;
        }

        var schedule = new Schedule
        {
            Shortcuts = false,
            LeastGain = StartGain,
            MostHessians = MostStartHessians,
        };
        double[] shares = near.Converged ? FadingShares[^1..] : [trials / design.Rows, .. FadingShares];
        return Ridged.Fade(new BinomialLikelihood(augmented, execution), Ridge, shares, near.Beta, (ridged, from) =>
        {
            LocalMaximum end = Climb(ridged, from, constraint, schedule);
            otherEvaluations += end.Steps;
            return end.Beta;
        });
    }
}
