namespace VectorEngine.Tests;

public class ValidationTests
{
    [Theory]
    [InlineData("x1 + x2", LinkFunction.Logit, null)]
    [InlineData("ns(x1, 2) + I(scale(x2)^2) + woe(x3)", LinkFunction.Probit, null)]
    [InlineData("x1 + x2 + x3", LinkFunction.Logit, SelectionDirection.Both)]
    public void With_a_fold_for_each_row_the_figures_are_those_of_refitting_without_each(
        string terms,
        LinkFunction link,
        SelectionDirection? select
    )
    {
        const int Rows = 60;
        (double[] y, double[][] x) = Data.Logistic(Rows, 3, seed: 4);
        using Table table = Data.Of(y, x);
        var options = new FitOptions { Link = link, Select = select };
        double[] p =
        [
            .. Enumerable
                .Range(0, Rows)
                .Select(row =>
                {
                    using Table others = table.Take(
                        Enumerable.Range(0, Rows).Where(i => i != row).Select(i => (long)i)
                    );
                    return LogisticRegression.Fit(others, "y ~ " + terms, options).Model.Scores(table)[row];
                }),
        ];
        Validation validation = LogisticRegression
            .Fit(table, "y ~ " + terms, options with { Validate = Rows })
            .Validation;
        Close(
            p.Zip(y, (chance, outcome) => -Math.Log(outcome == 1 ? chance : 1 - chance)).Average(),
            validation.LogLoss,
            1e-6
        );
        Close(
            p.Where((_, i) => y[i] == 1)
                .SelectMany(one => p.Where((_, i) => y[i] == 0).Select(other => one > other ? 1.0 : 0))
                .Average(),
            validation.Auc
        );
    }

    [Theory]
    [InlineData("y ~ woe(lump(shop, 3))", false)]
    [InlineData("y ~ woe(shop) + cut(x, 4)", true)]
    public void What_is_learnt_from_noise_earns_nothing(string formula, bool choosesLambda)
    {
        var random = new Random(1);
        using Table table = Data.Rows(
            "y,x,shop "
                + string.Join(
                    ' ',
                    Enumerable.Range(0, 3000).Select(_ => $"{random.Next(2)},{random.Next(100)},s{random.Next(600)}")
                )
        );
        LogisticFit fit = LogisticRegression.Fit(
            table,
            formula,
            new() { Validate = 5, Penalty = choosesLambda ? new() { Folds = 5 } : null }
        );
        Assert.InRange(fit.Validation.Auc.Value, 0.45, 0.55);
        Assert.True(choosesLambda || fit.Model.Evaluate(table).Auc > 0.7);
    }

    [Fact]
    public void A_cluster_stays_in_one_fold()
    {
        // Each person's outcome is in all ten of their rows, so only a fold that has seen them could know it.
        using Table table = Data.Rows(
            "y,person " + string.Join(' ', Enumerable.Range(0, 2000).Select(i => $"{i % 2},p{i % 200}"))
        );
        var options = new FitOptions { Validate = 4 };
        Assert.Equal(1, LogisticRegression.Fit(table, "y ~ woe(person)", options).Validation.Auc);
        Assert.InRange(
            LogisticRegression
                .Fit(table, "y ~ woe(person)", options with { ClusterBy = "person" })
                .Validation.Auc.Value,
            0.3,
            0.6
        );
    }

    [Fact]
    public void Grouped_rows_are_dealt_out_and_the_seed_and_not_the_threads_decides_how()
    {
        DataSource telephone = DataFiles.Open(Data.Example("telephone.csv"));
        LogisticFit fit = LogisticRegression.Fit(
            telephone,
            "adopters ~ college + moved",
            new() { Trials = "households", Validate = 5 }
        );
        Close(fit.Model.Evaluate(telephone).LogLoss, fit.Validation.LogLoss, 1e-4);
        Assert.Equal(fit.Validation, ModelFileTests.Load(ModelFileTests.Save(fit.Model)).Fit.Validation);

        (double[] y, double[][] x) = Data.Logistic(30_000, 3);
        Validation Of(int threads, int seed) =>
            Data.Fit(
                y,
                x,
                new()
                {
                    Validate = 3,
                    Threads = threads,
                    ValidationSeed = seed,
                }
            ).Validation;
        Assert.Equal(Of(1, 1), Of(3, 1));
        Assert.NotEqual(Of(1, 1), Of(1, 2));
    }

    [Fact]
    public void Several_classes_have_a_log_loss_alone()
    {
        using Table loans = Data.Loans();
        LogisticFit fit = LogisticRegression.Fit(
            loans,
            "grade ~ age + duration",
            new() { Model = ModelKind.Multinomial, Validate = 5 }
        );
        Assert.Null(fit.Validation.Auc);
        Assert.InRange(fit.Validation.LogLoss - fit.Model.Evaluate(loans).LogLoss.Value, 1e-4, 0.03);
    }

    [Fact]
    public void An_outcome_that_the_other_folds_rule_out_is_counted_and_a_lone_class_is_refused()
    {
        const string Rows = "y,g 0,a 1,a 0,a 1,a 0,b 0,b 0,b 1,b";
        LogisticFit fit = Data.Fit(Rows, "y ~ g", new() { Validate = 8 });
        Close(((4 * Math.Log(3)) + (3 * Math.Log(1.5)) + Math.Log(10)) / 8, fit.Validation.LogLoss, 1e-7);
        Assert.Contains("1 in 10", Assert.Single(fit.Warnings), StringComparison.Ordinal);
        Refused(
            () => Data.Fit("y,x 0,1 0,2 1,2 0,3", "y ~ x", new() { Validate = 2 }),
            "FitOptions.Validate",
            "all the rows of a class"
        );
        Refused(() => Data.Fit(Rows, "y ~ g", new() { Validate = 1 }), "from 2 to 1000");
    }

    [Fact]
    public void Folds_that_start_from_the_whole_fit_end_where_plain_Newton_does()
    {
        (double[] y, double[][] x) = Data.Logistic(250_000, 3);
        Validation Of(bool shortcuts) => Data.Fit(y, x, new() { Validate = 3, Shortcuts = shortcuts }).Validation;
        (Validation plain, Validation quick) = (Of(false), Of(true));
        Close([plain.LogLoss, plain.Auc.Value], [quick.LogLoss, quick.Auc.Value], 1e-8);
    }
}
