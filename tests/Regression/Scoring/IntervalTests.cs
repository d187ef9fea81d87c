using System.Text.Json;
using System.Text.Json.Nodes;
using static VectorEngine.Tests.RInference;

namespace VectorEngine.Tests;

public class IntervalTests
{
    [Theory]
    [InlineData("logit", LoanFormula, null)]
    [InlineData("weighted", "default ~ age + housing", "rate")]
    [InlineData("far", "default ~ I(age + 100000) + I((age + 100000)^2)", null)]
    public void Intervals_are_Rs_from_a_fit_and_from_its_file(string name, string formula, string? weights) =>
        Assert.All(new[] { SparseTests.Dense, SparseTests.Sparse }, tuning =>
        {
            LogisticModel model = LogisticRegression
                .Fit(
                    Loans,
                    formula,
                    new()
                    {
                        Weights = weights,
                        Offset = weights,
                        Tuning = tuning,
                    }
                )
                .Model;
            Close(R($"{name} intervals"), model.Bounds(Loans, 8), 1e-7);
            Assert.Equal(model.Bounds(Loans), model.Reloaded().Bounds(Loans));
            Assert.Equal(ModelFileTests.Save(model), ModelFileTests.Save(model.Reloaded()));
        });

    [Theory]
    [InlineData(Covariance.Model)]
    [InlineData(Covariance.Robust)]
    public void The_sparse_kind_gives_the_dense_kinds_intervals(Covariance covariance)
    {
        for (int seed = 0; seed < 2 * CovarianceTests.Formulas.Length; seed++)
        {
            using Table table = SparseTests.Rows(seed);
            double[] Bounds(Func<SolverOptions, SolverOptions> tuning) =>
                LogisticRegression
                    .Fit(
                        table,
                        $"y ~ {CovarianceTests.Formulas[seed / 2]}",
                        new() { Covariance = covariance, Tuning = tuning }
                    )
                    .Model.Reloaded()
                    .Bounds(DataSource.From(table));
            Close(Bounds(SparseTests.Dense), Bounds(SparseTests.Sparse), 1e-5, 1e-9);
        }
    }

    [Fact]
    public void A_row_without_a_score_or_a_finite_estimate_has_no_interval()
    {
        // Levels c and v each have one class only, and no row has both.
        LogisticModel model = Data.Fit("y,g,h 0,a,u 1,a,u 1,a,u 0,b,u 1,b,u 0,c,u 1,a,v", "y ~ g + h").Model.Reloaded();
        ScoredSource scores = model.Score(Data.Source("g,h\nb,u\nc,u\nc,v\n,u\nnew,u\n"), new() { Interval = 0.95 });
        double low = 1 / (1 + Math.Exp(1.959963984540054 * Math.Sqrt(2)));
        Close(
            [low, double.NaN, double.NaN, double.NaN, double.NaN],
            scores.Numbers(name => name == "probability_low"),
            1e-7
        );
        Assert.Contains(scores.Summary.Warnings, warning =>
            warning.StartsWith("2 rows got a score but no interval", StringComparison.Ordinal)
        );
    }

    [Fact]
    public void A_large_factor_is_saved_with_a_few_numbers_for_each_level_and_its_sandwich_is_not()
    {
        const int Levels = 3000,
            Rows = 20 * Levels;
        (double[] y, double[][] x) = Data.Logistic(Rows, 1);
        using Table table = new(
            ("y", Column.Wrap(y)),
            ("x", Column.Wrap(x[0])),
            ("g", Column.Wrap(y.Select((_, i) => i % Levels).ToArray()))
        );
        LogisticFit fit = LogisticRegression.Fit(table, "y ~ x + factor(g)");
        Assert.InRange(fit.Uncertainty.Stored.Root.Length, 1, 30 * Levels);
        Contrast t = fit.TestContrasts(["(Intercept) + 2 * x + factor(g)[7]"]).Each[0];
        using Table row = Data.Rows("x,g 2,7");
        double[] bounds = fit
            .Model.Reloaded()
            .Score(DataSource.From(row), new() { Interval = 0.95 })
            .Numbers(name => name.Length > "probability".Length);
        Close([t.Low.Value, t.High.Value], bounds.Select(p => Math.Log(p / (1 - p))));

        LogisticModel robust = LogisticRegression
            .Fit(table, "y ~ x + factor(g)", new() { Covariance = Covariance.Robust })
            .Model.Reloaded();
        Refused(() => robust.Bounds(DataSource.From(row)), "1,000,000", "Refit");
        Close(fit.Model.Scores(row), robust.Scores(row));
    }

    /// <summary>The fit of <see cref="LoanFormula"/>. Never regenerate it.</summary>
    [Fact]
    public void A_version_1_file_may_hold_a_covariance()
    {
        Close(R("logit intervals"), LogisticModel.Load(Data.Fixture("v1-covariance.json")).Bounds(Loans, 8), 1e-7);

        // The first release knows no other version, and no other kind of covariance.
        JsonNode file = JsonNode.Parse(
            ModelFileTests.Save(LogisticRegression.Fit(Loans, LoanFormula, new() { ClusterBy = "id" }).Model)
        );
        Assert.Equal((1, "robust"), ((int)file["version"], (string)file["fit"]["covariance"]));
    }

    [Theory]
    [InlineData("root", "\"AAAA\"")]
    [InlineData("root", "\"/////w==\"")]
    [InlineData("root", "\"not base64\"")]
    [InlineData("length", "2")]
    [InlineData("length", "-1")]
    [InlineData("length", "2000000000")]
    [InlineData("unseen", "[1]")]
    public void A_damaged_covariance_is_refused(string field, string value)
    {
        JsonNode file = JsonNode.Parse(File.ReadAllText(Data.Fixture("v1-covariance.json")));
        file["covariance"][field] = JsonNode.Parse(value);
        file["checksum"] = ModelChecksum.Of(JsonElement.Parse(file.ToJsonString()));
        Refused(() => ModelFileTests.Load(file.ToJsonString()).Bounds(Loans), "covariance", "damaged");
    }

    [Fact]
    public void A_model_that_can_give_none_says_why()
    {
        Refused(() => LogisticModel.Load(Data.Fixture("v1-logistic.json")).Bounds(Loans), "no covariance", "Refit");
        Refused(() => LogisticModel.Load(Data.Fixture("v1-lasso.json")).Bounds(Loans), "penalty");
        Refused(() => LogisticModel.Load(Data.Fixture("v1-ordinal.json")).Bounds(Loans), "ordinal model");
        LogisticModel model = LogisticRegression.Fit(Loans, LoanFormula).Model;
        Assert.All([0, 1, 95, double.NaN], level =>
            Refused(() => model.Score(Loans, new() { Interval = level }), "between 0 and 1")
        );
    }
}
