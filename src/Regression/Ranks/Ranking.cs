namespace VectorEngine.Regression;

/// <summary>All the observations with one score.</summary>
internal readonly record struct Tie(double Score, double Events, double Others)
{
    public double Total => Events + Others;
}

/// <summary>Every observation's score, kept apart by class, so that statistics of rank are exact.</summary>
internal sealed class Ranking : ISummary<Ranking>
{
    private readonly SortedScores events = new(),
        others = new();

    public double Events => events.Total;

    public double Others => others.Total;

    public void Add(double score, double eventCount, double otherCount)
    {
        events.Add(score + 0.0, eventCount);
        others.Add(score + 0.0, otherCount);
    }

    public void Clear()
    {
        events.Clear();
        others.Clear();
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
        Tie[] ties = [.. Descending().Reverse()];
        double[] ends = new double[ties.Length];
        double total = 0;
        for (int i = 0; i < ties.Length; i++)
        {
            // A quantile jumps where the total passes a whole number, so rounding must not pick the side.
            const double Rounding = 1e-10;
            total += ties[i].Total;
            ends[i] = Math.Abs(total - Math.Round(total)) <= Rounding * total ? Math.Round(total) : total;
        }

        double At(double index) =>
            ties[
                Math.Min(
                    ties.Length - 1,
                    Array.BinarySearch(ends, index) is var found && found >= 0 ? found + 1 : ~found
                )
            ].Score;
        return ties.Length == 0
            ? []
            :
            [
                .. Enumerable
                    .Range(0, parts + 1)
                    .Select(part =>
                    {
                        double index = Math.Max(0, ends[^1] - 1) * part / parts,
                            below = Math.Floor(index);
                        return At(below) + ((index - below) * (At(below + 1) - At(below)));
                    }),
            ];
    }
}
