namespace VectorEngine.Solver;

/// <summary>The multinomial or the proportional-odds fit, with an exact verdict on whether its estimate is finite.</summary>
internal sealed class ClassFit
{
    // On separated data a step's gain is what is left to the limit. The climb aims for the first, and must reach the second.
    private const double LimitGain = 1e-9, MostGainAtLimit = 1e-6;

    private readonly Basis basis;
    private readonly double[] classTotals;
    private readonly bool ordinal;
    private readonly SolverOptions options;
    private readonly int stride;
    private int iterations;

    private ClassFit(Basis basis, int stride, double[] classTotals, bool ordinal, SolverOptions options)
    {
        this.basis = basis;
        this.stride = stride;
        this.classTotals = classTotals;
        this.ordinal = ordinal;
        this.options = options;
    }

    private int Classes => classTotals.Length;

    /// <exception cref="NonFiniteDesignException">The design holds NaN or an infinity.</exception>
    public static Solution Find(Design design, double[] classTotals, bool ordinal, SolverOptions options)
    {
        int stride = options.Shortcuts ? WarmStart.StrideFor(design) : 1;
        return new ClassFit(Basis.Of(design, options.Execution, stride), stride, classTotals, ordinal, options).Solve();
    }

    private Solution Solve()
    {
        (Point start, QuadraticModel? model) = Start();
        Ascent ascent = Climb(start, model, options.Schedule with { EndExact = true, StopWhenDiverging = true, MostHessians = 14 });
        if (ascent.Converged && ascent.ProvesOverlap())
        {
            return Result(ascent, Verdict.Overlap);
        }

        int columns = basis.Original.Columns;
        int[] free = ordinal
            ? [.. basis.Kept.Skip(1), .. Enumerable.Range(columns, Classes - 1)]
            : [.. Enumerable.Range(0, Classes - 1).SelectMany(e => basis.Kept.Select(j => (e * columns) + j))];
        var comparisons = new Comparisons(basis.Original, Classes, ordinal, free);
        SeparatedRows? found = SeparationSearch.Run(comparisons, options.Execution);
        bool separated = found is { Rows.Count: > 0 };

        // On separated data the parameters that have a limit reach it as the gain dies away.
        Schedule onward = options.Schedule with { Shortcuts = false, EndExact = true, MostHessians = 80, LeastGain = separated ? LimitGain : 0 };
        ascent = Climb(Likelihood(1).Evaluate(ascent.Last.Beta, withCurvature: true), null, onward);
        return separated ? Separated(ascent, comparisons, free, found!)
            : Result(ascent, ascent.Converged && (found is not null || ascent.ProvesOverlap()) ? Verdict.Overlap : Verdict.Undecided);
    }

    private ClassLikelihood Likelihood(int every)
    {
        Layout layout = basis.Working.Layout;
        return new(basis.Working, ordinal ? new OrdinalModel(layout, Classes) : new MultinomialModel(layout, Classes), options.Execution, every);
    }

    /// <summary>The fit with no slopes, or a sample's fit if that is better on all rows.</summary>
    private (Point, QuadraticModel?) Start()
    {
        int p = basis.Working.Columns;
        double trials = classTotals.Sum();
        double[] beta = new double[ordinal ? p + Classes - 2 : p * (Classes - 1)];
        for (int k = 1; k < Classes && basis.Working.Layout.HasIntercept; k++)
        {
            double cut = Math.Log(classTotals[..k].Sum() / classTotals[k..].Sum());
            beta[!ordinal ? (k - 1) * p : k == 1 ? 0 : p + k - 2] = !ordinal ? Math.Log(classTotals[k] / classTotals[0]) : k == 1 ? -cut : cut + beta[0];
        }

        if (stride > 1 && classTotals.Min() / trials * basis.Working.Rows / stride >= 10 * p)
        {
            double[] ridge = WarmStart.Ridge(basis, trials, options.Execution);
            ridge = [.. beta.Select((_, j) => ordinal && j >= p ? ridge[0] : ridge[j % p])];
            if (WarmStart.FitRoughly(Likelihood(stride), ridge, beta, null, options.Execution) is { History.IsRough: false } sample
                && Likelihood(1).Evaluate(sample.Beta, withCurvature: false) is var warm
                && warm.Value > classTotals.Sum(n => n * Math.Log(n / trials)) - (beta.Length * stride))
            {
                return (warm, sample.Model.Times(stride));
            }
        }

        Point start = Likelihood(1).Evaluate(beta, withCurvature: true);
        return double.IsFinite(start.Value + Kernel.SumAbs(start.Gradient)) ? (start, null) : throw new NonFiniteDesignException();
    }

    private Ascent Climb(Point start, QuadraticModel? model, Schedule schedule)
    {
        Ascent ascent = Newton.Maximise(Likelihood(1), start, model, schedule, options.Execution);
        iterations += ascent.History.Steps;
        return ascent;
    }

    private Solution Result(Ascent ascent, Verdict verdict)
    {
        bool converged = verdict != Verdict.Undecided, exact = ascent.Model.IsExact || verdict == Verdict.QuasiComplete;
        return new Solution(Vectors.Map(ascent.Beta, Restate), ascent.Last.Value, ascent.Beta.Length, converged, iterations)
        {
            Basis = basis,
            Verdict = verdict,
            Covariance = options.Inference && converged && exact ? new RootCovariance(Restate(CovarianceRoot(ascent), ascent.Beta.Length)) : null,
        };
    }

    private double[][] CovarianceRoot(Ascent ascent) => options.Robust
        ? Likelihood(1).RobustRoot(ascent.Beta, ascent.InverseRoot)
        : Vectors.Copy(ascent.InverseRoot);

    private Solution Separated(Ascent ascent, Comparisons comparisons, int[] free, SeparatedRows decided)
    {
        var rest = new RestrictedDesign(comparisons, decided.Mask!);
        bool complete = Totals.ByClass(rest, 2, options.Execution).Sum() == 0;
        Solution solution = Result(ascent, complete ? Verdict.Complete : Verdict.QuasiComplete);
        HashSet<int> related = complete ? [] : [.. Basis.Of(rest, options.Execution).Aliases.SelectMany(alias => alias.Columns)];
        bool[] open = new bool[solution.Parameters.Length];
        double[] signs = new double[open.Length];
        for (int k = 0; k < free.Length; k++)
        {
            open[free[k]] = complete || related.Contains(k);
            signs[free[k]] = open[free[k]] ? decided.Direction[k] : 0;
        }

        RowSet rows = decided.Rows.Coarsened(comparisons.Rivals, basis.Original.Rows);

        // Without having reached the limit, the other estimates cannot be vouched for.
        return ascent.History.Last.Gain < MostGainAtLimit ? solution with { Separation = new Separator(rows, signs, 0), Unidentified = open } : Result(ascent, Verdict.Undecided);
    }

    private double[][] Restate(double[][] rows, int length)
    {
        Design working = basis.Working;
        if (!ordinal)
        {
            return [.. rows.Chunk(working.Columns).SelectMany(equation => working.CoefficientsFor(basis.Original, equation, length))];
        }

        double[][] beta = working.CoefficientsFor(basis.Original, rows[..working.Columns], length);
        return [new double[length], .. beta[1..], .. rows[working.Columns..].Prepend(new double[length]).Select(cut => Vectors.Plus(cut, -1, beta[0]))];
    }
}
