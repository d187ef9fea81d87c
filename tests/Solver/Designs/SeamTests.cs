using System.Text.Json.Nodes;

namespace VectorEngine.Tests;

public class SeamTests
{
    internal static readonly Dictionary<string, (string Formula, FitOptions Options)> Fits = new()
    {
        ["logistic"] = ("y ~ x + log(z) + g + x:g", new()),
        ["aliased and far from zero"] = ("y ~ x + I(x + 1e6) + I(z + 1e7) + g", new()),
        ["robust, with an offset"] = (
            "y ~ x + g",
            new()
            {
                Covariance = Covariance.Robust,
                Offset = "z",
                Weights = "w",
            }
        ),
        ["clustered by text"] = (
            "y ~ x + g",
            new() { ClusterBy = "a", Tuning = solver => solver with { ClusterBytes = (9000, 9000) } }
        ),
        ["clustered by numbers, sparse"] = ("y ~ x + g + rare", new() { ClusterBy = "w", Tuning = SparseTests.Sparse }),
        ["clustered ordinal"] = ("k ~ x + g", new() { Model = ModelKind.Ordinal, ClusterBy = "a" }),
        ["grouped"] = ("y ~ g + factor(k)", new() { Trials = "w" }),
        ["only the cells that occur"] = ("y ~ x + a:b", new()),
        ["a level with one class"] = ("y ~ x + rare", new()),
        ["separated by a slope"] = ("y ~ z + leak", new()),
        ["separated, by Newton's guess"] = (
            "y ~ z + leak",
            new() { Tuning = solver => solver with { LeastColumnsToGuess = 1 } }
        ),
        ["probit, robust"] = (
            "y ~ x + g",
            new()
            {
                Link = LinkFunction.Probit,
                Covariance = Covariance.Robust,
                Offset = "z",
            }
        ),
        ["cloglog, sparse and separated"] = (
            "y ~ g + rare + leak",
            new() { Link = LinkFunction.ComplementaryLogLog, Tuning = SparseTests.Sparse }
        ),
        ["a probit ridge with implicit curvature"] = (
            "y ~ x + rare + x:g",
            new()
            {
                Link = LinkFunction.Probit,
                Penalty = new() { Alpha = 0, Lambda = 1e-3 },
                Tuning = LargePenaltyTests.Implicit,
            }
        ),
        ["profiles, one of them one-sided"] = ("y ~ x + rare", new() { Profile = true }),
        ["Firth"] = ("y ~ x + rare", new() { Firth = true }),
        ["cross-validated"] = (
            "y ~ x + z + g",
            new()
            {
                Penalty = new() { Alpha = 0.5, Folds = 2 },
            }
        ),
        ["a lasso with sparse curvature"] = (
            "y ~ x + rare + g",
            new()
            {
                Penalty = new() { Lambda = 1e-3 },
                Tuning = SparseTests.Sparse,
            }
        ),
        ["a ridge with implicit curvature"] = (
            "y ~ x + rare + x:g",
            new()
            {
                Penalty = new() { Alpha = 0, Lambda = 1e-3 },
                Tuning = LargePenaltyTests.Implicit,
            }
        ),
        ["learnt terms"] = (
            "y ~ ns(impute(x), 3) * relevel(g, 'g1') + poly(z, 2) + woe(lump(a, 3)) + woe(x)",
            new() { Weights = "w" }
        ),
        ["evidence learnt in each fold"] = (
            "y ~ woe(x) + woe(g) + addNA(cut(z, 3))",
            new() { Penalty = new() { Folds = 2 } }
        ),
        ["selection in both directions"] = (
            "y ~ x * g + z + rare + leak + w",
            new() { Select = SelectionDirection.Both, TermTests = true }
        ),
        ["backward selection, sparse"] = (
            "y ~ x + z + g + rare",
            new()
            {
                Select = SelectionDirection.Backward,
                Weights = "w",
                Tuning = SparseTests.Sparse,
            }
        ),
        ["derived roles"] = ("I(k > 0 & g != 'late') ~ x + offset(log(z))", new()),
        ["shares"] = ("I(k/2) ~ x + g", new() { Weights = "w" }),
        ["marginal effects"] = ("y ~ x * g + log(z) + offset(z)", new() { Margins = true, ForReport = true }),
        ["validation"] = ("y ~ x + woe(g) + cut(z, 2)", new() { Validate = 2, ClusterBy = "a" }),
        ["components"] = ("y ~ x + z + g", new() { Components = 2 }),
        ["linear probability"] = ("k ~ g", new() { Model = ModelKind.LinearProbability }),
        ["multinomial"] = (
            "k ~ x + g",
            new()
            {
                Model = ModelKind.Multinomial,
                Weights = "w",
                WeightType = WeightType.Sampling,
            }
        ),
        ["multinomial, separated"] = ("k ~ x + rare", new() { Model = ModelKind.Multinomial }),
        ["sparse"] = ("y ~ g * rare + x + I(z + 1e7)", new() { Tuning = SparseTests.Sparse }),
        ["sparse, separated by a slope"] = (
            "y ~ g + rare + leak",
            new() { Tuning = SparseTests.Sparse, Covariance = Covariance.Robust }
        ),
        ["crossed"] = (
            "y ~ g + factor(w) + x",
            new() { Tuning = solver => SparseTests.Sparse(solver) with { MostDenseLevels = 0 } }
        ),
        ["sparse multinomial"] = (
            "k ~ x + g + rare",
            new() { Model = ModelKind.Multinomial, Tuning = SparseTests.Sparse }
        ),
        ["ordinal"] = ("k ~ x + g", new() { Model = ModelKind.Ordinal }),
    };

    public static TheoryData<string> Names => [.. Fits.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void A_fit_over_remote_partitions_is_the_local_one(string name)
    {
        using Table table = Rows();
        (string formula, FitOptions options) = Fits[name];
        options = options with { Diagnostics = true };
        LogisticFit local = LogisticRegression.Fit(table, formula, options);
        LogisticFit remote = LogisticRegression.Fit(
            table,
            formula,
            options with
            {
                Executor = all => new RemoteExecutor(all),
            }
        );
        SameJson(local, remote, options.Penalty is null ? 1e-7 : 1e-4);
        Assert.Equal(local.Separation?.ListRows(), remote.Separation?.ListRows());
    }

    [Theory]
    [InlineData("logistic")]
    [InlineData("sparse")]
    [InlineData("crossed")]
    public void Influence_over_remote_partitions_is_the_local_one(string name)
    {
        using Table table = Rows();
        (string formula, FitOptions options) = Fits[name];
        double[] Of(FitOptions each) => InfluenceTests.Of(DataSource.From(table), formula, each);
        Close(Of(options), Of(options with { Executor = all => new RemoteExecutor(all) }), 1e-7, 1e-9);
    }

    [Fact]
    public void An_evaluation_over_remote_partitions_is_the_local_one()
    {
        using Table table = Rows();
        LogisticModel model = LogisticRegression.Fit(table, "y ~ x + sqrt(z) + g", new() { Weights = "w" }).Model;
        var remote = new Evaluator(model.Plan, new(), default) { Executor = _ => new RemoteExecutor(table) };
        SameJson(
            JsonNode.Parse(model.Evaluate(table).ToJson()),
            JsonNode.Parse(remote.Run(DataSource.From(table), null).ToJson()),
            1e-12
        );
    }

    [Fact]
    public void A_baseline_and_sampling_weights_over_remote_partitions_give_the_local_figures()
    {
        using Table table = Rows(),
            earlier = Data.Rows(
                "x,z,w " + string.Join(' ', Enumerable.Range(0, 50).Select(i => $"{(i % 7) - 3},{i % 5},{1 + (i % 3)}"))
            );
        LogisticModel model = LogisticRegression
            .Fit(table, "y ~ x + z", new() { Weights = "w", WeightType = WeightType.Sampling })
            .Model;
        var options = new ScoreOptions { Baseline = DataSource.From(earlier) };
        var inTurn = new Queue<Table>([earlier, table]);
        var remote = new Evaluator(model.Plan, options, default)
        {
            Executor = _ => new RemoteExecutor(inTurn.Dequeue()),
        };
        Evaluation local = model.Evaluate(table, options);
        Assert.True(local is { Psi: > 0, AucLow: > 0 });
        SameJson(
            JsonNode.Parse(local.ToJson()),
            JsonNode.Parse(remote.Run(DataSource.From(table), null).ToJson()),
            1e-12
        );
    }

    [Fact]
    public void A_bad_cell_in_a_later_partition_is_named_by_its_own_row() =>
        Refused(
            () =>
                Data.Fit(
                    "y,x 0,1 1,2 0,3 1,1 0,2 1,3 0,1 2,5",
                    "y ~ x",
                    new() { Executor = all => new RemoteExecutor(all) }
                ),
            "row 8 (line 9)"
        );

    internal static Table Rows()
    {
        const int Count = 400;
        var random = new Random(3);
        double[] x = random.Normals(Count),
            y = random.Outcomes(Count, i => x[i]);
        double[] Each(Func<int, double> value) => [.. Enumerable.Range(0, Count).Select(value)];
        Column Texts(Func<int, string> value) => Column.From([.. Enumerable.Range(0, Count).Select(value)]);
        double[] k = Each(i => i % 90 == 5 ? 0 : random.Next(3));
        x[17] = x[300] = double.NaN;
        y[5] = y[95] = y[185] = y[275] = y[365] = 0;
        return new(
            ("y", Column.Wrap(y)),
            ("k", Column.Wrap(k)),
            ("x", Column.Wrap(x)),
            ("z", Column.Wrap(Each(_ => 0.1 + random.NextDouble()))),
            ("w", Column.Wrap(Each(_ => 1 + random.Next(3)))),
            ("leak", Column.Wrap(Each(i => i % 40 == 0 ? ((2 * y[i]) - 1) * (1 + i) : 0))),
            ("g", Texts(i => i > 300 && i % 2 == 0 ? "late" : $"g{random.Next(3)}")),
            ("a", Texts(i => $"a{i / 2 % 150}")),
            ("b", Texts(i => $"b{i / 2 % 150}")),
            ("rare", Texts(i => i % 90 == 5 ? "rare" : "common"))
        );
    }
}
