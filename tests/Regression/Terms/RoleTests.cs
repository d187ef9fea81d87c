using System.Text.Json.Nodes;

namespace VectorEngine.Tests;

/// <summary>Responses and offsets that are written in the formula.</summary>
public class RoleTests
{
    private static DataSource Telephone => DataFiles.Open(Data.Example("telephone.csv"));

    private static DataSource Loans => DataFiles.Open(Data.Example("loans.csv"));

    [Theory]
    [InlineData("cbind(adopters, households - adopters)", null, 1)]
    [InlineData("cbind(adopters, others)", null, 2)]
    [InlineData("cbind(households - others, 2 * others / 2)", null, 2)]
    [InlineData("rate", "households", 2)]
    [InlineData("I(adopters/households)", "households", 2)]
    public void Every_way_to_count_events_gives_the_fit_and_the_evaluation_of_trials(
        string response,
        string? weights,
        int version
    )
    {
        DataSource data = Telephone
            .With("others", Expr.Col("households") - Expr.Col("adopters"))
            .With("rate", Expr.Col("adopters") / Expr.Col("households"));
        LogisticFit expected = LogisticRegression.Fit(
            data,
            "adopters ~ college + moved",
            new() { Trials = "households", Diagnostics = true }
        );
        LogisticFit fit = LogisticRegression.Fit(
            data,
            $"{response} ~ college + moved",
            new() { Weights = weights, Diagnostics = true }
        );
        SameJson(
            expected with
            {
                Formula = "",
                Response = "",
                Trials = "",
            },
            fit with
            {
                Formula = "",
                Response = "",
                Trials = "",
            },
            1e-10
        );
        string file = ModelFileTests.Save(fit.Model);
        Assert.Equal(version, (int)JsonNode.Parse(file)["version"]);
        SameJson(
            JsonNode.Parse(expected.Model.Evaluate(data).ToJson()),
            JsonNode.Parse(ModelFileTests.Load(file).Evaluate(data).ToJson()),
            1e-10
        );
    }

    [Fact]
    public void Rounded_shares_are_taken_as_they_are_with_a_warning()
    {
        LogisticFit fit = Data.Fit("p,n,x 0.33,3,0 0.5,10,1 0.67,3,1", "p ~ x", new() { Weights = "n" });
        Close(Math.Log(0.33 / 0.67), fit["(Intercept)"].Estimate);
        Assert.Contains("whole events", Assert.Single(fit.Warnings), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("I(amount > 4000)", "FALSE TRUE")]
    [InlineData("amount > 4000", "FALSE TRUE")]
    [InlineData("ifelse(amount > 4000, 1, 0)", "0 1")]
    [InlineData("ifelse(amount > 4000, 'large', 'fair')", "fair large")]
    [InlineData("cut(amount, c(0, 4000, 1e6))", "(0,4e+03] (4e+03,1e+06]")]
    [InlineData("relevel(ifelse(amount > 4000, 'large', 'small'), 'small')", "small large")]
    public void A_derived_response_is_fitted_saved_and_evaluated(string response, string classes)
    {
        LogisticFit expected = LogisticRegression.Fit(
            Loans.With("y", Expr.Col("amount") > 4000),
            "y ~ duration + housing"
        );
        LogisticFit fit = LogisticRegression.Fit(Loans.Select("amount", "duration", "housing"), $"{response} ~ .");
        SameFit(expected, fit);
        Assert.Equal(classes.Split(' '), fit.Classes);
        LogisticModel loaded = ModelFileTests.Load(ModelFileTests.Save(fit.Model));
        Close(fit.Deviance / 2000, loaded.Evaluate(Loans).LogLoss);
        Assert.Equal(["duration"], loaded.ForRows().NumberColumns);
    }

    [Fact]
    public void Bins_are_an_ordinal_response_in_their_own_order()
    {
        LogisticFit fit = LogisticRegression.Fit(
            Loans,
            "cut(age, c(5, 30, 45, 120)) ~ duration",
            new() { Model = ModelKind.Ordinal }
        );
        Assert.Equal(["(5,30]", "(30,45]", "(45,120]"], fit.Classes);
        Assert.DoesNotContain(fit.Warnings, warning => warning.Contains("order", StringComparison.Ordinal));
    }

    [Fact]
    public void A_row_whose_derived_response_is_missing_is_dropped_and_counted()
    {
        const string Rows = "d,x 1,1 20,2 ,3 30,1 2,2 40,3 3,4";
        LogisticFit fit = Data.Fit(Rows, "I(d > 15) ~ x");
        Assert.Equal((6, 1), (fit.Rows, fit.MissingByColumn["d"]));
        using Table table = Data.Rows(Rows);
        Assert.Equal(1, fit.Model.Evaluate(table).RowsDropped);
    }

    [Theory]
    [InlineData("age + offset(o)", null, 1)]
    [InlineData("offset(log(duration) + rate) + age", null, 2)]
    [InlineData("age + offset(log(duration)) + offset(rate)", null, 2)]
    [InlineData("age + offset(log(duration))", "rate", 2)]
    public void Offsets_add_up_and_are_scored_every_way(string terms, string? option, int version)
    {
        using Table table = Loans.With("o", Expr.Col("duration").Log() + Expr.Col("rate")).ToTable();
        LogisticFit expected = LogisticRegression.Fit(table, "default ~ age", new() { Offset = "o" });
        LogisticFit fit = LogisticRegression.Fit(table, $"default ~ {terms}", new() { Offset = option });
        SameFit(expected, fit);
        Close(expected.NullDeviance, fit.NullDeviance);
        string file = ModelFileTests.Save(fit.Model);
        LogisticModel loaded = ModelFileTests.Load(file);
        Assert.Equal(version, (int)JsonNode.Parse(file)["version"]);
        Close(expected.Model.Scores(table), loaded.Scores(table));
        Close(TermsAgainstRTests.OneByOne(expected.Model, table), TermsAgainstRTests.OneByOne(loaded, table));
    }

    [Fact]
    public void A_row_whose_offset_is_missing_or_not_defined_has_no_score()
    {
        LogisticModel model = LogisticRegression.Fit(Loans, "default ~ age + offset(log(duration))").Model;
        using Table table = Data.Rows("age,duration 30,0 30, 30,-1 30,6");
        double[] scores = new double[4];
        ScoreSummary summary = model.Score(table, scores);
        Assert.Equal([true, true, true, false], scores.Select(double.IsNaN));
        Assert.Equal((1, 2), (summary.MissingByColumn["duration"], summary.MissingByColumn["log(duration)"]));
    }

    [Fact]
    public void A_chosen_formula_keeps_its_offset() =>
        Assert.EndsWith(
            "offset(log(duration))",
            LogisticRegression
                .Fit(
                    Loans,
                    "default ~ offset(log(duration)) + age + rate",
                    new() { Select = SelectionDirection.Backward }
                )
                .Formula,
            StringComparison.Ordinal
        );

    [Fact]
    public void A_stored_model_with_derived_roles_gives_its_figures()
    {
        var model = LogisticModel.Load(Data.Fixture("v2-roles.json"));
        LogisticFit fit = LogisticRegression.Fit(Loans, model.Fit.Formula);
        using Table table = Data.Loans();
        Close(fit.Model.Scores(table), model.Scores(table));
        Close(fit.Model.Evaluate(table).LogLoss, model.Evaluate(table).LogLoss);
        model = LogisticModel.Load(Data.Fixture("v2-shares.json"));
        Close(10_524, model.Evaluate(Telephone).Observations);
        Close(1_628, model.Evaluate(Telephone).ObservedEvents);
    }

    [Theory]
    [InlineData("y ~ x:offset(n)", "added on its own")]
    [InlineData("y ~ x - offset(n)", "added on its own")]
    [InlineData("y ~ offset(g)", "'g' holds text")]
    [InlineData("y ~ offset(log(x))", "log(x) is not defined in row 1")]
    [InlineData("y ~ offset(poly(x, 2))", "one number")]
    [InlineData("y ~ cbind(x, n)", "whole response")]
    [InlineData("cbind(y) ~ x", "the events and the others")]
    [InlineData("cbind(n, y - n) ~ x", "more events than trials in row 1")]
    [InlineData("cbind(y, 0/x) ~ n", "not defined in row 1")]
    [InlineData("poly(x, 2) ~ n", "one number or one factor")]
    [InlineData("woe(g) ~ x", "only be in a term")]
    [InlineData("I(2 * y) ~ x", "'I(2 * y)' is 2 in row 2")]
    [InlineData("I(y/2) ~ x", "FitOptions.Weights")]
    [InlineData("1 ~ x", "uses no column")]
    public void What_has_no_meaning_is_refused(string formula, string words) =>
        Refused(() => Data.Fit("y,x,n,g 0,0,2,a 1,1,3,b 0,2,2,a 1,3,4,a", formula), words);

    [Fact]
    public void Shares_outside_0_to_1_and_roles_that_a_model_lacks_are_refused()
    {
        const string Rows = "p,n,x 0.5,2,0 1.5,2,1 0,2,2";
        Refused(() => Data.Fit(Rows, "p ~ x", new() { Weights = "n" }), "1.5 in row 2");
        Refused(() => Data.Fit(Rows, "cbind(x, n) ~ p", new() { Trials = "n" }), "FitOptions.Trials");
        Refused(() => Data.Fit(Rows, "cbind(x, n) ~ p", new() { Model = ModelKind.Ordinal }), "ordinal", "cbind()");
        Refused(
            () => Data.Fit(Rows, "x ~ offset(p)", new() { Model = ModelKind.Multinomial }),
            "multinomial",
            "offset()"
        );
    }
}
