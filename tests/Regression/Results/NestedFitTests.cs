namespace VectorEngine.Tests;

public class NestedFitTests
{
    [Fact]
    public void The_test_is_Rs_anova_and_works_on_saved_models()
    {
        LogisticFit smaller = Fit("duration"),
            larger = Fit("duration * housing + rate + I(2 * rate)");
        using var file = new MemoryStream();
        smaller.Model.Save(file);
        file.Position = 0;
        foreach (LogisticFit first in new[] { smaller, LogisticModel.Load(file).Fit })
        {
            ChiSquareTest test = LogisticRegression.LikelihoodRatioTest(first, larger);
            Assert.Equal(5, test.Df);
            Close([22.596984985, 0.00040301234008], [test.ChiSquare, test.P], 1e-7);
        }
    }

    [Theory]
    [InlineData("1", "duration", 1)]
    [InlineData("rate", "factor(rate)", 2)]
    [InlineData("duration - 1", "duration", 1)]
    [InlineData("duration", "duration + housing - 1", 2)]
    [InlineData("duration", "duration:housing", 2)]
    [InlineData("housing:duration", "duration * housing", 2)]
    public void Nesting_goes_by_what_the_terms_span(string smaller, string larger, int df) =>
        Assert.Equal(df, LogisticRegression.LikelihoodRatioTest(Fit(smaller), Fit(larger)).Df);

    [Theory]
    [InlineData("rate", "duration + housing", "the smaller has 'rate'")]
    [InlineData("log(duration)", "duration + housing", "not nested")]
    [InlineData("duration", "duration:rate + housing", "not nested")]
    [InlineData("factor(rate)", "rate + purpose + duration", "not nested")]
    [InlineData("duration", "duration + rate + I(rate^2) - 1", "'(Intercept)'")]
    [InlineData("duration + rate", "duration", "Give the smaller first")]
    [InlineData("duration", "duration + I(2 * duration)", "no more parameters")]
    public void Fits_that_are_not_nested_are_refused(string smaller, string larger, string words) =>
        Refused(() => LogisticRegression.LikelihoodRatioTest(Fit(smaller), Fit(larger)), words);

    [Fact]
    public void Fits_by_other_methods_or_with_other_roles_are_refused()
    {
        (FitOptions Options, string Words)[] cases =
        [
            (new() { Firth = true }, "Firth"),
            (new() { Penalty = new() { Lambda = 0.01 } }, "penalty"),
            (new() { Components = 1 }, "components"),
            (new() { Weights = "rate" }, "their weights"),
            (new() { Offset = "rate" }, "their offset"),
            (new() { Model = ModelKind.Ordinal }, "cannot be nested"),
        ];
        Assert.All(cases, each =>
            Refused(
                () => LogisticRegression.LikelihoodRatioTest(Fit("duration"), Fit("duration + housing", each.Options)),
                each.Words
            )
        );
    }

    [Fact]
    public void Fits_on_other_rows_are_refused_even_with_the_same_outcomes()
    {
        (double[] y, double[][] x) = Data.Logistic(500, 2);
        LogisticFit smaller = Data.Fit(y, x, formula: "y ~ x1");
        Refused(
            () =>
                LogisticRegression.LikelihoodRatioTest(
                    smaller,
                    Data.Fit(
                        y,
                        [
                            [.. x[0].Select(v => v * 1.01)],
                            x[1],
                        ]
                    )
                ),
            "not on the same rows"
        );
        x[1][9] = double.NaN;
        Refused(() => LogisticRegression.LikelihoodRatioTest(smaller, Data.Fit(y, x)), "500", "499", "missing values");
    }

    private static LogisticFit Fit(string terms, FitOptions options = null)
    {
        using Table table = Data.Loans();
        return LogisticRegression.Fit(table, $"default ~ {terms}", options);
    }
}
