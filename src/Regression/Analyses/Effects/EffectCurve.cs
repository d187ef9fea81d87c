namespace VectorEngine.Regression.Analyses.Effects;

/// <summary>The mean probability at a value or a level's position, with its 95% band if it has one.</summary>
internal sealed record EffectPoint(double X, double Probability, double? Low, double? High);

/// <summary>How the mean probability goes with one predictor, while the rest of each row stays as it is.</summary>
/// <param name="Levels">Null for a number.</param>
/// <param name="Points">One for each level, or some across the middle 95% of the number's values.</param>
internal sealed record EffectCurve(string Name, IReadOnlyList<string>? Levels, EffectPoint[] Points)
{
    public const int Most = 12,
        MostLevels = 25;

    private const int Steps = 20;

    // Each point takes a pass, so a large table gives a sample of about this many rows.
    private const int SampleRows = 1 << 14;

    /// <summary>Whether it is in days since 1970.</summary>
    private bool IsDate { get; init; }

    /// <summary>What to write on an axis at a value.</summary>
    public string Spell(double x) => IsDate ? DateText.SpellDate(Math.Floor(x)) : Numbers.Significant(x, 6);

    /// <summary>Those of the predictors with the strongest coefficients, in the model's order.</summary>
    public static EffectCurve[] Of(Fitted fit)
    {
        var rows = new Counterfactuals(fit);

        var sample = new RowSample((int)Math.Min(int.MaxValue, fit.Frame.Summary.Rows / SampleRows));
        double Strength(Lever lever) =>
            rows.ColumnsOf(lever.Predictor)
                .Select(j => Math.Abs(fit.Coefficients[j].Z ?? fit.Coefficients[j].Estimate ?? 0))
                .DefaultIfEmpty()
                .Max();
        EffectPoint PointAt(Lever lever, double x)
        {
            Average mean = rows.ProbabilityAt(lever, x, sample);
            double p = mean.Value;

            // The band is even in the log-odds, which keeps it between 0 and 1. Each of a vast model's takes a solve.
            double? reach =
                p is > 0 and < 1 && fit.Frame.Columns <= Limits.DesignColumns
                    ? Distributions.Z95 * rows.StdErrorOf(mean) / (p * (1 - p))
                    : null;
            double? End(int side) =>
                reach is double far ? Link.Logit.Probability(Link.Logit.Predictor(p) + (side * far)) : null;
            return new(x, p, End(-1), End(1));
        }

        EffectCurve CurveOf(Lever lever)
        {
            IEnumerable<double> places = lever.Levels is { } levels
                ? Enumerable.Range(0, levels.Count).Select(level => (double)level)
                : Across(rows.Alone(lever.Value), sample, fit.Execution);
            return new(
                lever.Name,
                lever.Levels?.Names,
                [.. places.Select(x => PointAt(lever, x)).Where(point => double.IsFinite(point.Probability))]
            )
            {
                IsDate =
                    lever.Levels is null
                    && lever.Value.Meaning.Values.Inputs is [{ Reading: Reading.Date, Column: var column }]
                    && column == lever.Name,
            };
        }

        Lever[] shown = [.. rows.Levers.Where(lever => !(lever.Levels?.Count > MostLevels))];
        return
        [
            .. shown
                .Intersect(shown.OrderByDescending(Strength).Take(Most))
                .Select(CurveOf)
                .Where(curve => curve.Points.Length > 1),
        ];
    }

    private static IEnumerable<double> Across(Design alone, RowSample sample, Execution execution)
    {
        Ranking values = alone.Run(new RankingPass { Sample = sample }, execution);
        values.MergeRuns(execution);
        Tie[] ties = [.. values.Descending()];
        if (ties.Length <= Steps)
        {
            return ties.Select(tie => tie.Score).Reverse();
        }

        double Beyond(IEnumerable<Tie> fromEnd)
        {
            double passed = 0;
            return fromEnd.First(tie => (passed += tie.Total) >= 0.025 * values.Events).Score;
        }

        (double low, double high) = (Beyond(ties.Reverse()), Beyond(ties));
        (low, high) = low < high ? (low, high) : (ties[^1].Score, ties[0].Score);
        return Enumerable.Range(0, Steps + 1).Select(step => double.Lerp(low, high, step / (double)Steps));
    }

    private sealed class RankingPass : Pass<Ranking>
    {
        public override Ranking Start(Layout layout) => new();

        public override void Add(Block block, Ranking reply)
        {
            ReadOnlySpan<double> values = block.Dense[0].Span,
                trials = block.TrialsOrOnes;
            for (int i = 0; i < values.Length; i++)
            {
                reply.Add(values[i], double.IsFinite(values[i]) ? trials[i] : 0, 0);
            }
        }

        public override void Finish(Ranking reply, Execution execution) => reply.SortRuns(execution);
    }
}
