namespace VectorEngine.Tests;

public class LearningTests
{
    private static Lesson LessonOf(Table table, string term, FitOptions options = null) =>
        FrameOf(LocalExecutor.Of(table), table, "y ~ " + term, options)
            .Terms.Predictors[0]
            .Variable.Meaning.Knowledge.Lessons[term];

    private static Frame FrameOf(IExecutor executor, Table table, string formula, FitOptions options = null) =>
        Frame.Of(
            executor,
            new Formula(formula, table.Names, options),
            options ?? new(),
            false,
            Execution.Of(options?.Threads, default)
        );

    [Theory]
    [InlineData("skewed")]
    [InlineData("sorted and far from zero")]
    [InlineData("mostly zero")]
    [InlineData("mostly missing")]
    [InlineData("periodic")]
    public void Quantiles_of_many_rows_are_exact(string shape)
    {
        var random = new Random(5);
        double[] x =
        [
            .. Enumerable
                .Range(0, 70_001)
                .Select(i =>
                    shape switch
                    {
                        "skewed" => Math.Exp(3 * random.Normal()),
                        "sorted and far from zero" => 1e9 + (i / 1024.0),
                        "mostly zero" => random.Next(10) < 6 ? 0 : random.Normal(),
                        "mostly missing" => i % 9000 == 7 ? random.Normal() : double.NaN,
                        _ => (i % 68) + (i * 1e-7),
                    }
                ),
        ];
        double[] w = [.. x.Select(value => value > 1 ? 1.0 + random.Next(4) : random.Next(3))];
        using Table table = Data.Of(random.Outcomes(x.Length, _ => 0), x, w);
        static double Quantile(double[] sorted, double share) =>
            (sorted.Length - 1) * share is var rank
                ? double.Lerp(sorted[(int)rank], sorted[(int)Math.Ceiling(rank)], rank % 1)
                : 0;
        double[] once = [.. x.Where(double.IsFinite).Order()],
            repeated =
            [.. x.SelectMany((value, i) => Enumerable.Repeat(value, (int)w[i])).Where(double.IsFinite).Order()];
        Close(
            Enumerable.Range(0, 8).Select(k => Quantile(once, k / 7.0)),
            LessonOf(table, "ns(x1, 7)").Knots,
            1e-13,
            0
        );
        Close(Quantile(repeated, 0.5), LessonOf(table, "impute(x1)", new() { Weights = "x2" }).Median, 1e-15, 0);
        Frame remote = FrameOf(new RemoteExecutor(table), table, "y ~ impute(x1)");
        Close(
            Quantile(once, 0.5),
            remote.Terms.Predictors[0].Variable.Meaning.Knowledge.Lessons["impute(x1)"].Median,
            1e-15,
            0
        );
    }

    [Fact]
    public void A_guided_search_finds_what_counting_does_at_any_scale()
    {
        var random = new Random(8);
        double[] odd =
        [
            0,
            -0.0,
            double.Epsilon,
            -double.Epsilon,
            double.MaxValue,
            double.MinValue,
            double.PositiveInfinity,
            double.NegativeInfinity,
        ];
        for (int trial = 0; trial < 200; trial++)
        {
            (double centre, double size, double skew) = (
                trial % 3 * 1e9,
                Math.Pow(10, random.Next(-300, 300)),
                random.Next(4)
            );
            double Draw() =>
                random.Next(20) == 0
                    ? odd[random.Next(odd.Length)]
                    : centre + (size * Math.Round(random.Normal(), 2) * Math.Exp(skew * random.Normal()));
            double[] edges = [.. Enumerable.Range(0, random.Next(100)).Select(_ => Draw()).Order()],
                x = [.. edges, .. odd, .. Enumerable.Range(0, 100).Select(_ => Draw())];
            int[] below = new int[x.Length];
            new GuidedSearch(edges).Below(x, below);
            Assert.Equal(x.Select(value => edges.Count(edge => edge < value)), below);
        }
    }

    [Fact]
    public void Weights_trials_and_repeated_rows_teach_the_same()
    {
        const string Terms = "y ~ woe(x) + lump(g, 12) + impute(x)";
        var random = new Random(6);
        (string X, int G, int Events, int Trials)[] groups =
        [
            .. Enumerable
                .Range(0, 60)
                .Select(i => (i % 9 == 0 ? "" : $"{i}", random.Next(12), random.Next(2 + (i / 20)), 4)),
        ];
        string Rows(Func<(string X, int G, int Events, int Trials), IEnumerable<string>> counts) =>
            "x,g,y,n "
            + string.Join(' ', groups.SelectMany(group => counts(group).Select(end => $"{group.X},g{group.G},{end}")));
        LogisticFit plain = Data.Fit(
            Rows(group => Enumerable.Range(0, group.Trials).Select(i => i < group.Events ? "1,1" : "0,1")),
            Terms
        );
        LogisticFit weighted = Data.Fit(
            Rows(group => [$"1,{group.Events}", $"0,{group.Trials - group.Events}"]),
            Terms,
            new() { Weights = "n" }
        );
        LogisticFit grouped = Data.Fit(
            Rows(group => [$"{group.Events},{group.Trials}"]),
            Terms,
            new() { Trials = "n" }
        );
        SameFit(plain, weighted);
        SameFit(plain with { LogLikelihood = grouped.LogLikelihood }, grouped);
    }

    [Fact]
    public void The_scale_of_sampling_weights_and_the_threads_teach_nothing()
    {
        var random = new Random(7);
        double[] x = random.Normals(150_000),
            w = [.. x.Select(_ => random.NextDouble())];
        using Table table = Data.Of(random.Outcomes(x.Length, i => x[i]), x, w, [.. w.Select(weight => weight * 1024)]);
        Lesson Learnt(string weights, int threads) =>
            LessonOf(
                table,
                "woe(x1)",
                new()
                {
                    Weights = weights,
                    WeightType = WeightType.Sampling,
                    Threads = threads,
                }
            );
        (Lesson one, Lesson other) = (Learnt("x2", 1), Learnt("x3", 3));
        Assert.Equal(one.Breaks, other.Breaks);
        Assert.Equal(one.Evidence, other.Evidence);
        Assert.Equal(one.Evidence.OrderDescending(), one.Evidence);
    }

    [Fact]
    public void Many_columns_are_binned_in_as_many_requests_as_one()
    {
        (double[] y, double[][] x) = Data.Logistic(20_000, 12);
        using Table table = Data.Of(y, x);
        var execution = Execution.Of(null, default);
        (Evidence[] Found, int Requests) Weigh(string formula)
        {
            var executor = new CountingExecutor(LocalExecutor.Of(table));
            var learner = new Learner(executor, execution)
            {
                TrainingRows = new(() => Frame.Labelled(Roles.OfColumns("y"), executor, new(), execution)),
            };
            return (learner.Weigh(new Formula(formula, table.Names).Variables), executor.Requests);
        }

        (Evidence[] all, int requests) = Weigh("y ~ . + I(x1 > 0)");
        Assert.Equal(Weigh("y ~ x1").Requests, requests);
        Assert.Equal(
            [0, 12, 11],
            all.Index().OrderByDescending(each => each.Item.InformationValue).Take(3).Select(each => each.Index)
        );
        Assert.All(all.SelectMany(each => each.ByBin), bin => Assert.True(bin.Trials >= 1000));
        Assert.All(all, each => Assert.Equal(new Counts(20_000, 20_000, y.Sum()), each.Total));
    }

    [Fact]
    public void Nothing_is_learnt_from_outside_a_subset()
    {
        const string Terms = "y ~ poly(age, 2) + ns(x, 3) + impute(x) + woe(lump(shop, 5)) + addNA(shop) + woe(amount)";
        using Table all = TermsAgainstRTests.Training.ToTable();
        string[] lines = File.ReadAllLines(Data.Fixture("terms.csv"))[..501];
        using Table part = Data.Source(string.Join('\n', lines.Where((_, i) => i == 0 || all["ok"][i - 1] == 1)))
            .ToTable();
        (IExecutor executor, Execution execution) = (LocalExecutor.Of(all), Execution.Of(null, default));
        var learner = new Learner(executor, execution)
        {
            TrainingRows = new(() => Frame.Labelled(Roles.OfColumns("y", "ok"), executor, new(), execution)),
            IsSubset = true,
        };
        static System.Text.Json.Nodes.JsonNode Lessons(IEnumerable<Variable> variables) =>
            System.Text.Json.JsonSerializer.SerializeToNode(variables.Select(v => v.Meaning.Knowledge.Lessons));
        SameJson(
            Lessons(FrameOf(LocalExecutor.Of(part), part, Terms).Formula.Variables),
            Lessons(learner.Relearn(FrameOf(executor, all, Terms).Formula.Variables, _ => true)),
            1e-12
        );
    }

    [Fact]
    public void Cross_validation_is_not_fooled_by_the_evidence_of_noise()
    {
        var random = new Random(8);
        double[] y = random.Outcomes(2000, _ => 0);
        using Table table = new(
            ("y", Column.Wrap(y)),
            ("shop", Column.From([.. y.Select(_ => $"s{random.Next(400)}")]))
        );
        LogisticFit fit = LogisticRegression.Fit(table, "y ~ woe(shop)", new() { Penalty = new() { Folds = 4 } });
        Assert.True(LogisticRegression.Fit(table, "y ~ woe(shop)").Deviance < 0.9 * fit.NullDeviance);
        Assert.All(fit.Penalty.CrossValidation, point =>
            Assert.True(point.Deviance > 0.99 * fit.NullDeviance / y.Length)
        );
    }

    private sealed class CountingExecutor(IExecutor inner) : IExecutor
    {
        public int Requests { get; private set; }

        public TReply Run<TReply>(IRequest<TReply> request, Execution execution)
            where TReply : class, ISummary<TReply>
        {
            Requests++;
            return inner.Run(request, execution);
        }
    }
}
