namespace VectorEngine.Regression.Estimating;

/// <summary>What Firth's method, penalties and principal components warn of.</summary>
internal static class MethodAdvice
{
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

    /// <summary>A warning for each column that a penalised fit cannot move, or one for all if they are many.</summary>
    public static IReadOnlyList<string> Constant(IReadOnlyList<int> columns, ModelTerms terms)
    {
        string Name(int k) => Show.Printable(terms.ColumnNames[columns[k]]);
        return columns.Count <= MostWarningsOfAKind
            ? [.. columns.Select((_, k) => $"{Name(k)} is constant, so its coefficient stays 0.")]
            :
            [
                $"{Show.Count(columns.Count)} columns are constant, so their coefficients stay 0: "
                    + $"{Show.List(columns.Count, Name)}.",
            ];
    }
}
