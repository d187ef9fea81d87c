namespace VectorEngine.Solver.Fitting.Classes;

/// <summary>
/// The fit of a model of several classes, with an exact verdict on whether its estimate is finite.
/// </summary>
internal sealed class ClassFit
{
    // On separated data a step's gain is what is left to the limit. The climb aims for the first, and must reach the
    // second.
    private const double LimitGain = 1e-9,
        MostGainAtLimit = 1e-6;

    // A direction that moves the predictor by about 1 has only rounding in a column that it moves by less than this.
    private const double LeastMove = 1e-6;

    // The most Hessians for a climb that should end, but starts with every level at the overall rates.
    private const int PatienceAtLimit = 40;

    // The most Hessians for a climb that may be to infinity, and for one that is known to end or to have a limit.
    private const int Patience = 14,
        PatienceInDoubt = 20,
        PatienceWhenKnown = 80;

    // With this many parameters, the search takes about as long as a fit.
    private const int LeastParametersToGuess = 100;

    private readonly Basis basis;
    private readonly double[] classTotals;
    private readonly ClassModel model;
    private readonly SolverOptions options;
    private readonly int stride;
    private int iterations;

    private ClassFit(Basis basis, int stride, double[] classTotals, ClassModel model, SolverOptions options)
    {
        this.basis = basis;
        this.stride = stride;
        this.classTotals = classTotals;
        this.model = model;
        this.options = options;
    }

    private Restatement Restatement => new(model, basis.Working, basis.Original);

    /// <summary>The fit, or <see cref="Solution.NotFinite"/>.</summary>
    public static Solution Find(Design design, ClassModel model, double[] classTotals, SolverOptions options)
    {
        design = SparseDesign.Of(design, options, model.Equations);
        int stride = options.Shortcuts ? WarmStart.StrideFor(design) : 1;
        return Basis.Find(design, options.Execution, stride) is { } basis
            ? new ClassFit(basis, stride, classTotals, model, options).Solve()
            : Solution.NotFinite;
    }

    private Solution Solve()
    {
        if (basis.Original.Layout.FirstDense >= options.LeastLevelsToCount && ByCounting() is { } counted)
        {
            return counted;
        }

        (Point start, QuadraticModel? near) = Start();
        if (!start.IsFinite)
        {
            return Solution.NotFinite;
        }

        Ascent ascent = Climb(
            start,
            near,
            options.Schedule with
            {
                EndExact = true,
                StopWhenDiverging = true,
                MostHessians = Patience,
            }
        );
        if (ascent.Converged && ascent.ProvesOverlap())
        {
            return Result(ascent, Verdict.Overlap);
        }

        // The search costs the cube of the parameters, so with many it is cheaper to see whether the climb was only
        // slow.
        bool isLarge = basis.Original.Layout.IsSparse || start.Beta.Length >= LeastParametersToGuess;
        Schedule longer = options.Schedule with { EndExact = true, MostHessians = PatienceInDoubt };
        if (
            isLarge
            && Climb(Likelihood(1).Evaluate(ascent.Last.Beta, withCurvature: true), null, longer)
                is { Converged: true } slow
            && slow.ProvesOverlap()
        )
        {
            return Result(slow, Verdict.Overlap);
        }

        int[] free = [.. Restatement.Places.Order()];
        var comparisons = new Comparisons(basis.Original, model, free);
        (SeparatedRows? found, bool[]? unidentified) = isLarge
            ? ByLogisticFit(comparisons)
            : (SeparationSearch.Run(comparisons, options.Execution), null);
        bool separated = found is { Rows.Count: > 0 };

        // On separated data the parameters that have a limit reach it as the gain dies away.
        Schedule onward = options.Schedule with
        {
            Shortcuts = false,
            EndExact = true,
            MostHessians = PatienceWhenKnown,
            LeastGain = separated ? LimitGain : 0,
        };
        ascent = Climb(Likelihood(1).Evaluate(ascent.Last.Beta, withCurvature: true), null, onward);
        return separated
            ? Separated(ascent, comparisons, free, found!, unidentified)
            : Result(
                ascent,
                ascent.Converged && (found is not null || ascent.ProvesOverlap()) ? Verdict.Overlap : Verdict.Undecided
            );
    }

    private IObjective Likelihood(int every) =>
        model.LikelihoodOf(basis.Working, options.Execution, new RowSample(every));

    /// <summary>
    /// The fit where levels lack some classes; null if none does, or if that is not all the separation there is.
    /// </summary>
    private Solution? ByCounting()
    {
        Execution execution = options.Execution;
        AbsentClasses? absent = model.CountLevels(basis.Original, execution);
        double[]?[] moves = [.. absent?.Pushes.Select(pushes => LevelMoves.Exactly(basis, pushes, execution)) ?? []];
        if (absent is null || moves.Contains(null))
        {
            return null;
        }

        double[] start = model.Start(basis.Working.Layout, classTotals),
            own = basis.Normal.Gram.Diagonal();
        double[] direction = [.. moves.SelectMany(equation => equation!), .. new double[model.Extras]];
        double[] squares = model.ForParameters(own, own[0]);
        Schedule schedule = options.Schedule with { EndExact = true, MostHessians = PatienceAtLimit };
        if (LimitFit.Of(Likelihood(1), start, direction, squares, schedule, execution) is not { } limit)
        {
            return null;
        }

        iterations += limit.Ascent.History.Steps;
        double[] extents =
        [
            .. Vectors.Repeated(Totals.Extents(basis.Original, execution), model.Equations),
            .. Vectors.Filled(model.ReportedExtras, 1),
        ];
        bool[] Moved(double[] working) =>
            [.. Restatement.Of(working).Select((d, i) => Math.Abs(d) * extents[i] > LeastMove)];
        bool[] open = [.. Moved(limit.Free[0]).Zip(Moved(limit.Free[1]), (one, other) => one || other)],
            diverges = Moved(direction);
        double[] signs = [.. Restatement.Of(direction).Select((d, i) => open[i] && diverges[i] ? d : 0)];
        return Result(
            limit.Ascent,
            limit.Ascent.Last.Value > -LimitGain ? Verdict.Complete : Verdict.QuasiComplete,
            limit.Beta
        ) with
        {
            Separation = new Separator(absent.Mask.Gather(execution), signs, 0) { OneClassLevels = absent.ByGroup },
            Unidentified = open,
        };
    }

    /// <summary>
    /// A logistic fit to the comparisons finds which are separated, without the search's dense basis of the parameters.
    /// </summary>
    private (SeparatedRows?, bool[]?) ByLogisticFit(Comparisons comparisons)
    {
        double trials = Totals.ByClass(comparisons, 2, options.Execution).Sum();
        BinomialFit? fit = BinomialFit.Find(comparisons, trials, options with { Inference = true, Progress = null });
        return fit is not { Converged: true } ? default
            : fit.Separation is { } separator
                ? (new(separator.Mask, separator.Rows, separator.Direction), fit.Unidentified)
            : (new(null, new RowSet(0, new RowBits(0)), []), null);
    }

    /// <summary>The fit with no slopes, or a sample's fit if that is better on all rows.</summary>
    private (Point, QuadraticModel?) Start()
    {
        int p = basis.Working.Columns;
        double trials = classTotals.Sum();
        double[] beta = model.Start(basis.Working.Layout, classTotals);
        if (stride > 1 && classTotals.Min() / trials * basis.Working.Rows / stride >= 10 * p)
        {
            double[] ridge = WarmStart.Ridge(basis, trials, options.Execution);
            ridge = model.ForParameters(ridge, ridge[0]);
            if (
                WarmStart.FitRoughly(Likelihood(stride), ridge, beta, null, options.Execution)
                    is { History.IsRough: false } sample
                && Likelihood(1).Evaluate(sample.Beta, withCurvature: false) is var warm
                && warm.Value > classTotals.Sum(n => n * Math.Log(n / trials)) - (beta.Length * stride)
            )
            {
                return (warm, sample.Model.Times(stride));
            }
        }

        return (Likelihood(1).Evaluate(beta, withCurvature: true), null);
    }

    private Ascent Climb(Point start, QuadraticModel? near, Schedule schedule)
    {
        Ascent ascent = Newton.Maximise(Likelihood(1), start, near, schedule, options.Execution);
        iterations += ascent.History.Steps;
        return ascent;
    }

    private Solution Result(Ascent ascent, Verdict verdict, double[]? beta = null)
    {
        bool converged = verdict != Verdict.Undecided,
            exact = ascent.Model.IsExact || verdict == Verdict.QuasiComplete;
        beta ??= ascent.Beta;
        return new Solution(Restatement.Of(beta), ascent.Last.Value, beta.Length, converged, iterations)
        {
            Basis = basis,
            Verdict = verdict,
            Covariance =
                options.Inference && converged && exact
                    ? options.CovarianceOf(Restatement, ascent.Model.Factor, Vectors.Copy(ascent.InverseRoot), beta)
                    : null,
        };
    }

    private Solution Separated(
        Ascent ascent,
        Comparisons comparisons,
        int[] free,
        SeparatedRows decided,
        bool[]? unidentified
    )
    {
        var rest = new RestrictedDesign(comparisons, decided.Mask!);
        bool complete = Totals.ByClass(rest, 2, options.Execution).Sum() == 0;
        Solution solution = Result(ascent, complete ? Verdict.Complete : Verdict.QuasiComplete);
        IReadOnlyList<Alias>? relations =
            complete || unidentified is not null ? [] : Basis.Find(rest, options.Execution)?.Aliases;
        if (relations is null)
        {
            return Solution.NotFinite;
        }

        HashSet<int> related = [.. relations.SelectMany(alias => alias.Columns)];
        bool[] open = new bool[solution.Parameters.Length];
        double[] signs = new double[open.Length];
        for (int k = 0; k < free.Length; k++)
        {
            open[free[k]] = complete || (unidentified?[k] ?? related.Contains(k));
            signs[free[k]] = open[free[k]] ? decided.Direction[k] : 0;
        }

        RowSet rows = decided.Rows.Coarsened(comparisons.Multiplicity, basis.Original.Rows);

        // Without having reached the limit, the other estimates cannot be vouched for.
        return ascent.History.Last.Gain < MostGainAtLimit
            ? solution with
            {
                Separation = new Separator(rows, signs, 0),
                Unidentified = open,
            }
            : Result(ascent, Verdict.Undecided);
    }
}
