using static VectorEngine.Regression.Basics.Numbers;

namespace VectorEngine.Regression.Evaluating;

/// <summary>An evaluation as tables for people.</summary>
internal static class EvaluationText
{
    // The limits that credit scoring goes by.
    private const double ModerateShift = 0.1,
        LargeShift = 0.25;

    public static string Of(Evaluation evaluation) =>
        string.Join(
            '\n',
            new[]
            {
                Measures(evaluation),
                Confusion(evaluation),
                Deciles(evaluation),
                Stability(evaluation),
            }.OfType<Grid>()
        );

    public static Grid Measures(Evaluation e) =>
        Grid.Of(
            (
                "Rows",
                Show.Count(e.Rows)
                    + (e.Observations == e.Rows ? "" : $", weighing {Count(e.Observations)}")
                    + (e.RowsDropped == 0 ? "" : $"; {Show.Count(e.RowsDropped)} left out")
            ),
            (
                "Events",
                e.ObservedEvents is null
                    ? ""
                    : $"{Count(e.ObservedEvents)} observed, {Count(e.ExpectedEvents)} expected"
            ),
            ("AUC", Fixed(e.Auc, 4) + AucInterval(e, 4)),
            ("KS", Fixed(e.Ks, 4)),
            ("PSI", e.Psi is double psi ? $"{Fixed(psi, 4)} ({Shift(psi)})" : ""),
            ("Log-loss", e.LogLoss is null ? "infinite" : Fixed(e.LogLoss, 4)),
            ("Brier score", Fixed(e.Brier, 4)),
            ("Threshold", Significant(e.Threshold)),
            ("Accuracy", Fixed(e.Accuracy, 4)),
            ("Precision", Fixed(e.Precision, 4)),
            ("Recall", Fixed(e.Recall, 4))
        );

    public static string AucInterval(Evaluation e, int digits) =>
        e.AucLow is null ? "" : $" (95% interval {Fixed(e.AucLow, digits)} to {Fixed(e.AucHigh, digits)})";

    public static string Shift(double psi) =>
        psi < ModerateShift ? "little shift from the baseline"
        : psi < LargeShift ? "a moderate shift from the baseline"
        : "a large shift from the baseline";

    public static Grid? Stability(Evaluation e) =>
        e.PsiBins.Count == 0
            ? null
            : Grid.Of(
                e.PsiBins,
                ("Probability", bin => bin.Above is null ? "the rest" : $"above {Significant(bin.Above, 4)}"),
                ("Baseline share", bin => Fixed(bin.BaselineShare, 4)),
                ("Share", bin => Fixed(bin.Share, 4)),
                ("PSI", bin => Fixed(bin.Psi, 4))
            );

    public static Grid Confusion(Evaluation e) =>
        new(
            ["Observed", .. e.Classes.Select(name => $"Predicted {name}")],
            [.. e.Classes.Zip(e.ConfusionMatrix, (name, row) => (string[])[name, .. row.Select(count => Count(count))])]
        );

    public static Grid? Deciles(Evaluation e) =>
        e.Deciles.Count == 0
            ? null
            : Grid.Of(
                e.Deciles.Index(),
                ("Decile", d => Count(d.Index + 1)),
                ("Observations", d => Count(d.Item.Observations)),
                ("Events", d => Fixed(d.Item.ObservedEvents, 1)),
                ("Expected", d => Fixed(d.Item.ExpectedEvents, 1)),
                ("Observed rate", d => Fixed(d.Item.ObservedEvents / d.Item.Observations, 4)),
                ("Mean probability", d => Fixed(d.Item.ExpectedEvents / d.Item.Observations, 4)),
                ("Lift", d => Fixed(d.Item.Lift, 2)),
                ("Cumulative recall", d => Fixed(d.Item.CumulativeRecall, 3))
            );
}
