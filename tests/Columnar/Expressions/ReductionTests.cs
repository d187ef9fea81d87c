using static VectorEngine.Columnar.Expr;

namespace VectorEngine.Tests;

public class ReductionTests
{
    private const double NA = double.NaN,
        Infinity = double.PositiveInfinity;

    private static readonly double[] Probabilities = [0, 0.001, 0.37, 0.5, 1];

    [Fact]
    public void Groups_of_a_file_have_Rs_figures()
    {
        using Table groups = DataFiles
            .Open(Data.Example("loans.csv"))
            .GroupBy(
                ["purpose"],
                [("n", Col("id").Count()), ("var", Col("amount").Variance()), ("q", Col("amount").Quantile(0.37))]
            );
        Assert.Equal(["car", "education", "furniture", "repairs", "travel"], groups["purpose"].Texts());
        Assert.Equal([374, 162, 231, 145, 88], groups["n"].Values());
        Close(
            [18658255.6738398, 13630379.976880608, 15000327.44980237, 14193925.506513409, 16126802.292450367],
            groups["var"].Values(),
            1e-14
        );
        Close([1873.08, 2026.97, 1609.4, 1743.76, 2219.04], groups["q"].Values(), 1e-15);
    }

    [Theory]
    [InlineData(0, null)]
    [InlineData(1, null)]
    [InlineData(700, 3)]
    [InlineData(30_000, 64)]
    [InlineData(150_000, null)]
    public void Filtered_groups_and_totals_match_plain_code_with_the_same_bits_on_any_threads(int rows, int? blockRows)
    {
        using Swap blocks = Swap.BlockRows(blockRows);
        var random = new Random(rows);
        double[] Draw(Func<double> value) =>
            [.. Enumerable.Range(0, rows).Select(_ => random.Next(10) == 0 ? NA : value())];
        double[] keys = [-2.5, -0.0, 0, 3, 1e9],
            x = Draw(() => random.Next(4) == 0 ? 2 : Math.Exp(3 * random.Normal()) - 1),
            w = Draw(random.NextDouble),
            k = Draw(() => keys[random.Next(5)]);
        string[] f =
        [
            .. Draw(() => Math.Floor(Math.Exp(random.Normal())))
                .Select(level => double.IsNaN(level) ? null : $"f{level}"),
        ];
        using var t = new Table(
            ("x", Column.From(x)),
            ("w", Column.Wrap(w)),
            ("k", Column.Wrap(k)),
            ("f", Column.From(f))
        );
        Expr v = Col("x");
        Reduction[] wanted =
        [
            v.Sum(),
            v.Count(),
            v.Mean(),
            v.Min(),
            v.Max(),
            v.Variance(),
            v.SumProd(Col("w")),
            v.SumProd2(Col("w"), v),
            .. Probabilities.Select(v.Quantile),
        ];
        double[] Plain(IEnumerable<int> chosen)
        {
            double[] known = [.. chosen.Select(i => x[i]).Where(value => !double.IsNaN(value)).Order()];
            double mean = known.Sum() / known.Length;
            double Sum(Func<int, double> term) => chosen.Select(term).Where(value => !double.IsNaN(value)).Sum();
            double Quantile(double p) =>
                known.Length == 0
                    ? NA
                    : double.Lerp(
                        known[(int)(p * (known.Length - 1))],
                        known[(int)Math.Ceiling(p * (known.Length - 1))],
                        p * (known.Length - 1) % 1
                    );
            double variance =
                known.Length < 2 ? NA : known.Sum(value => (value - mean) * (value - mean)) / (known.Length - 1);
            return
            [
                known.Sum(),
                known.Length,
                mean,
                Quantile(0),
                Quantile(1),
                variance,
                Sum(i => x[i] * w[i]),
                Sum(i => x[i] * w[i] * x[i]),
                .. Probabilities.Select(Quantile),
            ];
        }

        DataSource query = t.Filter(t["w"] > 0.2);
        int[] kept = [.. Enumerable.Range(0, rows).Where(i => w[i] > 0.2)];
        Close(Plain(Enumerable.Range(0, rows)), t.Reduce(wanted), 1e-11);
        Close(Plain(kept), query.Reduce(wanted), 1e-11);
        Assert.Equal(query.Reduce(wanted, new() { Threads = 1 }), query.Reduce(wanted, new() { Threads = 5 }));

        Table Grouped(int threads) =>
            query.GroupBy(
                ["k", "f"],
                wanted.Select((reduction, i) => ($"r{i}", reduction)),
                new() { Threads = threads }
            );
        using Table groups = Grouped(1),
            again = Grouped(5);
        var expected = kept.GroupBy(i => (K: k[i] + 0.0, F: f[i]))
            .OrderBy(g => double.IsNaN(g.Key.K))
            .ThenBy(g => g.Key.K)
            .ThenBy(g => g.Key.F is null)
            .ThenBy(g => g.Key.F, StringComparer.Ordinal)
            .ToArray();
        Assert.Equal(expected.Select(g => g.Key), groups["k"].Values().Zip(groups["f"].Texts()));
        Assert.All(expected.Index(), g =>
            Close(Plain(g.Item), wanted.Select((_, i) => groups[$"r{i}"][g.Index]), 1e-11)
        );
        Assert.Equal(groups.Dump(), again.Dump());
    }

    [Theory]
    [InlineData(4, false)]
    [InlineData(4, true)]
    [InlineData(70, false)]
    [InlineData(70, true)]
    public void Sums_of_products_that_share_a_factor_equal_those_done_alone(int columns, bool withHoles)
    {
        using Swap blocks = Swap.BlockRows(50);
        double[][] x = new Random(1).Columns(203, columns + 1);
        if (withHoles)
        {
            (x[0][7], x[1][60], x[columns][110], x[2][60], x[3][160], x[columns][160]) = (
                NA,
                NA,
                NA,
                Infinity,
                Infinity,
                0
            );
        }

        Column[] all = [.. x.Select(values => Column.Wrap(values))];
        (int J, int K)[] pairs =
        [
            .. from j in Enumerable.Range(0, columns) from k in Enumerable.Range(-1, columns + 1) select (j, k),
        ];
        double Plain((int J, int K) at) =>
            Enumerable
                .Range(0, 203)
                .Select(i => x[at.J][i] * x[columns][i] * (at.K < 0 ? 1 : x[at.K][i]))
                .Where(term => !double.IsNaN(term))
                .Sum();
        Reduction[] wanted =
        [
            .. pairs.Select(at =>
                at.K >= 0 ? all[at.J].SumProd2(all[^1], all[at.K])
                : at.J % 2 == 0 ? all[at.J].SumProd(all[^1])
                : all[^1].SumProd(all[at.J])
            ),
        ];
        double[] sums = Reduction.Compute(wanted, new() { Threads = 1 });
        Assert.All(pairs.Zip(sums), entry => Assert.Equal(Plain(entry.First), entry.Second, 1e-11));
        Assert.Equal(sums, Reduction.Compute(wanted, new() { Threads = 3 }));
    }

    [Fact]
    public void The_variance_keeps_its_digits_far_from_zero()
    {
        using Swap blocks = Swap.BlockRows(7);
        using Table t = Data.Of(new double[3000], [.. Enumerable.Range(0, 3000).Select(i => 1e15 + (i % 3))]);
        using Table groups = t.GroupBy(["y"], [("v", t["x1"].Variance())]);
        Close([2000.0 / 2999, 2000.0 / 2999], [t["x1"].Variance().Compute(), groups["v"][0]], 1e-14, 0);
    }

    [Fact]
    public void Infinities_are_values_as_in_R()
    {
        using Column x = Column.From([Infinity, 1, NA, 2, Infinity]);
        Assert.Equal(
            [Infinity, 4, Infinity, 1, NA, 1.75, Infinity, NA],
            Reduction.Compute([
                x.Sum(),
                x.Count(),
                x.Max(),
                x.Min(),
                x.Variance(),
                x.Quantile(0.25),
                x.Quantile(0.5),
                IfElse(x > 1, x, -Infinity).Sum(),
            ])
        );
        Assert.Equal(NA, Q.Sum(x));
    }

    [Fact]
    public void Quantiles_of_values_that_differ_in_their_last_bits_are_exact()
    {
        double[] x = [.. Enumerable.Range(0, 20_001).Select(i => -1 - Math.ScaleB(i % 3, -52))];
        using Column column = Column.Wrap(x);
        Assert.Equal(
            [x[2], x[1], x[0]],
            Reduction.Compute([column.Quantile(0.1), column.Quantile(0.5), column.Quantile(0.9)])
        );
    }

    [Fact]
    public void Keys_keep_their_type_their_digits_and_their_declared_order()
    {
        const long Id = (1L << 60) + 1;
        using var t = new Table(
            ("id", Column.Wrap(new[] { Id + 1, Id, 5, Id + 1, long.MaxValue })),
            ("size", Column.Wrap(new[] { 1, 0, -1, 1, 2 }, ["small", "medium", "large"]))
        );
        string Counts(string key) =>
            t.With("odd", Col("size").Eq("small"))
                .With("bin", Col("id").Bins(2, 10, 1e30))
                .GroupBy([key], [("n", ((Expr)1).Count())])
                .Dump();
        Assert.Equal($"id:N=5|{Id}|{Id + 1}|{long.MaxValue} n:N=1|1|2|1", Counts("id"));
        Assert.Equal("size:T=small|medium|large| n:N=1|2|1|1", Counts("size"));
        Assert.Equal("odd:B=FALSE|TRUE| n:N=3|1|1", Counts("odd"));
        Assert.Equal("bin:T=(2,10]|(10,1E+30] n:N=1|4", Counts("bin"));
    }

    [Fact]
    public void A_key_may_have_as_many_values_as_rows()
    {
        double[] keys = [.. Enumerable.Range(0, 100_000).Select(i => 0.5 * (i * 7919 % 100_000))];
        using Table t = Data.Of(keys),
            groups = t.GroupBy(["y"], [("median", Col("y").Quantile(0.5))]);
        Assert.True(
            keys.Order().SequenceEqual(groups["y"].Values()) && keys.Order().SequenceEqual(groups["median"].Values())
        );
    }
}
