using System.Text.Json.Nodes;

namespace VectorEngine.Tests;

/// <summary>What AgreementWithRTests does not show of the probit and the complementary log-log.</summary>
public class LinkTests
{
    private const string Rates = "y,g 1,a 0,a 0,a 0,a 1,b 1,b 1,b 0,b 0,b";

    public static TheoryData<LinkFunction> Links => [LinkFunction.Probit, LinkFunction.ComplementaryLogLog];

    [Theory]
    [MemberData(nameof(Links))]
    public void A_model_is_saved_scored_and_evaluated_with_its_link(LinkFunction link)
    {
        using Table table = Data.Rows(Rates);
        using var folder = new Folder();
        LogisticFit fit = LogisticRegression.Fit(table, "y ~ g", new() { Link = link });
        fit.Model.Save(folder["m.json"]);
        LogisticModel model = LogisticModel.Load(folder["m.json"]);
        Assert.Equal((ModelKind.Logistic, link, null), (model.Fit.Kind, model.Fit.Link, model.Fit["g[b]"].OddsRatio));
        Close([0.25, 0.6], model.Scores(table)[3..5], 1e-9);
        Close(0.6, model.ForRows().Score([], ["b"]), 1e-9);
        Close(-fit.LogLikelihood / 9, model.Evaluate(table).LogLoss, 1e-9);
        Assert.StartsWith(
            link == LinkFunction.Probit ? "Probit regression" : "Complementary log-log regression",
            model.Fit.ToString(),
            StringComparison.Ordinal
        );

        // A reader of version 1 knows only the logit.
        Assert.Equal(2, (int)JsonNode.Parse(File.ReadAllText(folder["m.json"]))["version"]);
    }

    [Theory]
    [InlineData("v2-probit.json", 0.252998278889, LinkFunction.Probit)]
    [InlineData("v2-cloglog.json", 0.253645873311, LinkFunction.ComplementaryLogLog)]
    public void A_saved_model_scores_as_R_predicts(string file, double probability, LinkFunction link)
    {
        LogisticModel model = LogisticModel.Load(Data.Fixture(file));
        Assert.Equal(link, model.Fit.Link);
        Close(probability, model.ForRows(["college", "moved"]).Score([1, 1]), 1e-6);
    }

    [Fact]
    public void Far_rows_keep_their_probability_and_their_loss()
    {
        // The predictor is −x.
        LogisticModel model = Data.Fit(
            "y,n,x 841344746,1000000000,-1 1,2,0",
            "y ~ x - 1",
            new() { Link = LinkFunction.Probit, Trials = "n" }
        ).Model;
        using Table far = Data.Rows("y,x 1,30 1,100");
        Close(4.906713927148187e-198, model.Scores(far)[0], 1e-5, 0);
        Assert.Equal(model.Scores(far)[0], model.ForRows().Score([30]));
        Close((454.3212439563432 + 5005.524208694205) / 2, model.Evaluate(far).LogLoss, 1e-8);
    }

    [Theory]
    [MemberData(nameof(Links))]
    public void The_verdict_is_the_logits(LinkFunction link)
    {
        for (int seed = 0; seed < 150; seed++)
        {
            var random = new Random(seed);
            int rows = random.Next(6, 60);
            double[][] x =
            [
                .. random
                    .Columns(rows, random.Next(1, 5))
                    .Select(column => Array.ConvertAll(column, v => seed % 2 == 0 ? Math.Round(v) : Math.Exp(v))),
            ];
            double[] y = random.Outcomes(rows, i => 3 * (x[0][i] - 1));
            (y[0], y[1]) = (0, 1);
            SolverOptions Guess(SolverOptions solver) =>
                seed % 3 == 0 ? solver with { LeastColumnsToGuess = 1 } : solver;
            LogisticFit logit = Data.Fit(y, x),
                fit = Data.Fit(y, x, new() { Link = link, Tuning = Guess });
            Assert.True(
                (logit.Status, logit.Separation.Kind) == (fit.Status, fit.Separation.Kind),
                $"seed {seed}: {fit}"
            );
            Assert.Equal(logit.Separation.ListRows(), fit.Separation.ListRows());
            Assert.Equal(
                logit.Coefficients.Select(c => c.StdError is null),
                fit.Coefficients.Select(c => c.StdError is null)
            );
            Assert.DoesNotContain("Firth", fit.Separation.Message, StringComparison.Ordinal);
        }
    }

    [Theory]
    [InlineData(LinkFunction.Probit, 0.1)]
    [InlineData(LinkFunction.Probit, 0.9)]
    [InlineData(LinkFunction.Probit, 1.5)]
    [InlineData(LinkFunction.ComplementaryLogLog, 0.1)]
    [InlineData(LinkFunction.ComplementaryLogLog, 0.9)]
    [InlineData(LinkFunction.ComplementaryLogLog, 1.5)]
    public void Shortcuts_and_threads_do_not_change_the_fit_on_skewed_columns(LinkFunction link, double skew)
    {
        const int Rows = 200_000;
        var random = new Random(4);
        double[][] x =
        [
            random.Normals(Rows),
            [.. random.Normals(Rows).Select(v => Math.Exp(skew * v))],
            .. random.Columns(Rows, 14),
        ];
        double[] y = random.Outcomes(Rows, i => x[0][i] + Math.Log(x[1][i]));
        var options = new FitOptions { Link = link };
        LogisticFit fit = Data.Fit(y, x, options);
        Assert.Equal(FitStatus.Converged, fit.Status);
        SameFit(Data.Fit(y, x, options with { Shortcuts = false }), fit);
        SameJson(fit, Data.Fit(y, x, options with { Threads = 1 }), 0);
    }

    [Theory]
    [MemberData(nameof(Links))]
    public void Sparse_and_implicit_curvature_give_the_dense_fit(LinkFunction link)
    {
        using Table loans = Data.Loans();
        void Same(FitOptions options, Func<SolverOptions, SolverOptions> tuning, double tolerance) =>
            SameJson(
                LogisticRegression.Fit(loans, "default ~ age + purpose + housing", options),
                LogisticRegression.Fit(loans, "default ~ age + purpose + housing", options with { Tuning = tuning }),
                tolerance
            );
        var plain = new FitOptions { Link = link, Diagnostics = true };
        Same(plain with { Profile = true }, SparseTests.Sparse, 1e-6);
        Same(plain with { Covariance = Covariance.Robust }, SparseTests.Sparse, 1e-7);
        Same(
            plain with
            {
                Penalty = new() { Lambda = 0.01, Alpha = 0.5 },
            },
            SparseTests.Sparse,
            1e-5
        );
        Same(
            plain with
            {
                Penalty = new() { Lambda = 0.01, Alpha = 0 },
            },
            LargePenaltyTests.Implicit,
            1e-5
        );
    }

    [Theory]
    [MemberData(nameof(Links))]
    public void All_the_components_give_the_plain_fit_and_folds_use_the_link(LinkFunction link)
    {
        (double[] y, double[][] x) = Data.Logistic(2000, 3);
        LogisticFit plain = Data.Fit(y, x, new() { Link = link });
        SameFit(plain, Data.Fit(y, x, new() { Link = link, Components = 3 }));
        Close(
            plain.Deviance / 2000,
            Data.Fit(
                    y,
                    x,
                    new()
                    {
                        Link = link,
                        Penalty = new() { Folds = 5 },
                    }
                )
                .Penalty.CrossValidation[^1]
                .Deviance,
            0.01
        );
    }

    [Theory]
    [InlineData(LinkFunction.Probit, 30)]
    [InlineData(LinkFunction.ComplementaryLogLog, 30)]
    [InlineData(LinkFunction.ComplementaryLogLog, 400)]
    public void A_wide_offset_that_a_term_undoes_is_undone(LinkFunction link, double width)
    {
        (double[] y, double[][] x) = Data.Logistic(500, 2);
        LogisticFit plain = Data.Fit(y, x, new() { Link = link });
        LogisticFit fit = Data.Fit(
            y,
            [.. x, Array.ConvertAll(x[0], v => width * v)],
            new() { Link = link, Offset = "x3" }
        );
        Assert.Equal(FitStatus.Converged, fit.Status);
        Close(plain["x1"].Estimate - width, fit["x1"].Estimate, 1e-8);
    }

    [Fact]
    public void What_has_no_other_link_refuses_it_by_name()
    {
        var probit = new FitOptions { Link = LinkFunction.Probit };
        Refused(() => Data.Fit(Rates, "y ~ g", probit with { Firth = true }), "probit link", "Firth");
        Refused(() => Data.Fit(Rates, "y ~ g", probit with { Model = ModelKind.Ordinal }), "probit link", "ordinal");
        Refused(
            () => Data.Fit(Rates, "y ~ g", probit with { Model = ModelKind.Multinomial }),
            "probit link",
            "multinomial"
        );
        Refused(() => Data.Fit(Rates, "y ~ g", new() { Link = (LinkFunction)9 }), "enum");
    }
}
