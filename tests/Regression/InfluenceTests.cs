using static VectorEngine.Tests.RInference;

namespace VectorEngine.Tests;

public class InfluenceTests
{
    public static double[] Of(
        DataSource data,
        string formula,
        FitOptions options,
        int rows = int.MaxValue,
        string column = null
    )
    {
        using InfluenceSource influence = LogisticRegression.Influence(data, formula, options);
        return influence.Numbers(name => column is null ? name != "row" : name == column, rows);
    }

    [Fact]
    public void The_measures_are_Rs_in_memory_and_with_tiny_blocks_on_disk()
    {
        foreach (bool tiny in new[] { false, true })
        {
            using Swap leaks = Swap.NoLeaks(),
                blocks = Swap.BlockRows(tiny ? 7 : null);
            var options = new FitOptions
            {
                MemoryBudget = tiny ? 1000 : null,
                Tuning = tiny ? SparseTests.Sparse : null,
            };
            Close(R("logit influence"), Of(Loans, LoanFormula, options, 8), 1e-7);
            Close(R("logit influence"), Of(Loans, LoanFormula, options with { ClusterBy = "id" }, 8), 1e-7);
            Close(
                R("weighted influence"),
                Of(Loans, "default ~ age + housing", options with { Weights = "rate", Offset = "rate" }, 8),
                1e-7
            );
            Close(
                R("grouped influence"),
                Of(
                    DataFiles.Open(Data.Example("telephone.csv")),
                    "adopters ~ college + moved",
                    options with
                    {
                        Trials = "households",
                    }
                ),
                1e-7
            );
        }
    }

    [Theory]
    [InlineData(1e-9, 2000)]
    [InlineData(1e9, 2000)]
    [InlineData(1e9, 0)]
    public void The_sparse_kinds_give_the_dense_kinds_measures(double denseSpeed, int mostDenseLevels)
    {
        for (int seed = 0; seed < 2 * CovarianceTests.Formulas.Length; seed++)
        {
            using Table table = SparseTests.Rows(seed);
            double[] By(Func<SolverOptions, SolverOptions> tuning) =>
                Of(
                    DataSource.From(table),
                    $"y ~ {CovarianceTests.Formulas[seed / 2]}",
                    new() { Weights = "w", Tuning = tuning }
                );
            Close(
                By(SparseTests.Dense),
                By(solver =>
                    SparseTests.Sparse(solver) with
                    {
                        DenseSpeed = denseSpeed,
                        MostDenseLevels = mostDenseLevels,
                    }
                ),
                1e-5,
                1e-7
            );
        }
    }

    [Fact]
    public void Every_input_row_has_a_row_whatever_became_of_it()
    {
        const string Rows = "y,g,w\n0,a,1\n,,\n1,a,1\n1,,1\n0,a,0\n1,b,1\n";
        using InfluenceSource influence = LogisticRegression.Influence(
            Data.Source(Rows),
            "y ~ g",
            new() { Weights = "w" }
        );
        const double None = double.NaN;
        Assert.Equal([1, 2, 3, 4, 5, 6], influence.Numbers(name => name == "row"));
        Close([0.5, None, 0.5, None, None, 1], influence.Numbers(name => name == "probability"));
        Close([-1, None, 1, None, None, 0], influence.Numbers(name => name == "pearson_residual"));
        Close([0.5, None, 0.5, None, None, None], influence.Numbers(name => name == "leverage"));
        influence.Dispose();
        Assert.Throws<ObjectDisposedException>(() => influence.ToTable());
        Assert.Equal(FitStatus.Separated, influence.Fit.Status);
    }

    [Fact]
    public void A_row_with_a_parameter_to_itself_has_a_leverage_of_1_and_no_distance()
    {
        double[] Column(string name) =>
            Of(Data.Source("y,n,g\n1,3,a\n2,7,b\n"), "y ~ g", new() { Trials = "n" }, column: name);
        Assert.Equal([1, 1], Column("leverage"));
        Assert.Equal([double.NaN, double.NaN], Column("cooks_distance"));
        Close([0, 0], Column("deviance_residual"), floor: 1e-12);
    }

    [Fact]
    public void Over_several_batches_the_leverages_add_up_to_the_rank_and_the_squared_residuals_to_the_deviance()
    {
        (double[] y, double[][] x) = Data.Logistic(300_000, 3);
        using Table table = Data.Of(y, x);
        using InfluenceSource influence = LogisticRegression.Influence(
            DataSource.From(table),
            "y ~ .",
            new() { Components = 2 }
        );
        using Table rows = influence.ToTable();
        Close(3, rows["leverage"].Values().Sum());
        Close(influence.Fit.Deviance, rows["deviance_residual"].Values().Sum(d => d * d));
        Assert.Equal(300_000, rows["row"][299_999]);
    }

    [Fact]
    public void What_has_no_meaning_is_refused_and_the_input_is_never_replaced()
    {
        FitOptions[] refused = [new() { Firth = true }, new() { Penalty = new() }, new() { Model = ModelKind.Ordinal }];
        Assert.All(refused, options => Refused(() => Of(Loans, LoanFormula, options), "cannot be combined"));
        using var folder = new Folder();
        string path = folder.Write("data.csv", "y\n0\n1\n");
        using InfluenceSource influence = LogisticRegression.Influence(DataFiles.Open(path), "y ~ 1");
        Assert.Throws<InputException>(() => DataFiles.Write(influence, path));
        Assert.Equal("y\n0\n1\n", File.ReadAllText(path));
    }
}
