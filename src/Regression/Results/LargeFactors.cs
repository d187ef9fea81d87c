using static VectorEngine.Regression.Basics.Numbers;

namespace VectorEngine.Regression.Results;

/// <summary>
/// A fit's coefficients as a summary shows them: all of a small term's, and a large factor's in a few lines.
/// </summary>
internal sealed class LargeFactors
{
    private const int LevelsShown = 5;

    private readonly SortedList<int, Coefficient> rows = [];
    private readonly List<Digest> digests = [];

    private LargeFactors() { }

    /// <summary>In the fit's order. A row with a name alone stands for those that are left out.</summary>
    public IEnumerable<Coefficient> Rows => rows.Values;

    /// <summary>A line for each large factor; null if there is none.</summary>
    public Grid? Table =>
        digests.Count == 0
            ? null
            : Grid.Of(
                digests,
                ("Large factor", d => d.Term.Label),
                ("Coefficients", d => Count(d.All)),
                ("Aliased", d => Some(d.Aliased)),
                ("Not finite", d => Some(d.Divergent)),
                ("Zero", d => Some(d.Estimates.Count(estimate => estimate == 0))),
                ("Least", d => d.Quantile(0)),
                ("25%", d => d.Quantile(0.25)),
                ("Median", d => d.Quantile(0.5)),
                ("75%", d => d.Quantile(0.75)),
                ("Greatest", d => d.Quantile(1))
            );

    public string? Note =>
        digests.Count == 0
            ? null
            : $"Of each large factor, at most {LevelsShown} coefficients are listed: those with the largest |z|, "
                + "or else "
                + "the largest estimates. The JSON has them all.";

    public static LargeFactors Of(LogisticFit fit)
    {
        var shown = new LargeFactors();
        Func<int, Digest?> digestOf = shown.Prepare(fit);
        foreach ((int place, Coefficient coefficient) in fit.Coefficients.Index())
        {
            if (digestOf(place) is { } digest)
            {
                digest.Add(place, coefficient);
            }
            else
            {
                shown.rows.Add(2 * place, coefficient);
            }
        }

        shown.digests.ForEach(shown.Finish);
        return shown;
    }

    private static string Some(int count) => count == 0 ? "" : Count(count);

    /// <summary>
    /// Gives each coefficient's digest by its place, or null. A list that is not the model's own is shown whole.
    /// </summary>
    private Func<int, Digest?> Prepare(LogisticFit fit)
    {
        if (
            fit.AttachedModel is not { } model
            || !ReferenceEquals(model.Fit.Coefficients, fit.Coefficients)
            || model.Plan.ParameterNames is var names && names.ShownCount != fit.Coefficients.Count
        )
        {
            return _ => null;
        }

        digests.AddRange(model.Plan.Terms.Factors.Where(term => term.IsLarge).Select(term => new Digest(term)));
        Dictionary<int, Digest> byStart = digests.ToDictionary(digest => digest.Term.FirstColumn);
        return place =>
            names.Column(names.FirstShown + place) is var column && column >= (model.Plan.Terms.HasIntercept ? 1 : 0)
                ? byStart.GetValueOrDefault(model.Plan.Terms.TermOf(column).FirstColumn)
                : null;
    }

    private void Finish(Digest digest)
    {
        digest.Estimates.Sort();
        foreach (((int place, Coefficient coefficient), _) in digest.Largest.UnorderedItems)
        {
            rows.Add(2 * place, coefficient);
        }

        // Keys are doubled, so that this fits in after the factor's last.
        string rest = $"{digest.Term.Label}: {Count(digest.All - digest.Largest.Count)} more";
        rows.Add((2 * digest.Last) + 1, new() { Term = rest });
    }

    private sealed class Digest(Term term)
    {
        public Term Term => term;

        public List<double> Estimates { get; } = [];

        public PriorityQueue<(int Place, Coefficient Coefficient), double> Largest { get; } = new();

        public int Aliased { get; private set; }

        public int Divergent { get; private set; }

        public int Last { get; private set; }

        public int All => Estimates.Count + Aliased + Divergent;

        public void Add(int place, Coefficient coefficient)
        {
            Last = place;
            if (coefficient.Estimate is not double estimate)
            {
                _ = coefficient.Aliased ? Aliased++ : Divergent++;
                return;
            }

            Estimates.Add(estimate);
            if (estimate != 0)
            {
                Largest.Enqueue((place, coefficient), Math.Abs(coefficient.Z ?? estimate));
            }

            if (Largest.Count > LevelsShown)
            {
                Largest.Dequeue();
            }
        }

        /// <summary>R's default, once the estimates are sorted.</summary>
        public string Quantile(double share) =>
            Estimates.Count == 0 ? "" : Significant(QuantileRank.In(CollectionsMarshal.AsSpan(Estimates), share), 3);
    }
}
