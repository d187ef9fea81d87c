using static VectorEngine.Regression.Basics.Numbers;

namespace VectorEngine.Regression.Results;

/// <summary>A fit as tables for people.</summary>
internal static class FitText
{
    public static string Of(LogisticFit fit)
    {
        (Grid coefficients, Grid? large, string? note) = Coefficients(fit);
        string[] parts =
        [
            $"{Title(fit)}: {Show.Printable(fit.Formula)}\n{Overview(fit)}",
            SelectionText.Path(fit.Selection)?.ToString() ?? "",
            coefficients.ToString(),
            large is null ? "" : large + Wrap(note!),
            Factors(fit)?.ToString() ?? "",
            SelectionText.Tests(fit.TermTests)?.ToString() ?? "",
            Contrasts(fit)?.ToString() ?? "",
            Margins(fit)?.ToString() ?? "",
            Statistics(fit).ToString(),
            string.Concat(fit.Verdicts.Select(Wrap)),
        ];
        return string.Join('\n', parts.Where(part => part.Length > 0));
    }

    public static string Title(LogisticFit fit) =>
        fit switch
        {
            { Firth: true } => "Firth's logistic regression",
            { Penalty.Alpha: var alpha } => $"{(alpha == 1 ? "Lasso" : alpha == 0 ? "Ridge" : "Elastic-net")} "
                + $"{fit.Family.Title.ToLowerInvariant()}",
            { Components: not null } => $"Principal-components {fit.Family.Title.ToLowerInvariant()}",
            _ => fit.Family.Title,
        };

    public static Grid Overview(LogisticFit fit) =>
        Grid.Of(
            (
                "Status",
                fit.Status switch
                {
                    FitStatus.Converged => $"converged in {Show.Count(fit.Iterations, "iteration")} ({fit.Backend})",
                    FitStatus.Separated => "SEPARATED: not every estimate is finite",
                    _ => "NOT CONVERGED",
                }
            ),
            fit.Trials is not null ? ("Events", $"{fit.Response} out of {fit.Trials}{EventCount(fit)}")
                : fit.Classes.Count == 2 ? ("Event", $"{fit.Response} = {fit.Classes[1]}{EventCount(fit)}")
                : (
                    "Classes",
                    string.Join(
                        fit.Family.IsOrdered ? " < " : ", ",
                        fit.Classes.Select(
                            (name, k) => HasCounts(fit) ? $"{name} ({Count(fit.ClassCounts![k])})" : name
                        )
                    )
                ),
            ("Where", fit.Where ?? ""),
            (
                "Rows",
                Show.Count(fit.Rows)
                    + (fit.Observations == fit.Rows ? "" : $", weighing {Count(fit.Observations)}")
                    + (fit.RowsDropped == 0 ? "" : $"; {Show.Count(fit.RowsDropped)} dropped for missing values")
            ),
            (
                "Weights",
                fit.WeightType switch
                {
                    WeightType.Frequency => "frequencies: a row of weight k counts as k rows",
                    WeightType.Sampling => "sampling weights, scaled to add up to the rows",
                    _ => "",
                }
            ),
            (
                "Penalty",
                fit.Penalty is not { } penalty
                    ? ""
                    : $"lambda {Significant(penalty.Lambda)}, alpha {Significant(penalty.Alpha)}"
                        + (
                            penalty.Folds is int folds
                                ? $", by {Count(folds)}-fold cross-validation (within one standard error: "
                                    + $"{Significant(penalty.LambdaOneStdError)})"
                                : ""
                        )
            ),
            ("Selection", SelectionText.Overview(fit.Selection)),
            (
                "Components",
                fit.Components is { } components
                    ? $"{Count(components.Count)}, with {Fixed(100 * components.VarianceExplained, 1)}% of the variance"
                    : ""
            ),
            (
                "Errors",
                fit.Clusters is { } clusters
                    ? $"clustered by {clusters.Column}, in {Show.Count(clusters.Count, "cluster")}"
                : fit.Covariance == Covariance.Robust ? "robust (HC0)"
                : ""
            )
        );

    /// <summary>The coefficients; and if large factors are cut short there, a table of those with a note on it.</summary>
    public static (Grid Rows, Grid? Large, string? Note) Coefficients(LogisticFit fit)
    {
        var shown = LargeFactors.Of(fit);
        return (Coefficients(fit, shown), shown.Table, shown.Note);
    }

    private static Grid Coefficients(LogisticFit fit, LargeFactors shown) =>
        Grid.Of(
            shown.Rows,
            ("Term", c => c.Label),
            ("Estimate", EstimateOf),
            ("Std. error", c => Significant(c.StdError)),
            ("z", c => Fixed(c.Z, 2)),
            ("p", c => P(c.P)),
            ("Odds ratio", c => Significant(c.OddsRatio, 4)),
            ("OR 2.5%", c => Significant(c.OddsRatioLow, 4)),
            ("OR 97.5%", c => Significant(c.OddsRatioHigh, 4)),
            ("Least squares", c => Significant(c.LeastSquares)),
            ("Profile p", c => P(c.Profile?.P)),
            ProfileLimit(fit, "2.5%", profile => profile.Low, double.NegativeInfinity),
            ProfileLimit(fit, "97.5%", profile => profile.High, double.PositiveInfinity),
            ("VIF", c => c.Vif < 1e4 ? Fixed(c.Vif, 2) : Significant(c.Vif, 3))
        );

    /// <summary>Odds ratios where the model has them. A divergent coefficient's missing limit is infinite.</summary>
    private static (string, Func<Coefficient, string>) ProfileLimit(
        LogisticFit fit,
        string level,
        Func<ProfileTest, double?> limit,
        double unbounded
    )
    {
        bool odds = fit.HasOddsRatios;
        string Cell(Coefficient c) =>
            c.Profile is null ? ""
            : limit(c.Profile) is double end ? (odds ? OddsRatio(end) : Significant(end))
            : c.Divergence is null ? ""
            : unbounded > 0 ? "+Inf"
            : odds ? "0"
            : "-Inf";
        return (odds ? $"Profile OR {level}" : $"Profile {level}", Cell);
    }

    private static string EstimateOf(Coefficient c) =>
        c.Aliased ? "aliased"
        : c.Divergence is not null ? c.Limit
        : Significant(c.Estimate);

    public static Grid? Factors(LogisticFit fit) =>
        !fit.Factors.Any(f => f.Wald is not null || f.Gvif is not null)
            ? null
            : Grid.Of(
                fit.Factors,
                ("Factor", f => f.Term),
                ("Wald chi-square", f => Fixed(f.Wald?.ChiSquare, 3)),
                ("df", f => Count(f.Wald?.Df)),
                ("p", f => P(f.Wald?.P)),
                ("GVIF", f => Significant(f.Gvif, 3)),
                ("GVIF^(1/2df)", f => Significant(f.GvifAdjusted, 3))
            );

    public static Grid? Contrasts(LogisticFit fit) =>
        fit.Contrasts is not { Each.Count: > 0 } tests
            ? null
            : Grid.Of(
                tests.Each,
                ("Contrast", c => c.Term),
                ("Estimate", c => Significant(c.Estimate)),
                ("Std. error", c => Significant(c.StdError)),
                ("z", c => Fixed(c.Z, 2)),
                ("p", c => P(c.P)),
                ("2.5%", c => Significant(c.Low, 4)),
                ("97.5%", c => Significant(c.High, 4))
            );

    public static Grid? Margins(LogisticFit fit) =>
        fit.MarginalEffects is not { Count: > 0 } effects
            ? null
            : Grid.Of(
                effects,
                ("Effect on the probability", e => e.Term),
                ("Average", e => e.Estimate is null ? "none" : Significant(e.Estimate)),
                ("Std. error", e => Significant(e.StdError)),
                ("2.5%", e => Significant(e.Estimate - (Distributions.Z95 * e.StdError), 4)),
                ("97.5%", e => Significant(e.Estimate + (Distributions.Z95 * e.StdError), 4))
            );

    public static Grid Statistics(LogisticFit fit)
    {
        GoodnessOfFit? goodness = fit.GoodnessOfFit;
        return Grid.Of(
            (
                "Contrasts together",
                fit.Contrasts is { Each.Count: > 1 } all
                    ? all.Joint is null
                        ? "cannot be tested"
                        : Test(all.Joint)
                    : ""
            ),
            ("Log-likelihood", Fixed(fit.LogLikelihood, 3)),
            ("Deviance", Fixed(fit.Deviance, 3) + (fit.ResidualDf is null ? "" : $" on {Count(fit.ResidualDf)} df")),
            ("Null deviance", Fixed(fit.NullDeviance, 3)),
            ("AIC", Fixed(fit.Aic, 3)),
            ("BIC", Fixed(fit.Bic, 3)),
            ("Likelihood ratio", fit.LikelihoodRatio is { } ratio ? Test(ratio) : ""),
            ("McFadden's R2", Fixed(goodness?.McFaddenR2, 4)),
            (
                "Pearson, by pattern",
                goodness?.Pearson is null ? "" : Test(goodness.Pearson, goodness.Df, goodness.PearsonP)
            ),
            (
                "Deviance, by pattern",
                goodness?.Deviance is null ? "" : Test(goodness.Deviance, goodness.Df, goodness.DevianceP)
            ),
            ("Hosmer-Lemeshow", goodness?.HosmerLemeshow is { } test ? Test(test) : ""),
            (
                "Out of fold",
                fit.Validation is not { } held
                    ? ""
                    : (held.Auc is null ? "" : $"AUC {Fixed(held.Auc, 4)}, KS {Fixed(held.Ks, 4)}, ")
                        + $"log-loss {Fixed(held.LogLoss, 4)} ({Show.Count(held.Folds, "fold")})"
            ),
            ("Condition kx", Explained(fit.Conditioning?.Kx, "of the design; above 30, some columns nearly coincide")),
            ("Condition kw", Explained(fit.Conditioning?.Kw, "the same, with the rows weighted by the fit")),
            ("Ratio rwx", Explained(fit.Conditioning?.Rwx, "kw / kx; above 5, the data may be nearly separated"))
        );
    }

    private static bool HasCounts(LogisticFit fit) => fit.ClassCounts?.Count == fit.Classes.Count;

    private static string EventCount(LogisticFit fit) =>
        fit.ClassCounts is [double others, double events]
            ? $", in {Count(events)} of {Count(events + others)} ({Significant(100 * events / (events + others), 3)}%)"
            : "";

    private static string OddsRatio(double log) =>
        double.IsFinite(Math.Exp(log)) ? Significant(Math.Exp(log), 4) : ">1e+308";

    private static string Explained(double? value, string meaning) =>
        value is null ? "" : $"{Significant(value, 3)} ({meaning})";

    public static string Wrap(string paragraph)
    {
        int cut = paragraph.Length <= 100 ? -1 : paragraph.LastIndexOf(' ', 100);
        return cut <= 0 ? paragraph + "\n" : $"{paragraph[..cut]}\n{Wrap(paragraph[(cut + 1)..])}";
    }
}
