using static VectorEngine.Columnar.Expr;

namespace VectorEngine.Tests;

public class VerbTests
{
    private static DataSource Loans => DataFiles.Open(Data.Example("loans.csv"));

    [Fact]
    public void Rows_are_filtered_and_taken_in_the_types_they_are_stored_in()
    {
        using Swap leaks = Swap.NoLeaks();
        const long Id = (1L << 60) + 1;
        using var t = new Table(
            ("id", Column.Wrap(new[] { Id, Id + 1, Id + 2, Id + 3 })),
            ("x", Column.Wrap(new[] { 0.1f, float.NaN, 3, 4 })),
            ("f", Column.From(["a", "b", null, "a"]))
        );
        Assert.Equal($"id:N={Id}|{Id + 2} x:N=0.1|3 f:T=a|", t.Filter(t["x"] < 4).Dump());
        Assert.Equal(
            "f:T=a twice:N=8",
            t.Filter(t["f"].Eq("a")).With("twice", t["x"] * 2).Filter(Col("twice") > 1).Select("F", "twice").Dump()
        );
        Assert.Equal("x:N=0.1|", t.Select("x").Take(2).Dump());
        Assert.Equal(t.Dump(), t.Take(9).Dump());
        using Table picked = t.Take([3, 0, 3]),
            none = t.Filter(t["x"] > 9).ToTable();
        Assert.Equal($"id:N={Id + 3}|{Id}|{Id + 3} x:N=4|0.1|4 f:T=a|a|a", picked.Dump());
        Assert.Equal(0, none.RowCount);
        Assert.Equal(t.ColumnNames, none.ColumnNames);
    }

    [Fact]
    public void A_file_in_small_batches_and_a_spilled_table_give_what_a_table_in_memory_gives()
    {
        static DataSource Query(DataSource source) =>
            source
                .Filter(!Col("purpose").Eq("car") & (Col("age") > 25))
                .With("age", Col("age").Bins(0, 40, 99))
                .Split(0.7, 3, "housing")
                .Sample.Take(300);
        static string Groups(DataSource source) =>
            Query(source)
                .GroupBy(["housing", "age"], [("sum", Col("amount").Sum()), ("median", Col("amount").Quantile(0.5))])
                .Dump();
        using Table table = Data.Loans();
        (string rows, string groups) = (Query(table).Dump(), Groups(table));
        using Swap leaks = Swap.NoLeaks(),
            chunks = Swap.ChunkBytes(500),
            blocks = Swap.BlockRows(5);
        using Table spilled = Loans.Load(Loans.RequestFor(null, new(2)) with { MemoryBudget = 1 });
        Assert.All(new[] { Loans, spilled }, source =>
            Assert.Equal((rows, groups), (Query(source).Dump(), Groups(source)))
        );
        Reduction[] sums = [Col("amount").Log().Sum(), Col("age").Variance(), ((Expr)1).Count()];
        Assert.Equal(Loans.Reduce(sums, new() { Threads = 1 }), Loans.Reduce(sums, new() { Threads = 4 }));
        Assert.Equal([1000], Loans.Reduce([sums[2]]));
        using Table picked = spilled.Take([999, 0, 600]);
        Assert.Equal(["L2000", "L1001", "L1601"], picked["id"].Texts());
    }

    [Fact]
    public void A_given_column_lines_up_across_batches()
    {
        const int Rows = (1 << 20) + 5;
        using var t = new Table(("i", Column.Wrap(Enumerable.Range(0, Rows).ToArray())));
        Assert.Equal(
            $"i:N={Rows - 1} same:N={Rows - 1} gap:N=0",
            t.With("same", t["i"]).With("gap", t["i"] - Col("i")).Filter(t["i"] >= Rows - 1).Dump()
        );
    }

    [Fact]
    public void A_column_that_turns_out_to_be_text_is_read_again()
    {
        using var folder = new Folder();
        using Swap chunks = Swap.ChunkBytes(64);
        string path = folder.Write(
            "late.csv",
            "code,x\n"
                + string.Concat(Enumerable.Range(0, 4000).Select(i => i < 2000 ? $"{i % 2},1\n" : $"w{i % 2},1\n"))
        );
        Assert.Equal(
            "code:T=0|1|w0|w1 n:N=1000|1000|1000|1000",
            DataFiles.Open(path).GroupBy(["code"], [("n", Col("x").Sum())]).Dump()
        );
        using Table known = DataFiles.Open(path).Filter(Col("code").Eq(Col("code"))).Select("x").ToTable();
        Assert.Equal(4000, known.RowCount);
    }

    [Fact]
    public void In_a_text_file_long_ids_stay_apart_and_codes_compare_as_they_are_spelt()
    {
        const string Rows = "id,zip\n9007199254740993,01234\n9007199254740992,1234\n9007199254740993,1234\n";
        Assert.Equal(
            "id:T=9007199254740992|9007199254740993 n:N=1|2",
            Data.Source(Rows).GroupBy(["id"], [("n", Col("id").Count())]).Dump()
        );
        Assert.Equal([1], Data.Source(Rows).Reduce([Col("zip").Eq("01234").Sum()]));
    }

    [Fact]
    public void A_split_has_its_share_of_each_stratum_and_follows_its_seed()
    {
        using Table t = Data.Loans();
        static string[] Ids(DataSource source) => source.ToTable(["id"])["id"].Texts();
        static double[] Counts(DataSource source) =>
            source.GroupBy(["purpose"], [("n", Col("id").Count())])["n"].Values();
        (DataSource sample, DataSource others) = t.Split(0.3, 1, "purpose");
        Assert.Equal(300, Ids(sample).Length);
        Assert.Equal(Ids(t), Ids(sample).Concat(Ids(others)).Order(StringComparer.Ordinal));
        Close(Counts(t).Select(n => 0.3 * n), Counts(sample), 0, 1);
        Assert.Equal(Ids(t.Split(0.3, 1).Sample), Ids(Loans.Split(0.3, 1).Sample));
        Assert.InRange(Ids(t.Split(0.3, 1).Sample).Intersect(Ids(t.Split(0.3, 2).Sample)).Count(), 65, 115);
        Assert.Equal(
            (0, 1000, 300),
            (
                Ids(t.Split(0, 1).Sample).Length,
                Ids(t.Split(1, 1).Sample).Length,
                Ids(t.Split(0.3, 1, "id").Sample).Length
            )
        );
    }

    [Fact]
    public void A_query_can_be_fitted_scored_and_written_but_not_over_its_own_file()
    {
        using var folder = new Folder();
        string path = folder.Write("loans.csv", File.ReadAllText(Data.Example("loans.csv")));
        DataSource query = DataFiles
            .Open(path)
            .Filter(!Col("purpose").Eq("car"))
            .With("size", Col("amount").Log())
            .With("band", Col("duration").Bins(0, 9, 24, 999));
        using Table table = query.ToTable();
        LogisticFit fit = LogisticRegression.Fit(query, "default ~ size + band + purpose");
        Close(LogisticRegression.Fit(table, "default ~ log(amount) + band + purpose").Deviance, fit.Deviance, 1e-12);
        Assert.Equal((626, 7), (fit.Rows, fit.Coefficients.Count));
        Close(fit.Model.Scores(table), fit.Model.Score(query).ToTable()["probability"].Values(), 1e-15);
        foreach (string name in new[] { "out.csv", "out.parquet" })
        {
            DataFiles.Write(query, Path.Combine(folder.Root, name));
            Assert.Equal(table.Dump(), DataFiles.Open(Path.Combine(folder.Root, name)).Dump());
        }

        Assert.Throws<InputException>(() => DataFiles.Write(query, path));
    }
}
