namespace VectorEngine.Regression.Evaluating;

/// <summary>A threshold, and the shares of events and of others at or above it.</summary>
internal sealed record OperatingPoint(double Threshold, double Events, double Others);

/// <summary>What a report draws, in a number of points that does not grow with the rows.</summary>
/// <param name="Operating">From the highest probability down.</param>
/// <param name="Histogram">
/// For equal steps of the score, each class's share. The end steps take in all that lies beyond them.
/// </param>
/// <param name="Predictor">The data and the fitted curve, for a model of one column of numbers.</param>
internal sealed record Curves(OperatingPoint[] Operating, Tie[] Histogram, double Step, PredictorCurve? Predictor)
{
    private const int Points = 200,
        Bins = 30;

    public static Curves Of(Ranking ranking, Func<double, double> probability, PredictorCurve? predictor)
    {
        List<OperatingPoint> operating = [];
        double events = 0,
            others = 0,
            total = ranking.Events + ranking.Others,
            low = double.NaN,
            high = double.NaN;
        (double Score, double Events, double Others) last = default;
        OperatingPoint Last() => new(probability(last.Score), last.Events, last.Others);
        foreach (Tie tie in ranking.Descending())
        {
            // A few outliers must not squeeze the histogram into one bar.
            high =
                double.IsFinite(tie.Score) && (double.IsNaN(high) || events + others <= 0.001 * total)
                    ? tie.Score
                    : high;
            low =
                double.IsFinite(tie.Score) && (double.IsNaN(low) || events + others < 0.999 * total) ? tie.Score : low;
            (events, others) = (events + tie.Events, others + tie.Others);
            last = (
                tie.Score,
                events / Math.Max(ranking.Events, double.Epsilon),
                others / Math.Max(ranking.Others, double.Epsilon)
            );
            if (
                operating.Count == 0
                || last.Events + last.Others - operating[^1].Events - operating[^1].Others >= 2.0 / Points
            )
            {
                operating.Add(Last());
            }
        }

        (low, high) =
            high - low is > 1e-9 and < 1e100 ? (low, high)
            : Math.Abs(low) < 1e9 ? (low - 1, low + 1)
            : (-1, 1);
        double step = (high - low) / Bins;
        Tie[] bins = [.. Enumerable.Range(0, Bins).Select(bin => new Tie(low + (bin * step), 0, 0))];
        foreach (Tie tie in ranking.Descending())
        {
            ref Tie bin = ref bins[(int)Math.Clamp((tie.Score - low) / step, 0, Bins - 1)];
            bin = bin with
            {
                Events = bin.Events + (tie.Events / Math.Max(events, double.Epsilon)),
                Others = bin.Others + (tie.Others / Math.Max(others, double.Epsilon)),
            };
        }

        return new Curves([.. operating, Last()], bins, step, predictor);
    }
}

/// <summary>A single predictor's observed rates, in groups of like values, and the model's curve across them.</summary>
internal sealed record PredictorCurve(string Column, Tie[] Observed, (double X, double Probability)[] Fitted)
{
    private const int Groups = 40,
        Points = 120;

    public static PredictorCurve Of(ScoringPlan plan, Ranking byValue)
    {
        List<Tie> groups = [];
        double size = (byValue.Events + byValue.Others) / Groups;
        bool few = !byValue.Descending().Skip(Groups).Any();
        foreach (Tie tie in byValue.Descending().Where(tie => Math.Abs(tie.Score) < 1e100))
        {
            if (few || groups.Count == 0 || groups[^1].Total >= size)
            {
                groups.Add(tie);
                continue;
            }

            Tie open = groups[^1];
            groups[^1] = new Tie(
                open.Score + ((tie.Score - open.Score) * tie.Total / (open.Total + tie.Total)),
                open.Events + tie.Events,
                open.Others + tie.Others
            );
        }

        RowScorer scorer = new(plan, null, null, new());
        IEnumerable<double> across = Enumerable
            .Range(0, groups.Count > 0 ? Points + 1 : 0)
            .Select(i => groups[^1].Score + ((groups[0].Score - groups[^1].Score) * i / Points));
        return new PredictorCurve(plan.Inputs.Names[0], [.. groups], [.. across.Select(x => (x, scorer.Score([x])))]);
    }
}
