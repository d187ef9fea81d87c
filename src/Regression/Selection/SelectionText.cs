using static VectorEngine.Regression.Numbers;

namespace VectorEngine.Regression;

/// <summary>Selection and term tests, in tables and words for people.</summary>
internal static class SelectionText
{
    public const string Optimism =
        "The terms were chosen on these same rows, so the p-values are optimistic, the intervals are too narrow, "
        + "and the estimates tend to be too large. Judge the model on other rows.";

    public static string Name(Criterion criterion) => criterion == Criterion.Aic ? "AIC" : "BIC";

    public static string Overview(Selection? selection) =>
        selection is null
            ? ""
            : $"{Count(selection.Terms.Count)} of {Show.Count(selection.Candidates, "term")}, "
                + selection.Direction switch
                {
                    SelectionDirection.Forward => "forward",
                    SelectionDirection.Backward => "backward",
                    _ => "in both directions",
                }
                + $" by {Name(selection.Criterion)}";

    public static string Label(SelectionStep step) =>
        step.Action == SelectionAction.Start
            ? "start"
            : $"{(step.Action == SelectionAction.Add ? '+' : '-')} {step.Term}";

    public static Grid? Path(Selection? selection) =>
        selection is null
            ? null
            : Grid.Of(
                selection.Steps,
                ("Step", Label),
                ("df", step => Count(step.Df)),
                ("Deviance", step => Fixed(step.Deviance, 3)),
                (Name(selection.Criterion), step => Fixed(step.Criterion, 3))
            );

    public static Grid? Tests(IReadOnlyList<TermTest>? tests) =>
        tests is not { Count: > 0 }
            ? null
            : Grid.Of(
                tests,
                ("Without term", test => test.Term),
                ("LR chi-square", test => Fixed(test.ChiSquare, 3)),
                ("df", test => Count(test.Df)),
                ("p", test => P(test.P))
            );

    /// <summary>What to know before relying on a fit's selection or its term tests.</summary>
    public static IEnumerable<string> Warnings(LogisticFit fit, Frame frame, FitOptions options)
    {
        static string Names(IEnumerable<string> terms) => Show.List(terms.Select(Show.Quoted));
        if (fit.Selection is { } selection)
        {
            yield return Optimism;
            if (selection.Separating.Count > 0)
            {
                yield return $"Selection met terms that separate some rows: {Names(selection.Separating)}. Each was "
                    + "judged by the limit of its likelihood. Check for rare levels, "
                    + "and for a column that leaks the outcome.";
            }

            if (selection.NotConverged.Count > 0)
            {
                yield return "In selection, the fit did not converge on adding or dropping "
                    + $"{Names(selection.NotConverged)}. "
                    + "It was judged where it stopped, so a better model may have been missed.";
            }

            if (frame.MissingByColumn.Keys.Where(column => !frame.Reads(column)).ToArray() is [_, ..] unused)
            {
                yield return $"All candidates were judged on the same rows, so rows that lack {Names(unused)} are left "
                    + "out, although no chosen term needs it. Fit the chosen formula to use them.";
            }
        }

        if (fit.TermTests is { Count: > 0 } && fit.Status == FitStatus.Separated)
        {
            yield return "On separated data the term tests compare limits of the likelihood, "
                + "and their p-values are rough.";
        }

        if (options.WeightType == WeightType.Sampling && (fit.Selection is not null || fit.TermTests is not null))
        {
            yield return "Selection and term tests go by the likelihood, with weights that add up to the rows. "
                + "They do not allow for the variance that unequal weights add, and so favour larger models.";
        }
        else if (options.IsRobust && fit.TermTests is not null)
        {
            yield return "The term tests go by the likelihood, "
                + "so unlike the standard errors they assume the model is right.";
        }
    }
}
