namespace VectorEngine.Solver;

/// <summary>Where a climb of Firth's objective ended.</summary>
internal sealed record LocalMaximum(double[] Beta, double Value, bool Converged, int Steps)
{
    public bool IsAbove(LocalMaximum other) => Value > other.Value + 1e-7 + (1e-13 * Math.Abs(Value));
}

/// <summary>
/// Looks for the highest maximum of Firth's objective. det XᵀWX is a sum over sets of rows, so where a few rows carry a
/// direction, there can be a maximum for each choice of the rows that do.
/// </summary>
internal sealed class FirthSearch(Basis basis, double trials, Execution execution)
{
    // The penalty bends upwards by at most half the largest variance of a linear predictor times XᵀWX, so the objective is
    // concave where all those variances are below 2.
    private const double LooseVariance = 1;

    // Starts are as many as these cycles pay for, at about 50 Hessians each. The most are for data that shows several maxima.
    private const double Budget = 2e9;
    private const int LeastStarts = 2, UsualStarts = 32, MostStarts = 256;

    private readonly Design design = basis.Working;
    private readonly Dictionary<int, PseudoTrials?> drawn = [];

    public FirthLikelihood Likelihood { get; } = new(basis.Working, execution);

    /// <summary>Whether the last climb ended where the objective may have other maxima.</summary>
    public bool IsLoose => Likelihood.LargestVariance > LooseVariance;

    public int Starts => (int)Math.Clamp(Budget / (50.0 * design.Rows * (design.Layout.GradientCost + (design.Columns * design.Layout.Dense / 4.0) + design.Layout.GramCost)), LeastStarts, MostStarts);

    private double[] Ridge => field ??= WarmStart.Ridge(basis, design.Rows, execution);

    /// <summary>Climbs from a point, with one combination of the parameters held if asked.</summary>
    public LocalMaximum Climb(double[] beta, LinearConstraint? constraint, Schedule schedule) => Climb(Likelihood, beta, constraint, schedule with { EndExact = false });

    /// <summary>The distinct maxima that a first one and some more starts give, the highest first.</summary>
    public List<LocalMaximum> Explore(LocalMaximum first, LinearConstraint? constraint, int starts)
    {
        List<LocalMaximum> maxima = [first];
        for (int seed = 0; seed < starts && (seed < UsualStarts || maxima.Count > 1); seed++)
        {
            if (StartFor(seed, maxima[0], constraint) is { } start)
            {
                Add(maxima, start, constraint);
            }
        }

        if (constraint is null)
        {
            Mix(maxima, starts);
        }

        return maxima;
    }

    /// <summary>Rare levels choose their rows apart from one another, so the best maximum may mix the coefficients of those found.</summary>
    private void Mix(List<LocalMaximum> maxima, int most)
    {
        foreach (LocalMaximum other in maxima.Skip(1).Take(most).ToArray())
        {
            for (int j = 0; j < design.Columns; j++)
            {
                double[] mixed = [.. maxima[0].Beta];
                mixed[j] = other.Beta[j];
                if (Math.Abs(mixed[j] - maxima[0].Beta[j]) * basis.Normal.Extents[j] > 2 && Likelihood.Evaluate(mixed, withCurvature: false).Value > maxima[0].Value - 1)
                {
                    Add(maxima, mixed, null);
                }
            }
        }
    }

    private LocalMaximum Climb(IObjective objective, double[] beta, LinearConstraint? constraint, Schedule schedule)
    {
        objective = constraint?.Restrict(objective) ?? objective;
        Point start = objective.Evaluate(constraint?.Free(beta) ?? beta, withCurvature: true);
        Ascent? ascent = double.IsFinite(start.Value) ? Newton.Maximise(objective, start, null, schedule, execution) : null;
        return ascent is null
            ? new LocalMaximum(beta, double.NegativeInfinity, false, 0)
            : new LocalMaximum(constraint?.Whole(ascent.Beta) ?? ascent.Beta, ascent.Last.Value, ascent.Converged, ascent.History.Steps);
    }

    private void Add(List<LocalMaximum> maxima, double[] start, LinearConstraint? constraint)
    {
        LocalMaximum found = Climb(start, constraint, new Schedule { Slack = 1000, MostSteps = 300 });
        int same = maxima.FindIndex(known => known.Beta.Select((b, j) => Math.Abs(b - found.Beta[j]) * basis.Normal.Extents[j]).Max() < 0.05);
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
    private double[]? StartFor(int seed, LocalMaximum near, LinearConstraint? constraint)
    {
        if ((drawn.TryGetValue(seed, out PseudoTrials? known) ? known : drawn[seed] = PseudoTrials.Of(design, seed, execution)) is not { } augmented)
        {
            return null;
        }

        var schedule = new Schedule { Shortcuts = false, LeastGain = 1e-4, MostHessians = 40 };
        double[] shares = near.Converged ? [1e-8] : [trials / design.Rows, 1e-2, 1e-4, 1e-8];
        return Ridged.Fade(new BinomialLikelihood(augmented, execution), Ridge, shares, near.Beta, (ridged, from) => Climb(ridged, from, constraint, schedule).Beta);
    }
}
