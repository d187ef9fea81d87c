namespace VectorEngine.Regression.Ranks;

/// <summary>All the observations with one score.</summary>
internal readonly record struct Tie(double Score, double Events, double Others)
{
    public double Total => Events + Others;
}

/// <summary>Every observation's score, kept apart by class, so that statistics of rank are exact.</summary>
internal sealed class Ranking : ISummary<Ranking>
{
    // A count of observations is whole if it is this near, or for a long sum of weights, within this share.
    private const double Rounding = 1e-6,
        RoundingOfSum = 1e-10;

    private readonly SortedScores events = new(),
        others = new();

    public double Events => events.Total;

    public double Others => others.Total;

    public void Add(double score, double eventCount, double otherCount)
    {
        events.Add(score + 0.0, eventCount);
        others.Add(score + 0.0, otherCount);
    }

    public void Merge(Ranking later)
    {
        events.Append(later.events);
        others.Append(later.others);
    }

    /// <summary>Sorts what was added, where its rows are.</summary>
    public void SortRuns(Execution execution)
    {
        events.SortRuns(execution);
        others.SortRuns(execution);
    }

    /// <summary>Call once, after the last <see cref="Merge"/> and before <see cref="Descending"/>.</summary>
    public void MergeRuns(Execution execution)
    {
        events.MergeRuns(execution);
        others.MergeRuns(execution);
    }

    public IEnumerable<Tie> Descending()
    {
        SortedScores.Cursor one = events.FromHighest(),
            other = others.FromHighest();
        while (!one.IsDone || !other.IsDone)
        {
            double score =
                one.IsDone ? other.Score
                : other.IsDone ? one.Score
                : Math.Max(one.Score, other.Score);
            yield return new Tie(score, one.Take(score), other.Take(score));
        }
    }

    /// <summary>
    /// Sorts, and gives the scores at 0, 1/parts, … 1 as R's default quantile would for the rows written out in full.
    /// </summary>
    public double[] Quantiles(int parts, Execution execution)
    {
        MergeRuns(execution);
        return Events + Others == 0 ? [] : Quantiles(Descending().Reverse(), parts, unit: 1);
    }

    /// <summary>The same in one walk, counted from whichever end the ties start at.</summary>
    /// <param name="ties">All of them, in either order.</param>
    /// <param name="parts">How many lie between the quantiles.</param>
    /// <param name="unit">The weight of one observation.</param>
    public double[] Quantiles(IEnumerable<Tie> ties, int parts, double unit)
    {
        double Observations(double weight) =>
            QuantileRank.Near(weight / unit, Math.Max(Rounding, RoundingOfSum * weight / unit)).Rank;
        double last = Math.Max(0, Observations(Events + Others) - 1);
        QuantileRank[] ranks =
        [
            .. Enumerable.Range(0, parts + 1).Select(part => QuantileRank.Near(last * part / parts, Rounding)),
        ];
        using IEnumerator<Tie> next = ties.GetEnumerator();
        Dictionary<double, double> scoreAt = [];
        (double passed, double score) = (0, 0);
        foreach (double rank in ranks.SelectMany(rank => new[] { rank.Below, rank.Above }).Order())
        {
            while (Observations(passed) <= rank && next.MoveNext())
            {
                (passed, score) = (passed + next.Current.Total, next.Current.Score);
            }

            scoreAt[rank] = score;
        }

        return Array.ConvertAll(ranks, rank => rank.Between(scoreAt[rank.Below], scoreAt[rank.Above]));
    }
}
