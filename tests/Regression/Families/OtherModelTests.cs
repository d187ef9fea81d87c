namespace VectorEngine.Tests;

public class OtherModelTests
{
    private static readonly FitOptions Linear = new() { Model = ModelKind.LinearProbability, Diagnostics = true };

    [Theory]
    [InlineData(400, 20, 1)]
    [InlineData(60, 500, 1)]
    [InlineData(60, 500, 0.3)]
    [InlineData(40, 120, 0)]
    public void Every_fit_on_a_path_meets_the_optimality_conditions(int rows, int columns, double alpha)
    {
        (double[] y, double[][] x) = Data.Logistic(rows, columns);
        using Table table = Data.Of(y, x);
        IReadOnlyList<LogisticFit> path = LogisticRegression.FitPath(
            table,
            "y ~ .",
            options: new() { Penalty = new() { Alpha = alpha } }
        );
        Assert.Equal(100, path.Count);
        Assert.Equal(alpha > 0, path[0].Coefficients.Skip(1).All(c => c.Estimate == 0));
        foreach (LogisticFit fit in path.Where((_, i) => i % 11 == 0))
        {
            double[] residuals = [.. y.Zip(fit.Model.Scores(table), (observed, p) => (observed - p) / rows)];
            Assert.Equal(FitStatus.Converged, fit.Status);
            Assert.All(fit.Coefficients, c => Assert.Null(c.P));
            for (int j = 0; j < columns; j++)
            {
                double mean = x[j].Average(),
                    deviation = Math.Sqrt(x[j].Average(v => (v - mean) * (v - mean))),
                    beta = fit.Coefficients[j + 1].Estimate.Value * deviation;
                double pull = (Kernel.SumProd(x[j], residuals) / deviation) - (fit.Penalty.Lambda * (1 - alpha) * beta),
                    lasso = fit.Penalty.Lambda * alpha;
                Assert.InRange(
                    beta == 0 ? Math.Abs(pull) - lasso : Math.Abs(pull - Math.CopySign(lasso, beta)),
                    -1,
                    1e-6
                );
            }
        }

        SameFit(
            Data.Fit(
                y,
                x,
                new()
                {
                    Penalty = new() { Lambda = path[70].Penalty.Lambda, Alpha = alpha },
                }
            ),
            path[70],
            1e-5
        );
    }

    [Fact]
    public void Cross_validation_is_seeded_and_finds_the_true_columns()
    {
        (double[] y, double[][] x) = Data.Logistic(600, 25);
        LogisticFit Fit(int seed, int threads) =>
            Data.Fit(
                y,
                x,
                new()
                {
                    Penalty = new() { Seed = seed, Folds = 5 },
                    Threads = threads,
                }
            );
        LogisticFit fit = Fit(1, 1);
        Assert.Equal(fit.Penalty.CrossValidation, Fit(1, 3).Penalty.CrossValidation);
        Assert.NotEqual(fit.Penalty.CrossValidation, Fit(2, 1).Penalty.CrossValidation);
        Assert.True(
            fit["x1"].Estimate > 0.5
                && fit["x25"].Estimate < -0.2
                && fit.Coefficients.Count(c => c.Estimate == 0) > 8
                && fit.Penalty.LambdaOneStdError > fit.Penalty.Lambda
        );

        // LinearConstraint-out deviance exceeds the training deviance, most of all with no penalty.
        Assert.True(fit.Penalty.CrossValidation[^1].Deviance > 1.05 * Data.Fit(y, x).Deviance / y.Length);
    }

    [Fact]
    public void All_the_components_give_the_ordinary_fit()
    {
        (double[] y, double[][] x) = Data.Logistic(300, 4);
        SameFit(Data.Fit(y, x), Data.Fit(y, x, new() { Components = 4 }));
        Refused(() => Data.Fit(y, x, new() { Components = 5 }), "5 components", "4 dimensions");
    }

    [Fact]
    public void A_least_squares_start_outside_the_unit_interval_is_made_feasible()
    {
        using Table table = Data.Rows("y,n,x 1,100,0 99,100,1 1,2,2");
        LogisticFit fit = LogisticRegression.Fit(table, "y ~ x", Linear with { Trials = "n" });
        double[] p = fit.Model.Scores(table),
            y = [1, 99, 1],
            n = [100, 100, 2];
        Assert.Equal(FitStatus.Converged, fit.Status);
        Close(1.84, fit.Coefficients[0].LeastSquares + (2 * fit["x"].LeastSquares), 5e-3);
        Assert.All(p, value => Assert.InRange(value, 1e-6, 1 - 1e-6));
        Assert.All(new[] { 0, 1 }, power =>
            Close(
                0,
                Enumerable.Range(0, 3).Sum(i => Math.Pow(i, power) * ((y[i] / p[i]) - ((n[i] - y[i]) / (1 - p[i])))),
                0,
                1e-7
            )
        );
    }

    [Fact]
    public void A_maximum_on_the_boundary_is_reported_with_the_empty_cell()
    {
        using Table table = Data.Rows("y,n,g 0,10,a 4,10,b"),
            far = Data.Rows("x 0.5 9");
        LogisticFit fit = LogisticRegression.Fit(table, "y ~ g", Linear with { Trials = "n" });
        Assert.Equal((FitStatus.NotConverged, 1), (fit.Status, fit.GoodnessOfFit.EmptyCells));
        Assert.Contains("boundary", fit.Warnings[0], StringComparison.Ordinal);
        Assert.Contains("no '1' among the rows like row 1", fit.Warnings[1], StringComparison.Ordinal);
        Assert.InRange(fit.Model.Scores(table)[0], double.Epsilon, 1e-9);
        Close(0.4, fit["g[b]"].Estimate, 1e-7);

        ScoredSource scores = Data.Fit("y,n,x 2,10,0 5,10,1", "y ~ x", Linear with { Trials = "n" })
            .Model.Score(DataSource.From(far));
        Assert.EndsWith("out_of_range:B=FALSE|TRUE", scores.Dump(), StringComparison.Ordinal);
        Assert.Equal(1, scores.Summary.RowsOutOfRange);
    }

    [Fact]
    public void Linear_probabilities_of_the_training_data_lie_inside_the_unit_interval()
    {
        HashSet<FitStatus> seen = [];
        for (int seed = 0; seed < 200; seed++)
        {
            var random = new Random(seed);
            (int rows, int classes) = (random.Next(12, 200), random.Next(2, 5));
            double[][] x = [.. random.Columns(rows, 2).Select(column => Array.ConvertAll(column, Math.Abs))];
            using Table table = Data.Of(
                [
                    .. x[0]
                        .Select(
                            (v, i) =>
                                i < classes ? i
                                : v > 2 ? 0.0
                                : random.Next(classes)
                        ),
                ],
                x
            );
            LogisticFit fit = LogisticRegression.Fit(table, seed % 4 == 0 ? "y ~ . - 1" : "y ~ .", Linear);
            Assert.True(fit.Model.Scores(table).All(p => p is > 0 and < 1), $"seed {seed}");
            Assert.True(
                fit.Status == FitStatus.Converged || fit.Warnings.Contains(LinearProbabilityFamily.Boundary),
                $"seed {seed}"
            );
            seen.Add(fit.Status);
        }

        Assert.Equal(2, seen.Count);
    }

    [Theory]
    [InlineData(ModelKind.Multinomial)]
    [InlineData(ModelKind.Ordinal)]
    public void Two_classes_give_the_logistic_fit_and_many_rows_the_plain_Newton_fit(ModelKind kind)
    {
        (double[] y, double[][] x) = Data.Logistic(210_000, 6);
        Close(Data.Fit(y, x)["x1"].Z, Data.Fit(y, x, new() { Model = kind })["x1"].Z, 1e-8);
        double[] four = [.. y.Zip(new Random(5).Outcomes(y.Length, i => x[2][i]), (a, b) => a + (2 * b))];
        SameFit(
            Data.Fit(four, x, new() { Model = kind, Shortcuts = false }),
            Data.Fit(four, x, new() { Model = kind }),
            2e-8
        );
    }

    [Fact]
    public void A_class_that_a_level_never_has_is_named_and_the_rest_reach_their_limits()
    {
        LogisticFit fit = Data.Fit(
            "y,g,w a,u,4 b,u,2 c,u,1 a,v,1 b,v,3",
            "y ~ g",
            new() { Model = ModelKind.Multinomial, Weights = "w" }
        );
        Assert.Equal(FitStatus.Separated, fit.Status);
        Assert.Equal(-1, Assert.Single(fit.Coefficients, c => c.Estimate is null).Divergence);
        Close(Math.Log(6), fit["g[v]", "b"].Estimate, 1e-7);
        Close(Math.Sqrt(1.25), fit["(Intercept)", "c"].StdError, 1e-6);
    }

    [Theory]
    [InlineData("--firth --lambda 0.1", "Firth|penalty")]
    [InlineData("--model ordinal --firth", "ordinal|Firth")]
    [InlineData("--model multinomial --offset rate", "multinomial|offset")]
    [InlineData("--lambda 0.1 --covariance robust", "penalty|robust")]
    [InlineData("--components 2 --firth", "Firth|components")]
    [InlineData("--alpha 0.5", "--alpha|--lambda")]
    [InlineData("--lambda 0.1 --alpha 2", "--alpha|0 to 1")]
    [InlineData("--classes 0,2", "--classes|'2'")]
    public void A_combination_that_is_not_supported_is_refused_by_name(string flags, string words)
    {
        Run run = Run.Of(["fit", Data.Example("loans.csv"), "--formula", "default ~ age", .. flags.Split(' ')]);
        Assert.Equal(2, run.Exit);
        Assert.All(words.Split('|'), word => Assert.Contains(word, run.Error, StringComparison.Ordinal));
    }
}
