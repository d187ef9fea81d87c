namespace VectorEngine.Regression;

/// <summary>What a fit tells its user in plain words: what is wrong, and what to do next.</summary>
internal static class Advice
{
    public const string Boundary =
        "The likelihood is greatest on the boundary, where some fitted probability is 0 or 1, "
        + "so there is no interior maximum and there are no standard errors. "
        + "The estimates lie just inside the boundary. Merge sparse levels, or fit a logistic or multinomial model.";

    private static string Undecided(Family family) =>
        "Floating point cannot decide whether the classes overlap: some rows lie within rounding of a separating "
        + "boundary. "
        + $"Do not trust the estimates. For finite ones either way, use {FiniteMethods(family)}.";

    /// <summary>Firth's method is only for the logit.</summary>
    private static string FiniteMethods(Family family) =>
        $"{(family.Link is null || family.IsLogistic ? "Firth's method (FitOptions.Firth) or " : "")}a penalty "
        + "(FitOptions.Penalty)";

    private const string Stalled =
        "The fit did not converge, and the estimates are only where it stopped. "
        + "Look for extreme values and nearly dependent terms.";

    // More than a screen of them would hide the other warnings.
    private const int MostWarningsOfAKind = 20;

    public static string TiedComponents(int count, int below, int above) =>
        $"Component {count} is tied with the next: they explain the same variance, so which is kept is arbitrary, "
        + "and so are the estimates. "
        + $"Take {(below > 0 ? $"{below} or " : "")}{above} components (FitOptions.Components), or use a ridge.";

    public static string SeveralMaxima(IEnumerable<string> terms) =>
        "Firth's penalised likelihood has more than one maximum. The estimates are at the highest found, "
        + $"but another is nearly as high and differs in {Show.List(terms.Select(Show.Printable))}. "
        + "The data says little about those terms: trust their profile intervals (FitOptions.Profile), "
        + "not their standard errors.";

    public static IEnumerable<string> Warnings(
        Frame frame,
        Estimate estimate,
        string[] ofData,
        Inference inference,
        Separation? separation
    )
    {
        if (separation is { Kind: not SeparationKind.None })
        {
            yield return separation.Message;
        }
        else if (!estimate.Solution.Converged && !estimate.Warnings.Contains(Boundary))
        {
            yield return Stalled;
        }

        foreach (string warning in estimate.Warnings.Concat(ofData))
        {
            yield return warning;
        }

        if (estimate.Solution.HasSingularInformation)
        {
            yield return "There are no standard errors: some estimate rests on rows that are fitted as 0 or 1, "
                + "which have no expected information. Look for extreme values, or use the logit link.";
        }

        if (WithoutErrors(frame, estimate.Solution, inference) is { Length: > 0 } untested)
        {
            yield return $"The levels of {Show.List(untested.Select(term => Show.Quoted(term.Label)))} have no "
                + "standard errors, which would take too long to find for so many. Other terms' errors allow for them.";
        }

        if (inference.Aliased is { Length: > 0 } aliased)
        {
            string Equation(int k) =>
                Show.Printable($"{frame.Terms.ColumnNames[aliased[k]]} = {inference.Relations[k]}");
            yield return $"Dropped {Show.Count(aliased.Length, "aliased term")}, which the others determine: "
                + $"{Some(aliased.Length, Equation, 5)}.";
        }
    }

    /// <summary>A warning for each column that a penalised fit cannot move, or one for all if they are many.</summary>
    public static IReadOnlyList<string> Constant(IReadOnlyList<int> columns, ModelTerms terms)
    {
        string Name(int k) => Show.Printable(terms.ColumnNames[columns[k]]);
        return columns.Count <= MostWarningsOfAKind
            ? [.. columns.Select((_, k) => $"{Name(k)} is constant, so its coefficient stays 0.")]
            :
            [
                $"{Show.Count(columns.Count)} columns are constant, so their coefficients stay 0: "
                    + $"{Some(columns.Count, Name)}.",
            ];
    }

    public static string Counts(IEnumerable<KeyValuePair<string, long>> byColumn) =>
        Show.List(
            byColumn.OrderByDescending(c => c.Value).Select(c => $"{Show.Count(c.Value)} in {Show.Quoted(c.Key)}")
        );

    /// <summary>What an aliased column equals.</summary>
    public static string Relation(Alias alias, ModelTerms terms)
    {
        bool IsConstant(int k) => alias.Columns[k] == 0 && terms.HasIntercept;
        int[] others = [.. Enumerable.Range(0, alias.Columns.Length - 1).OrderBy(IsConstant)];
        string Part(int k)
        {
            string size = Numbers.Significant(Math.Abs(alias.Weights[k]), 6),
                sign = alias.Weights[k] > 0 ? " - " : " + ";
            string name = terms.ColumnNames[alias.Columns[k]];
            return sign
                + (
                    IsConstant(k) ? size
                    : size == "1" ? name
                    : $"{size} * {name}"
                );
        }

        string sum =
            string.Concat(others.Take(12).Select(Part))
            + (others.Length > 12 ? $" and {Show.Count(others.Length - 12)} more" : "");
        return others.Length == 0 ? "0" : (sum[1] == '-' ? "-" : "") + sum[3..];
    }

    public static Separation? Separation(Frame frame, Estimate estimate, CoefficientList coefficients)
    {
        Solution solution = estimate.Solution;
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
        string terms = Some(open.Count, k => $"{Show.Printable(open[k].Label)} ({Limit(open[k])})");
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

    public static string Limit(Coefficient coefficient) =>
        coefficient.Divergence switch
        {
            > 0 => "+Inf",
            < 0 => "-Inf",
            _ => "undetermined",
        };

    /// <summary>The first of so many items, without making the others.</summary>
    public static string Some(int count, Func<int, string> item, int most = 8) =>
        string.Join(", ", Enumerable.Range(0, Math.Min(count, most)).Select(item))
        + (count > most ? $" and {Show.Count(count - most)} more" : "");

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

    /// <summary>The large factors that have estimates and no standard errors, in a fit that was to find them.</summary>
    private static Term[] WithoutErrors(Frame frame, Solution solution, Inference inference)
    {
        bool HasEstimate(int column) =>
            solution.Unidentified?[column] != true && Array.BinarySearch(inference.Aliased, column) < 0;
        bool Lacks(Term term) =>
            term.IsLarge
            && !inference.StdErrors.AsSpan(term.FirstColumn, term.Columns).ContainsAnyExcept(0)
            && Enumerable.Range(term.FirstColumn, term.Columns).Any(HasEstimate);
        return inference.StdErrors is null ? [] : [.. frame.Terms.Factors.Where(Lacks)];
    }

    private static string RemedyForLevels(bool binary) =>
        binary
            ? "Merge rare levels, or give every level a finite estimate with a ridge "
                + "(FitOptions.Penalty, with Penalty.Alpha 0)."
            : "Merge or drop rare levels or classes.";
}
