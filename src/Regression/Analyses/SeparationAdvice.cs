namespace VectorEngine.Regression.Analyses;

/// <summary>The verdict on separation in plain words: what was found, and what to do next.</summary>
internal static class SeparationAdvice
{
    public static Separation? Of(Fitted fitted)
    {
        (Frame frame, Solution solution, CoefficientList coefficients) = (
            fitted.Frame,
            fitted.Solution,
            fitted.Coefficients
        );
        if (solution.Separation is not { } separator)
        {
            string saturated = solution.SaturatedRows is > 0 and long count
                ? $" {Show.Count(count, "row")} {(count == 1 ? "has" : "have")} a fitted probability of 0 or 1 to "
                    + "working precision, which is harmless here."
                : "";
            return solution.Verdict switch
            {
                Verdict.Overlap => new()
                {
                    Kind = SeparationKind.None,
                    Rows = 0,
                    SaturatedRows = solution.SaturatedRows,
                    Message = "Overlap is proved, so the estimates are finite and unique." + saturated,
                },
                Verdict.Undecided => new() { Message = Undecided(frame.Family) },
                _ => null,
            };
        }

        IReadOnlyList<Coefficient> open = coefficients.Divergent;
        string terms = Show.List(open.Count, k => $"{Show.Printable(open[k].Label)} ({open[k].Limit})");
        long rows = separator.Rows.Count;
        bool complete = solution.Verdict == Verdict.Complete,
            binary = frame.Family.Link is not null;
        string finding = complete
            ? $"Complete separation: the terms predict all {Show.Count(rows, "row")} perfectly, "
                + "so no estimate is finite."
            : $"Quasi-complete separation: the terms {(binary ? "predict" : "rule out a class for")} "
                + $"{Show.Count(rows, "row")}{(binary ? " perfectly" : "")}, the first being "
                + $"{frame.Describe(separator.Rows.Ascending().First()).Values.Single()}. "
                + $"There is no finite estimate for {terms}."
                + (
                    coefficients.HasAnyEstimate
                        ? $" The other estimates {(binary ? "come from the remaining rows" : "are at their limits")}."
                        : ""
                );
        string? counts = OneClassLevels(frame, separator);
        string remedy =
            counts is not null ? counts + LostReference(frame, solution) + RemedyForLevels(binary)
            : frame.Columns > Limits.DesignColumns
                ? $"Check for a term that leaks the outcome. {RemedyForLevels(binary)}"
            : binary
                ? "Check whether a term leaks the outcome; merge or drop rare levels; or get finite estimates with "
                    + $"{FiniteMethods(frame.Family)}."
            : "Check whether a term leaks the outcome, and merge or drop rare levels or classes.";
        return new Separation
        {
            Kind = complete ? SeparationKind.Complete : SeparationKind.QuasiComplete,
            Rows = rows,
            Terms = coefficients.DivergentTerms,
            Direction = coefficients.Direction,
            Message = $"{finding} The model can still classify. {remedy}",
            Separated = separator.Rows,
        };
    }

    private static string Undecided(Family family) =>
        "Floating point cannot decide whether the classes overlap: some rows lie within rounding of a separating "
        + "boundary. "
        + $"Do not trust the estimates. For finite ones either way, use {FiniteMethods(family)}.";

    /// <summary>Firth's method is only for the logit.</summary>
    private static string FiniteMethods(Family family) =>
        $"{(family.Link is null || family.IsLogistic ? "Firth's method (FitOptions.Firth) or " : "")}a penalty "
        + "(FitOptions.Penalty)";

    /// <summary>How many levels of each factor have one class only; null unless a large factor has some.</summary>
    private static string? OneClassLevels(Frame frame, Separator separator)
    {
        Term[] factors =
        [
            .. frame.Terms.Terms.Where(term => term.Group >= 0 && separator.OneClassLevels?[term.Group] > 0),
        ];
        if (!Array.Exists(factors, term => term.IsLarge))
        {
            return null;
        }

        string Share(Term term) =>
            $"{Show.Count(separator.OneClassLevels![term.Group])} of the "
            + $"{Show.Count(term.Cells?.Keys.Length ?? frame.Terms.Layout.GroupWidths[term.Group])} "
            + $"{(term.Parts.Length > 1 ? "cells" : "levels")} of {Show.Quoted(term.Label)}";
        string lack =
            frame.Family.EquationsFor(frame.Classes.Count) > 1
                ? "Some class is absent from"
                : "There is one class only in";
        return $"{lack} {Show.List(factors.Select(Share))}"
            + (factors.Length > 1 ? ", counting those left so once the others' rows are set aside. " : ". ");
    }

    /// <summary>Says why a large factor has no finite estimate at all, if one has none.</summary>
    private static string LostReference(Frame frame, Solution solution)
    {
        bool IsLost(Term term) =>
            term is { IsLarge: true, Parts: [{ Contrast: true }] }
            && solution.Unidentified is { } open
            && !open.AsSpan(term.FirstColumn, term.Columns).Contains(false);
        if (solution.Verdict == Verdict.Complete || frame.Terms.Factors.FirstOrDefault(IsLost) is not { } lost)
        {
            return "";
        }

        return $"Each level of {Show.Quoted(lost.Label)} is measured against "
            + $"{Show.Quoted(frame.Terms.Predictors[lost.Parts[0].Predictor].Levels!.NameOf(0))}, so none has a finite "
            + "estimate while that lacks a class: make a common level the reference. ";
    }

    private static string RemedyForLevels(bool binary) =>
        binary
            ? "Merge rare levels, or give every level a finite estimate with a ridge "
                + "(FitOptions.Penalty, with Penalty.Alpha 0)."
            : "Merge or drop rare levels or classes.";
}
