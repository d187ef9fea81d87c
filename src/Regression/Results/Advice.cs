namespace VectorEngine.Regression;

/// <summary>What a fit tells its user in plain words: what is wrong, and what to do next.</summary>
internal static class Advice
{
    public const string Boundary =
        "The likelihood is greatest on the boundary, where some fitted probability is 0 or 1, so there is no interior maximum and there are no standard errors. "
        + "The estimates lie just inside the boundary. Merge sparse levels, or fit a logistic or multinomial model.";

    private const string Undecided =
        "Floating point cannot decide whether the classes overlap: some rows lie within rounding of a separating boundary. "
        + "Do not trust the estimates. Firth's method (FitOptions.Firth) or a penalty (FitOptions.Penalty) gives finite ones either way.";

    private const string Stalled = "The fit did not converge, and the estimates are only where it stopped. Look for extreme values and nearly dependent terms.";

    public static string SeveralMaxima(IEnumerable<string> terms) =>
        $"Firth's penalised likelihood has more than one maximum. The estimates are at the highest found, but another is nearly as high and differs in {Show.List(terms.Select(Show.Printable))}. "
        + "The data says little about those terms: trust their profile intervals (FitOptions.Profile), not their standard errors.";

    public static IEnumerable<string> Warnings(Frame frame, Estimate estimate, Coefficient[] coefficients, Separation? separation)
    {
        if (separation is { Kind: not SeparationKind.None })
        {
            yield return separation.Message;
        }
        else if (!estimate.Solution.Converged && !estimate.Warnings.Contains(Boundary))
        {
            yield return Stalled;
        }

        foreach (string warning in estimate.Warnings)
        {
            yield return warning;
        }

        if (frame.Totals.Dropped > 0)
        {
            yield return $"Dropped {Show.Count(frame.Totals.Dropped, "row")} with missing values: {Counts(frame.MissingByColumn)}.";
        }

        foreach (Predictor single in frame.Terms.Predictors.Where(p => p.Levels?.Count == 1))
        {
            yield return $"{Show.Quoted(single.Variable.Label)} has only one level, {Show.Quoted(single.Levels!.Names[0])}, so it cannot tell rows apart.";
        }

        foreach (Predictor factor in frame.Terms.Predictors.Where(p => p.Levels?.Kind == ColumnKind.Text))
        {
            if (factor.Levels!.LookAlikes() is { } alike)
            {
                yield return $"{Show.Quoted(factor.Variable.Label)} has levels that are spelt nearly alike, and they were kept apart: {Show.List(alike.Select(Show.Quoted))}.";
            }
        }

        if (coefficients.Where(c => c.Aliased).DistinctBy(c => c.Term).ToArray() is { Length: > 0 } aliased)
        {
            yield return $"Dropped {Show.Count(aliased.Length, "aliased term")}, which the others determine: {Show.List(aliased.Select(c => Show.Printable($"{c.Term} = {c.Relation}")), 5)}.";
        }
    }

    public static string Counts(IEnumerable<KeyValuePair<string, long>> byColumn) =>
        Show.List(byColumn.OrderByDescending(c => c.Value).Select(c => $"{Show.Count(c.Value)} in {Show.Quoted(c.Key)}"));

    /// <summary>What an aliased column equals.</summary>
    public static string Relation(Alias alias, ModelTerms terms)
    {
        int[] others = [.. Enumerable.Range(0, alias.Column).Where(k => alias.Relation[k] != 0).OrderBy(k => k == 0 && terms.HasIntercept)];
        string Part(int k)
        {
            string size = Numbers.Significant(Math.Abs(alias.Relation[k]), 6), sign = alias.Relation[k] > 0 ? " - " : " + ";
            return sign + (k == 0 && terms.HasIntercept ? size : size == "1" ? terms.ColumnNames[k] : $"{size} * {terms.ColumnNames[k]}");
        }

        string sum = string.Concat(others.Take(12).Select(Part)) + (others.Length > 12 ? $" and {Show.Count(others.Length - 12)} more" : "");
        return others.Length == 0 ? "0" : (sum[1] == '-' ? "-" : "") + sum[3..];
    }

    public static Separation? Separation(Frame frame, Estimate estimate, ParameterNames names, Coefficient[] coefficients)
    {
        Solution solution = estimate.Solution;
        if (solution.Separation is not { } separator)
        {
            string saturated = solution.SaturatedRows is > 0 and long count
                ? $" {Show.Count(count, "row")} {(count == 1 ? "has" : "have")} a fitted probability of 0 or 1 to working precision, which is harmless here."
                : "";
            return solution.Verdict switch
            {
                Verdict.Overlap => new() { Kind = SeparationKind.None, Rows = 0, SaturatedRows = solution.SaturatedRows, Message = "Overlap is proved, so the estimates are finite and unique." + saturated },
                Verdict.Undecided => new() { Message = Undecided },
                _ => null,
            };
        }

        Coefficient[] open = Array.FindAll(coefficients, c => c.Divergence is not null);
        string terms = Show.List(open.Select(c => $"{Show.Printable(c.Label)} ({Limit(c)})"));
        long rows = separator.Rows.Count;
        bool complete = solution.Verdict == Verdict.Complete, binary = estimate.Kind == ModelKind.Logistic;
        string finding = complete
            ? $"Complete separation: the terms predict all {Show.Count(rows, "row")} perfectly, so no estimate is finite."
            : $"Quasi-complete separation: the terms {(binary ? "predict" : "rule out a class for")} {Show.Count(rows, "row")}{(binary ? " perfectly" : "")}, the first being "
                + $"{frame.Table.Origins.Describe(separator.Rows.Ascending().First())}. There is no finite estimate for {terms}."
                + (coefficients.Any(c => c.Estimate is not null) ? $" The other estimates {(binary ? "come from the remaining rows" : "are at their limits")}." : "");
        string remedy = binary
            ? "Check whether a term leaks the outcome; merge or drop rare levels; or get finite estimates with Firth's method (FitOptions.Firth) or a penalty (FitOptions.Penalty)."
            : "Check whether a term leaks the outcome, and merge or drop rare levels or classes.";
        return new Separation
        {
            Kind = complete ? SeparationKind.Complete : SeparationKind.QuasiComplete,
            Rows = rows,
            Terms = [.. open.Select(c => c.Term).Distinct()],
            Direction = [.. names.Shown.Select(i => separator.Direction[i] + 0.0)],
            Message = $"{finding} The model can still classify. {remedy}",
            Separated = separator.Rows,
        };
    }

    public static string Limit(Coefficient coefficient) => coefficient.Divergence switch { > 0 => "+Inf", < 0 => "-Inf", _ => "undetermined" };

    public static string Conditioning(double kx, double? kw, bool onlyWithIntercept) => (kx > 30, kw > 30 && kw / kx > 5) switch
    {
        (false, false) => kw is null ? "There is no sign of collinearity." : "There is no sign of collinearity or of near-separation.",
        (true, false) when onlyWithIntercept => "There is collinearity (kx > 30), but no VIF is above 10: it comes from terms that lie far from zero for their spread. "
            + "It blurs the intercept rather than the slopes, and centring those terms removes it.",
        (true, false) => "The terms are collinear (kx > 30): predictions hold, but single coefficients are poorly told apart. "
            + "Centre or drop terms with a high VIF, or use ridge (FitOptions.Penalty with Penalty.Alpha 0) or FitOptions.Components.",
        (false, true) => "The data is nearly separated (rwx > 5 and kw > 30), though the terms are not collinear: the estimates rest on few rows, and Wald tests mislead. Try FitOptions.Firth.",
        _ => "The terms are collinear (kx > 30), and the data is also nearly separated (rwx > 5 and kw > 30). Drop terms with a high VIF, and try FitOptions.Firth or a penalty (FitOptions.Penalty).",
    };
}
