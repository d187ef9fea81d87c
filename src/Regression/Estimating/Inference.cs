namespace VectorEngine.Regression.Estimating;

/// <summary>
/// What a fit knows of its parameters beyond their values, in a few arrays. A large model's file holds it.
/// </summary>
/// <param name="StdErrors">For each parameter, or 0 where it has none; null if none has.</param>
/// <param name="Aliased">The design's aliased columns, in ascending order.</param>
/// <param name="Relations">What each of those equals.</param>
/// <param name="Unidentified">The parameters with no finite estimate, in ascending order.</param>
/// <param name="Direction">For each parameter, its entry in the separating direction, if there is one.</param>
/// <param name="Vifs">For each of the design's columns, or 0 where it has none; null if none has.</param>
internal sealed record Inference(
    double[]? StdErrors,
    int[] Aliased,
    IReadOnlyList<string> Relations,
    int[] Unidentified,
    double[]? Direction,
    double[]? Vifs
)
{
    public static Inference Of(Solution solution, ModelTerms terms)
    {
        IReadOnlyList<Alias> aliases = solution.Basis?.Aliases ?? [];
        return new(
            solution.Covariance is { } covariance ? ErrorsOf(covariance, solution) : null,
            [.. aliases.Select(alias => alias.Column)],
            RelationsOf(aliases, terms),
            solution.Unidentified is { } open ? PlacesOf(open) : [],
            solution.Separation?.Direction,
            null
        );
    }

    private static ComputedList<string> RelationsOf(IReadOnlyList<Alias> aliases, ModelTerms terms) =>
        new(aliases.Count, k => Relation(aliases[k], terms));

    private static double[] ErrorsOf(ICovariance covariance, Solution solution)
    {
        double[] errors = new double[solution.Parameters.Length];
        for (int i = 0; i < errors.Length; i++)
        {
            errors[i] = covariance.StdError(i) is > 0 and < double.PositiveInfinity and double error ? error : 0;
        }

        return errors;
    }

    private static int[] PlacesOf(bool[] flags) => [.. Enumerable.Range(0, flags.Length).Where(i => flags[i])];

    /// <summary>What an aliased column equals.</summary>
    private static string Relation(Alias alias, ModelTerms terms)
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
}
