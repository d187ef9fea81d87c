using static VectorEngine.Columnar.Expr;

namespace VectorEngine.Tests;

public class ExprTests
{
    private const double NA = double.NaN,
        Infinity = double.PositiveInfinity;

    [Theory]
    [InlineData(null)]
    [InlineData(3)]
    public void Operators_give_what_scalar_code_gives_on_columns_of_any_type(int? blockRows)
    {
        using Swap leaks = Swap.NoLeaks(),
            blocks = Swap.BlockRows(blockRows);
        double[] a = [.. new Random(1).Normals(50).Select(Math.Exp)];
        int[] b = [.. Enumerable.Range(1, 50)];
        using Column x = Column.From(a),
            y = Column.Wrap(b);
        (Expr, Func<double, double, double>)[] cases =
        [
            (((x / y) + 1).Log() * x, (u, v) => Math.Log((u / v) + 1) * u),
            (2 - x + (-y * 3), (u, v) => 2 - u - (v * 3)),
            (x.Pow(y / 10).Sqrt() + x.Pow(2), (u, v) => Math.Sqrt(Math.Pow(u, v / 10)) + (u * u)),
            ((x - y).Abs().Floor(), (u, v) => Math.Floor(Math.Abs(u - v))),
            (x.Exp() + x.Log1P() + y.Log2() + y.Log10(), (u, v) =>
                Math.Exp(u) + Math.Log(1 + u) + Math.Log2(v) + Math.Log10(v)
            ),
            (x.Logit() - x.Logit2(), (u, _) => Math.Pow(1 + Math.Exp(-u), -2)),
            (y.AtLeast(5).AtMost(x * 20), (u, v) => Math.Min(Math.Max(v, 5), u * 20)),
            (IfElse((x > 1) & !(y <= 9) | y.Eq(3), x, 7), (u, v) => (u > 1 && v > 9) || v == 3 ? u : 7),
            ((x < 1) + (y >= 4), (u, v) => (u < 1 ? 1 : 0) + (v >= 4 ? 1 : 0)),
            (Expr.MvMul([1, x, y], [5, 2, -1]), (u, v) => 5 + (2 * u) - v),
            (x, (u, _) => u),
        ];
        foreach ((Expr expr, Func<double, double, double> scalar) in cases)
        {
            using Column result = expr.ToColumn();
            Close(a.Zip(b, (u, v) => scalar(u, v)), result.Values(), 1e-14);
        }
    }

    [Fact]
    public void Truths_bins_and_text_keep_their_kinds_and_missing_values()
    {
        using Table t = Data.Rows("x,f,g 1,a,a NA,b,a 30,NA,b 31,c,c 99,a,NA");
        Assert.Equal(
            "big:B=FALSE||FALSE|TRUE|TRUE bin:T=||(1,30]|(30,Inf]|(30,Inf] low:B=||TRUE|FALSE|FALSE a:B=TRUE|FALSE||FALSE|TRUE z:B=FALSE|FALSE||FALSE|FALSE "
                + "same:B=TRUE|FALSE||TRUE| hole:B=FALSE|FALSE|TRUE|FALSE|FALSE x:N=1|0|30|31|99 one:N=1|1|1|1|1",
            t.With("big", t["x"] > 30)
                .With("bin", Col("X").Bins(1, 30, Infinity))
                .With("low", Col("bin").Eq("(1,30]"))
                .With("a", t["f"].Eq("a"))
                .With("z", Col("f").Eq("z"))
                .With("same", Col("f").Eq(t["g"]))
                .With("hole", Col("f").IsMissing())
                .With("x", Col("x").IfMissing(0))
                .With("one", 1)
                .Select("big", "bin", "low", "a", "z", "same", "hole", "x", "one")
                .Dump()
        );
    }

    [Fact]
    public void Columns_still_compare_by_reference_and_join_with_strings()
    {
        using Column x = Column.From([1.0]),
            y = Column.From([1.0]);
        Assert.Equal((false, true, false), (x == y, x != null, x.Equals(y)));
        Assert.Equal($"a{x}", "a" + x);
    }

    [Fact]
    public void What_has_no_meaning_is_refused_by_name()
    {
        using Table t = Data.Rows("x,f 1,a 2,b");
        using Column longer = Column.Wrap(new double[3]);
        Refused(() => (t["f"] + 1).ToColumn(), "needs numbers");
        Refused(() => t.Reduce([Col("f").Mean()]), "column 'f' holds text");
        Refused(() => t.Filter(Col("f")).ToTable(), "column 'f' holds text");
        Refused(() => t.Filter(Col("x").Eq("1")).ToTable(), "column 'x'", "holds no text");
        Refused(() => t.Filter(Col("x").Eq(Col("f"))).ToTable(), "only one holds text");
        Refused(() => t.Filter(Col("xx") > 1), "Did you mean 'x'");
        Refused(() => t.Select("f").Filter(Col("x") > 1), "no column 'x'");
        Refused(() => (t["x"] + longer).ToColumn(), "2 and 3 rows");
        Refused(() => t.With("z", longer).ToTable(), "2 and 3 rows");
        Refused(() => t.Take(2).With("z", t["x"]).ToTable(), "Expr.Col");
        Refused(() => Col("x").Sum().Compute(), "only the name of column 'x'");
        Refused(() => ((Expr)1).ToColumn(), "no column");
        Refused(() => t["x"].Bins(1, 1), "breaks");
        Refused(() => t["x"].Bins(0, NA), "breaks");
        Refused(() => t["x"].Bins(0, 1).Sum().Compute(), "bins are text");
        Refused(() => t["x"].Bins(0, 1).Eq("0-1").ToColumn(), "(0,1]");
        Refused(() => t["x"].Quantile(NA), "from 0 to 1");
        Refused(() => t.Split(1.5, 1), "from 0 to 1");
        Refused(() => t.Take([0, 2]), "no row 2");
        Refused(() => t.GroupBy(["f"], [("f", Col("x").Sum())]), "both named 'f'");
        Refused(() => t["x"].Sum().Compute(new() { Threads = 0 }), "threads");
        Assert.Throws<ArgumentNullException>(() => t["x"] + (Expr)null);
    }

    [Fact]
    public void A_chain_of_any_length_and_a_part_with_many_parents_are_worked_out()
    {
        using Table t = Data.Rows("x 1 2");
        Expr chain = Enumerable.Range(0, 30_000).Aggregate(Col("x"), (sum, _) => sum + 1),
            doubled = Enumerable.Range(0, 80).Aggregate(Col("x"), (sum, _) => sum + sum);
        Assert.Equal([60_003, Math.ScaleB(3, 80)], t.With("y", chain).Reduce([Col("y").Sum(), doubled.Sum()]));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(3)]
    public void Work_that_starts_after_Dispose_says_so(int rows)
    {
        var t = new Table(("x", Column.From(new double[rows])));
        using Column other = Column.From(new double[rows]);
        (Expr sum, DataSource query) = (other + t["x"], t.Filter(Col("x") > 0));
        t.Dispose();
        Action[] uses =
        [
            () => sum.ToColumn(),
            () => sum.Sum().Compute(),
            () => query.ToTable(),
            () => query.GroupBy(["x"], []),
            () => query.Split(0.5, 1).Sample.ToTable(),
            () => t.Take([]),
        ];
        Assert.All(uses, use => Assert.Throws<ObjectDisposedException>(use));
    }

    [Fact]
    public void Work_under_way_and_its_results_outlive_their_table()
    {
        using Swap leaks = Swap.NoLeaks(),
            blocks = Swap.BlockRows(4);
        static Table Make() => new(("x", Column.From([.. Enumerable.Range(1, 100).Select(i => (double)i)])));
        Table first = Make(),
            second = Make(),
            third = Make();
        Assert.Equal(5050, first["x"].Sum().Compute(new() { Threads = 1, Progress = new AtOnce(first.Dispose) }));
        Assert.Equal(
            [5050],
            second.Reduce([Col("x").Sum()], new() { Threads = 1, Progress = new AtOnce(second.Dispose) })
        );
        using Table kept = third.With("y", third["x"]).Filter(Col("x") > 0).ToTable();
        third.Dispose();
        Assert.Equal([5050, 5050], kept.Reduce([Col("x").Sum(), Col("y").Sum()]));
    }

    [Fact]
    public void Cancelled_work_stops_and_gives_its_memory_back()
    {
        using Swap leaks = Swap.NoLeaks(),
            blocks = Swap.BlockRows(4);
        using var t = new Table(("x", Column.From(new double[5000])));
        Action<ComputeOptions, CancellationToken>[] works =
        [
            (o, c) => (t["x"] + 1).ToColumn(o, c),
            (o, c) => t["x"].Quantile(0.5).Compute(o, c),
            (o, c) => t.GroupBy(["x"], [("n", Col("x").Count())], o, c),
        ];
        foreach (Action<ComputeOptions, CancellationToken> work in works)
        {
            using var source = new CancellationTokenSource();
            Assert.ThrowsAny<OperationCanceledException>(() =>
                work(new() { Threads = 1, Progress = new AtOnce(source.Cancel) }, source.Token)
            );
        }
    }

    private sealed class AtOnce(Action action) : IProgress<WorkProgress>
    {
        public void Report(WorkProgress value) => action();
    }
}
