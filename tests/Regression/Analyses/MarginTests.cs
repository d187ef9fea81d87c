using System.Globalization;

namespace VectorEngine.Tests;

public class MarginTests
{
    private static readonly FitOptions Margins = new() { Margins = true };

    [Fact]
    public void Effects_and_their_errors_are_Rs()
    {
        foreach (
            var answers in File.ReadLines(Data.Fixture("r-effects.tsv"))
                .Select(line => line.Split('\t'))
                .GroupBy(cells => (Terms: cells[0], Link: cells[1], Weighted: cells[2]))
        )
        {
            FitOptions options = Margins with
            {
                Link = (LinkFunction)Array.IndexOf(["logit", "probit", "cloglog"], answers.Key.Link),
                Weights = answers.Key.Weighted == "TRUE" ? "w" : null,
            };
            foreach (FitOptions way in new[] { options, options with { Tuning = SparseTests.Sparse } })
            {
                var effects = LogisticRegression
                    .Fit(TermsAgainstRTests.Training, "y ~ " + answers.Key.Terms, way)
                    .MarginalEffects.ToDictionary(effect => effect.Term);
                Assert.All(answers, cells =>
                    Close(
                        cells[4..].Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)),
                        [effects[cells[3]].Estimate.Value, effects[cells[3]].StdError.Value],
                        2e-6,
                        1e-10
                    )
                );
            }
        }
    }

    [Fact]
    public void Every_function_of_a_formula_has_a_slope()
    {
        const string Terms =
            "log2(amount) + floor(age/10) + I(age > 30) + cut(x, c(0, 1, 99)) + woe(h) + lump(shop, 30) + impute(x) + days(t) + poly(hour(t), 2) + ifelse(is.na(x) | !ok & k %in% c(1, 2), 0, pmax(age, 40))";
        LogisticFit fit = LogisticRegression.Fit(TermsAgainstRTests.Training, "y ~ " + Terms, Margins);
        Assert.Equal(
            [
                "amount",
                "floor(age/10)",
                "I(age > 30)",
                "cut(x, c(0, 1, 99))",
                "woe(h)",
                "lump(shop, 30)",
                "x",
                "t",
                "hour(t)",
                "age",
            ],
            fit.MarginalEffects.Select(effect => effect.Term.Split('[')[0]).Distinct()
        );
        Assert.All(fit.MarginalEffects, effect => Assert.True(effect.StdError > 0));
        MarginalEffect Of(string term) => fit.MarginalEffects.Single(effect => effect.Term == term);
        Close(fit["days(t)"].Estimate / fit["woe(h)"].Estimate, Of("t").Estimate / Of("woe(h)").Estimate);
    }

    [Fact]
    public void A_saturated_factor_has_the_difference_of_its_rates_even_where_a_level_is_separated()
    {
        LogisticFit fit = Data.Fit("y,n,g 10,50,a 30,60,b 0,40,c", "y ~ g", Margins with { Trials = "n" });
        Close([0.3, -0.2], fit.MarginalEffects.Select(effect => effect.Estimate.Value));
        Close(Math.Sqrt((0.16 / 50) + (0.25 / 60)), fit.MarginalEffects[0].StdError);
        Assert.Null(fit.MarginalEffects[1].StdError);
    }

    [Theory]
    [InlineData("y ~ x + leak", "leak")]
    [InlineData("y ~ x + I(2 * leak)", "leak")]
    [InlineData("y ~ x + twice", "twice")]
    public void What_the_data_does_not_determine_is_null(string formula, string term)
    {
        LogisticFit fit = Data.Fit("y,x,twice,leak 0,1,2,0 1,2,4,0 0,3,6,0 1,1,2,0 1,4,8,0 1,2,4,5", formula, Margins);
        Assert.Equal(
            [("x", true), (term, false)],
            fit.MarginalEffects.Select(effect => (effect.Term, effect.Estimate is not null && effect.StdError > 0))
        );
        Assert.Null(fit.MarginalEffects[1].Estimate);
    }

    [Fact]
    public void A_penalty_gives_no_errors_a_large_factor_no_effects_and_many_classes_are_refused()
    {
        string rows =
            "y,x,g " + string.Join(' ', Enumerable.Range(0, 1000).Select(i => $"{i / 101 % 2},{i % 7},g{i % 101}"));
        LogisticFit fit = Data.Fit(
            rows,
            "y ~ x + g",
            Margins with
            {
                Penalty = new() { Lambda = 0.01, Alpha = 0 },
            }
        );
        Assert.True(Assert.Single(fit.MarginalEffects) is { Term: "x", Estimate: not null, StdError: null });
        Assert.Contains(fit.Warnings, warning =>
            warning.Contains("more than 100 levels: 'g'", StringComparison.Ordinal)
        );
        Refused(
            () => Data.Fit(rows, "x ~ y", Margins with { Model = ModelKind.Ordinal }),
            "ordinal",
            "FitOptions.Margins"
        );
    }

    [Fact]
    public void A_curve_passes_through_the_mean_score_of_rows_that_all_have_its_value()
    {
        using Table loans = Data.Loans();
        LogisticFit fit = LogisticRegression.Fit(
            loans,
            "default ~ log(amount) * housing + I(amount > 3000) + offset(amount/20000)",
            new() { ForReport = true }
        );
        Assert.Equal(["amount", "housing", "I(amount > 3000)"], fit.EffectCurves.Select(curve => curve.Name));
        foreach (EffectPoint point in fit.EffectCurves[0].Points)
        {
            using Table changed = loans.With("amount", point.X).ToTable();
            Close(fit.Model.Scores(changed).Average(), point.Probability);
            Assert.True(point.Low < point.Probability && point.Probability < point.High);
        }
    }

    [Theory]
    [InlineData("0,1", "factor(g) + I(g * x)")]
    [InlineData("FALSE,TRUE", "g + I(g * x)")]
    public void A_factor_that_is_also_used_as_a_number_moves_in_both(string values, string terms)
    {
        string[] g = values.Split(',');
        string rows = $"y,n,x,g 10,50,1,{g[0]} 20,50,2,{g[0]} 30,60,1,{g[1]} 45,60,2,{g[1]}";
        LogisticFit fit = Data.Fit(rows, "y ~ x + " + terms, Margins with { Trials = "n" });

        // The model is saturated, and half of the trials have each x.
        Close(
            (0.5 - 0.2 + 0.75 - 0.4) / 2,
            fit.MarginalEffects.Single(effect => effect.Term.Contains('[')).Estimate,
            1e-7
        );
    }
}
