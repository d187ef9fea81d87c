using System.Runtime.InteropServices;

namespace VectorEngine.Regression;

/// <summary>All the observations with one score.</summary>
internal readonly record struct Tie(double Score, double Events, double Others)
{
    public double Total => Events + Others;
}

/// <summary>Every observation's score, kept apart by class, so that statistics of rank are exact.</summary>
internal sealed class Ranking : ISummary<Ranking>
{
    private readonly Scores events = new(), others = new();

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

    /// <summary>Call once, after the last <see cref="Add"/> and before <see cref="Descending"/>.</summary>
    public void Sort(Execution execution) => Workers.For(2, execution.Threads, side => (side == 0 ? events : others).Sort());

    public IEnumerable<Tie> Descending()
    {
        for (int i = events.Keys.Count - 1, j = others.Keys.Count - 1; i >= 0 || j >= 0;)
        {
            double score = i < 0 ? others.Keys[j] : j < 0 ? events.Keys[i] : Math.Max(events.Keys[i], others.Keys[j]);
            yield return new Tie(score, events.Take(score, ref i), others.Take(score, ref j));
        }
    }

    /// <summary>Sorts, and gives the scores at 0, 1/parts, … 1 as R's default quantile would for the rows written out in full.</summary>
    public double[] Quantiles(int parts, Execution execution)
    {
        Sort(execution);
        Tie[] ties = [.. Descending().Reverse()];
        double[] ends = new double[ties.Length];
        for (int i = 0; i < ties.Length; i++)
        {
            ends[i] = (i > 0 ? ends[i - 1] : 0) + ties[i].Total;
        }

        double At(double index) => ties[Math.Min(ties.Length - 1, Array.BinarySearch(ends, index) is var found && found >= 0 ? found + 1 : ~found)].Score;
        return ties.Length == 0 ? [] : [.. Enumerable.Range(0, parts + 1).Select(part =>
        {
            double index = Math.Max(0, ends[^1] - 1) * part / parts, below = Math.Floor(index);
            return At(below) + ((index - below) * (At(below + 1) - At(below)));
        })];
    }

    /// <summary>One class's scores. Weights are kept only once one differs from 1.</summary>
    private sealed class Scores
    {
        private List<double>? weights;

        public List<double> Keys { get; } = [];

        public double Total { get; private set; }

        public void Add(double score, double weight)
        {
            if (weight > 0)
            {
                (weight == 1 ? weights : weights ??= [.. Enumerable.Repeat(1.0, Keys.Count)])?.Add(weight);
                Keys.Add(score);
                Total += weight;
            }
        }

        public void Append(Scores later)
        {
            if (weights is not null || later.weights is not null)
            {
                (weights ??= [.. Enumerable.Repeat(1.0, Keys.Count)]).AddRange(later.weights ?? Enumerable.Repeat(1.0, later.Keys.Count));
            }

            Keys.AddRange(later.Keys);
            Total += later.Total;
        }

        public void Clear()
        {
            Keys.Clear();
            (weights, Total) = (null, 0);
        }

        public void Sort()
        {
            if (weights is null)
            {
                Keys.Sort();
            }
            else
            {
                CollectionsMarshal.AsSpan(Keys).Sort(CollectionsMarshal.AsSpan(weights));
            }
        }

        /// <summary>The weight of the scores equal to this one, walking down from a place.</summary>
        public double Take(double score, ref int place)
        {
            double weight = 0;
            for (; place >= 0 && Keys[place] == score; place--)
            {
                weight += weights?[place] ?? 1;
            }

            return weight;
        }
    }
}
