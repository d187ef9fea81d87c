namespace VectorEngine.Solver;

/// <summary>Where a climb of Firth's objective ended.</summary>
internal sealed record Summit(double[] Beta, double Value, bool Converged, int Steps)
{
    public bool IsAbove(Summit other) => Value > other.Value + 1e-7 + (1e-13 * Math.Abs(Value));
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

    private double[] Ridge => field ??= WarmStart.Ridge(basis, design.Rows);

    /// <summary>Climbs from a point, with one combination of the parameters held if asked.</summary>
    public Summit Climb(double[] beta, Held? held, Schedule schedule) => Climb(Likelihood, beta, held, schedule with { EndExact = false });

    /// <summary>The distinct summits that a first one and some more starts give, the highest first.</summary>
    public List<Summit> Explore(Summit first, Held? held, int starts)
    {
        List<Summit> summits = [first];
        for (int seed = 0; seed < starts && (seed < UsualStarts || summits.Count > 1); seed++)
        {
            if (StartFor(seed, summits[0], held) is { } start)
            {
                Add(summits, start, held);
            }
        }

        if (held is null)
        {
            Mix(summits, starts);
        }

        return summits;
    }

    /// <summary>Rare levels choose their rows apart from one another, so the best summit may mix the coefficients of those found.</summary>
    private void Mix(List<Summit> summits, int most)
    {
        foreach (Summit other in summits.Skip(1).Take(most).ToArray())
        {
            for (int j = 0; j < design.Columns; j++)
            {
                double[] mixed = [.. summits[0].Beta];
                mixed[j] = other.Beta[j];
                if (Math.Abs(mixed[j] - summits[0].Beta[j]) * basis.Survey.Extents[j] > 2 && Likelihood.Evaluate(mixed, withCurvature: false).Value > summits[0].Value - 1)
                {
                    Add(summits, mixed, null);
                }
            }
        }
    }

    private Summit Climb(IObjective objective, double[] beta, Held? held, Schedule schedule)
    {
        objective = held?.Restrict(objective) ?? objective;
        Point start = objective.Evaluate(held?.Free(beta) ?? beta, withCurvature: true);
        Ascent? ascent = double.IsFinite(start.Value) ? Newton.Maximise(objective, start, null, schedule, execution) : null;
        return ascent is null
            ? new Summit(beta, double.NegativeInfinity, false, 0)
            : new Summit(held?.Whole(ascent.Beta) ?? ascent.Beta, ascent.Last.Value, ascent.Converged, ascent.Trail.Steps);
    }

    private void Add(List<Summit> summits, double[] start, Held? held)
    {
        Summit found = Climb(start, held, new Schedule { Slack = 1000, MostSteps = 300 });
        int same = summits.FindIndex(known => known.Beta.Select((b, j) => Math.Abs(b - found.Beta[j]) * basis.Survey.Extents[j]).Max() < 0.05);
        if (same >= 0 && !summits[same].Converged && found.Converged)
        {
            summits[same] = found;
        }
        else if (same < 0)
        {
            summits.Insert(summits.FindIndex(found.IsAbove) is >= 0 and int place ? place : summits.Count, found);
        }
    }

    /// <summary>Roughly the maximum with one draw of pseudo-trials. A ridge that fades keeps the steps sane while rows are saturated.</summary>
    private double[]? StartFor(int seed, Summit near, Held? held)
    {
        if ((drawn.TryGetValue(seed, out PseudoTrials? known) ? known : drawn[seed] = PseudoTrials.Of(design, seed, execution)) is not { } augmented)
        {
            return null;
        }

        double[] beta = near.Beta;
        foreach (double share in near.Converged ? (double[])[1e-8] : [trials / design.Rows, 1e-2, 1e-4, 1e-8])
        {
            var objective = new Ridged(new BinomialLikelihood(augmented, execution), Vectors.Times(Ridge, share));
            beta = Climb(objective, beta, held, new Schedule { Shortcuts = false, LeastGain = 1e-4, MostHessians = 40 }).Beta;
        }

        return beta;
    }
}
