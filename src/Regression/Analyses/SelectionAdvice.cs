namespace VectorEngine.Regression.Analyses;

/// <summary>What to know before relying on a fit's selection or its term tests.</summary>
internal static class SelectionAdvice
{
    public const string Optimism =
        "The terms were chosen on these same rows, so the p-values are optimistic, the intervals are too narrow, "
        + "and the estimates tend to be too large. Judge the model on other rows.";

    public static IEnumerable<string> Warnings(
        Fitted fitted,
        Selection? selection,
        TermTest[]? tests,
        FitOptions options
    )
    {
        Frame frame = fitted.Frame;

        static string Names(IEnumerable<string> terms) => Show.List(terms.Select(Show.Quoted));
        if (selection is not null)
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

        if (tests is { Length: > 0 } && fitted.Status == FitStatus.Separated)
        {
            yield return "On separated data the term tests compare limits of the likelihood, "
                + "and their p-values are rough.";
        }

        if (options.WeightType == WeightType.Sampling && (selection is not null || tests is not null))
        {
            yield return "Selection and term tests go by the likelihood, with weights that add up to the rows. "
                + "They do not allow for the variance that unequal weights add, and so favour larger models.";
        }
        else if (options.IsRobust && tests is not null)
        {
            yield return "The term tests go by the likelihood, "
                + "so unlike the standard errors they assume the model is right.";
        }
    }
}
