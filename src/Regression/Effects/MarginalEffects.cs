namespace VectorEngine.Regression;

/// <summary>A predictor's effect on the probability of the event, averaged over the observations.</summary>
public sealed record MarginalEffect
{
    /// <summary>A number, such as <c>age</c>, or a level, such as <c>purpose[car]</c>.</summary>
    public string Term { get; init; } = "";

    /// <summary>
    /// For a number, the mean slope through every term that holds it. For a level, the mean change from the reference
    /// level. Null if the data does not determine it.
    /// </summary>
    public double? Estimate { get; init; }

    /// <summary>By the delta method; null if the fit has no covariance, or the level is separated.</summary>
    public double? StdError { get; init; }
}

/// <summary>Finds them.</summary>
internal static class MarginalEffects
{
    // Each level takes a pass over the rows.
    private const int MostLevels = 100;

    public static LogisticFit Add(LogisticFit fit, Counterfactuals rows)
    {
        if (!rows.Solution.Converged)
        {
            return fit with
            {
                Warnings = [.. fit.Warnings, "There are no marginal effects, since the fit did not converge."],
            };
        }

        int[] aliased = [.. Enumerable.Range(0, rows.Frame.Columns).Where(j => fit.Coefficients[j].Aliased)];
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
                StdError = isKnown && !isAtLimit ? StdErrorOf(effect, fit, rows.Execution) : null,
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
        return fit with { MarginalEffects = effects, Warnings = [.. fit.Warnings, .. warnings.OfType<string>()] };
    }

    /// <summary>Null if there is no covariance, or the rows that overlap do not determine the average.</summary>
    public static double? StdErrorOf(Average average, LogisticFit fit, Execution execution)
    {
        if (fit.Uncertainty is not { } covariance || !double.IsFinite(Kernel.SumAbs(average.Gradient)))
        {
            return null;
        }

        double[] along = [.. average.Gradient.Zip(covariance.Unseen ?? [], (x, y) => x * y)];
        return FitCovariance.Cancels(Kernel.Sum(along), Kernel.SumAbs(along))
            ? Distributions.Finite(covariance.StdError(average.Gradient, execution))
            : null;
    }
}
