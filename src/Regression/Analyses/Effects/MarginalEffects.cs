namespace VectorEngine.Regression.Analyses.Effects;

/// <summary>Finds each predictor's average effect on the probability.</summary>
internal static class MarginalEffects
{
    // Each level takes a pass over the rows.
    private const int MostLevels = 100;

    public static Section<IReadOnlyList<MarginalEffect>?> Of(Fitted fitted)
    {
        if (!fitted.Solution.Converged)
        {
            return new(null, ["There are no marginal effects, since the fit did not converge."]);
        }

        var rows = new Counterfactuals(fitted);
        int[] aliased = fitted.Coefficients.Inference.Aliased;
        MarginalEffect Describe(string term, Average effect, bool isAtLimit = false)
        {
            // An effect that only aliased columns carry is not 0, but unknown.
            bool isKnown =
                double.IsFinite(effect.Value)
                && (
                    aliased.Length == 0 || effect.Value != 0 || Array.TrueForAll(aliased, j => effect.Gradient[j] == 0)
                );
            return new()
            {
                Term = term,
                Estimate = isKnown ? effect.Value + 0.0 : null,
                StdError = isKnown && !isAtLimit ? rows.StdErrorOf(effect) : null,
            };
        }

        List<MarginalEffect> effects = [];
        foreach (Lever lever in rows.Levers.Where(lever => !(lever.Levels?.Count > MostLevels)))
        {
            if (lever.Levels is not { } levels)
            {
                effects.Add(Describe(lever.Name, rows.SlopeIn(lever)));
                continue;
            }

            Average reference = rows.ProbabilityAt(lever, 0);
            for (int level = 1; level < levels.Count; level++)
            {
                (double value, double[] gradient, double certain) = rows.ProbabilityAt(lever, level);
                effects.Add(
                    Describe(
                        $"{lever.Name}[{levels.NameOf(level)}]",
                        new(value - reference.Value, Vectors.Plus(gradient, -1, reference.Gradient)),
                        certain != reference.Certain
                    )
                );
            }
        }

        string[] large =
        [
            .. rows.Levers.Where(lever => lever.Levels?.Count > MostLevels).Select(lever => Show.Quoted(lever.Name)),
        ];
        string?[] warnings =
        [
            large.Length == 0
                ? null
                : $"Marginal effects leave out the factors of more than {MostLevels} levels: {Show.List(large)}.",
            aliased.Length == 0
                ? null
                : "Marginal effects take the aliased coefficients as 0, "
                    + "so those of their terms depend on which were dropped.",
        ];
        return new(effects, [.. warnings.OfType<string>()]);
    }
}
