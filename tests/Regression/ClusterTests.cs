using static VectorEngine.Tests.RInference;

namespace VectorEngine.Tests;

public class ClusterTests
{
    [Fact]
    public void Weights_offsets_trials_and_Wald_tests_are_Rs()
    {
        var options = new FitOptions
        {
            Weights = "rate",
            Offset = "rate",
            ClusterBy = "purpose",
        };
        Assert.All([options, options with { WeightType = WeightType.Sampling }], each =>
            SameCovariance(
                R("weighted clustered"),
                LogisticRegression.Fit(Loans, "default ~ age + housing", each).CovarianceMatrix().Entries()
            )
        );
        LogisticFit grouped = LogisticRegression.Fit(
            DataFiles.Open(Data.Example("telephone.csv")),
            "adopters ~ .",
            new() { Trials = "households", ClusterBy = "high_income" }
        );
        SameCovariance(R("grouped clustered"), grouped.CovarianceMatrix().Entries());
        LogisticFit fit = LogisticRegression.Fit(
            Loans,
            "default ~ age + log(amount) + housing",
            new() { ClusterBy = "purpose" }
        );
        Close(R("clustered housing")[0], fit.Factors[0].Wald.ChiSquare, 1e-7);
    }

    [Fact]
    public void A_cluster_for_each_row_gives_the_robust_errors_times_the_correction()
    {
        LogisticFit robust = LogisticRegression.Fit(Loans, LoanFormula, new() { Covariance = Covariance.Robust });
        LogisticFit fit = LogisticRegression.Fit(Loans, LoanFormula, new() { ClusterBy = "id" });
        Assert.Equal(new ClusterSummary { Column = "id", Count = 990 }, fit.Clusters);
        SameCovariance(
            [.. robust.CovarianceMatrix().Entries().Select(v => v * 990 / 989)],
            fit.CovarianceMatrix().Entries(),
            1e-10
        );
        Assert.Equal(robust.Warnings, fit.Warnings);
    }

    [Fact]
    public void Ids_of_any_type_give_the_same_bits_on_any_threads_and_nearly_so_in_many_passes()
    {
        const int Rows = 3000;
        (double[] y, double[][] x) = Data.Logistic(Rows, 3);
        var random = new Random(2);
        int[] ids = [.. y.Select(_ => random.Next(700))];
        double[] Errors(Column id, FitOptions options)
        {
            using Table numbers = Data.Of(y, x);
            using Table table = new([
                .. numbers.ColumnNames.Select(name => (name, numbers[name])),
                ("g", Column.From([.. y.Select((_, i) => $"g{i % 12}")])),
                ("id", id),
            ]);
            return
            [
                .. LogisticRegression
                    .Fit(table, "y ~ .", options with { ClusterBy = "id" })
                    .Coefficients.Select(c => c.StdError.Value),
            ];
        }

        using Swap leaks = Swap.NoLeaks(),
            blocks = Swap.BlockRows(37);
        Assert.All(new[] { SparseTests.Dense, SparseTests.Sparse }, tuning =>
        {
            var options = new FitOptions { Threads = 1, Tuning = tuning };
            double[] expected = Errors(Column.Wrap(ids), options);
            Column[] others =
            [
                Column.From([.. ids.Select(id => $"c{id}")]),
                Column.Wrap(ids.Select(id => (id - 300) / 7.0).ToArray()),
                Column.Wrap(ids.Select(id => id * 1e9).ToArray()),
                Column.Wrap(ids.Select(id => long.MaxValue - id).ToArray()),
            ];
            Assert.All(others, (id, k) => Assert.Equal(expected, Errors(id, options with { Threads = 2 + k })));
            Close(
                expected,
                Errors(
                    Column.Wrap(ids),
                    options with
                    {
                        Tuning = solver => tuning(solver) with { ClusterBytes = (9000, 9000) },
                    }
                ),
                1e-12
            );
        });
    }

    [Fact]
    public void A_row_without_an_id_or_a_weight_is_left_out_with_its_cluster()
    {
        const string Rows = "y,x,w,id 0,1,1,a 1,2,1,a 0,3,1,b 1,1,1,b 1,4,1,c 0,2,1,c 1,3,1,a";
        var options = new FitOptions { Weights = "w", ClusterBy = "id" };
        LogisticFit fit = Data.Fit(Rows + " 1,1,1, 0,9,0,d 0,,1,e", "y ~ .", options);
        SameFit(Data.Fit(Rows, "y ~ x", options), fit);
        Assert.Equal((3, 1L), (fit.Clusters.Count, fit.MissingByColumn["id"]));
        Assert.Contains(fit.Warnings, warning => warning.Contains("only 3 clusters in 'id'", StringComparison.Ordinal));
        Refused(
            () => Data.Fit(Rows + " 1,1,1,", "y ~ x", options with { Missing = MissingValues.Error }),
            "'id'",
            "row 8"
        );
    }

    [Fact]
    public void Separated_rows_count_towards_the_clusters_and_add_nothing_else()
    {
        const string Rows = "y,x,g,id 0,1,a,1 1,2,a,1 0,3,a,2 1,1,a,2 1,4,a,3 0,2,a,3 1,3,a,1";
        var options = new FitOptions { ClusterBy = "id" };
        Close(
            Data.Fit(Rows, "y ~ x", options)["x"].StdError * Math.Sqrt(4.0 / 3 / 1.5),
            Data.Fit(Rows + " 0,1,b,4", "y ~ x + g", options)["x"].StdError,
            1e-7
        );
    }

    [Fact]
    public void What_the_clusters_cannot_test_gets_no_test()
    {
        LogisticFit few = LogisticRegression.Fit(Loans, "default ~ age + purpose", new() { ClusterBy = "housing" });
        Assert.Null(few.Factors[0].Wald);
        Assert.Null(few.TestContrasts(few.Coefficients.Take(3).Select(c => c.Term)).Joint);
        Assert.NotNull(few.TestContrasts(few.Coefficients.Take(2).Select(c => c.Term)).Joint);
        LogisticFit own = LogisticRegression.Fit(Loans, "default ~ age + purpose", new() { ClusterBy = "purpose" });
        Assert.Null(own.Factors[0].Wald);
        Assert.Contains(own.Warnings, warning =>
            warning.Contains("both the clusters and a factor", StringComparison.Ordinal)
        );
    }

    [Fact]
    public void Long_ids_in_a_file_stay_apart()
    {
        DataSource rows = Data.Source(
            "y,id\n0,90071992547409921\n1,90071992547409922\n1,90071992547409923\n0,90071992547409923\n"
        );
        Assert.Equal(3, LogisticRegression.Fit(rows, "y ~ 1", new() { ClusterBy = "id" }).Clusters.Count);
    }

    [Fact]
    public void What_has_no_meaning_is_refused()
    {
        var options = new FitOptions { ClusterBy = "purpose" };
        FitOptions[] refused =
        [
            options with
            {
                Firth = true,
            },
            options with
            {
                Penalty = new(),
            },
            options with
            {
                Inference = false,
            },
        ];
        Assert.All(refused, each =>
            Refused(() => LogisticRegression.Fit(Loans, LoanFormula, each), "FitOptions.ClusterBy")
        );
        Refused(() => LogisticRegression.Fit(Loans, LoanFormula, new() { ClusterBy = "purpos" }), "'purpos'");
        Refused(() => Data.Fit("y,id 0,a 1,a 1,", "y ~ 1", new() { ClusterBy = "id" }), "two clusters");
    }
}
