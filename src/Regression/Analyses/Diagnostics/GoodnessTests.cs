namespace VectorEngine.Regression.Analyses.Diagnostics;

/// <summary>Tests whether a model describes its data.</summary>
internal static class GoodnessTests
{
    public static Section<GoodnessOfFit> Of(Fitted fitted, double? nullDeviance)
    {
        (Frame frame, bool isLinear) = (fitted.Frame, !fitted.Frame.Family.IsBounded);
        Equations equations = frame.EquationsOf(fitted.Solution);
        double best = -2 * frame.Summary.Saturated;
        Patterns? patterns = fitted.IsTestable || isLinear ? Patterns.Of(frame, equations, fitted.Execution) : null;
        int df = (patterns?.Count * (frame.Classes.Count - 1)) - fitted.Solution.Rank ?? 0;
        (double Pearson, double Deviance)? statistics = fitted.IsTestable && df > 0 ? patterns!.Statistics() : null;
        (double? pearson, double? deviance) = (
            Distributions.Finite(statistics?.Pearson),
            Distributions.Finite(statistics?.Deviance)
        );
        var goodness = new GoodnessOfFit
        {
            Pearson = pearson,
            PearsonP = Distributions.ChiSquareTail(pearson, df),
            Deviance = deviance,
            DevianceP = Distributions.ChiSquareTail(deviance, df),
            Df = statistics is null ? null : df,
            Patterns = patterns?.Count,
            EmptyCells = patterns?.EmptyCells,
            HosmerLemeshow =
                fitted.IsTestable && frame.Classes.Count == 2
                    ? HosmerLemeshow.Test(frame, equations, fitted.Execution)
                    : null,
            McFaddenR2 = Distributions.Finite(1 - ((fitted.Deviance + best) / (nullDeviance + best))),
        };
        return new(
            goodness,
            isLinear && patterns is { EmptyCells: > 0 and int empty }
                ?
                [
                    $"{Show.Count(empty, "cell")} of the table of patterns by classes "
                        + $"{(empty == 1 ? "is" : "are")} empty: {patterns.DescribeEmpty(frame)}.",
                ]
                : []
        );
    }
}
