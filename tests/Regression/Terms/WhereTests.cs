namespace VectorEngine.Tests;

public class WhereTests
{
    private const string Formula = "default ~ ns(age, 3) + housing + woe(purpose)";

    private static DataSource Loans => DataFiles.Open(Data.Example("loans.csv"));

    [Fact]
    public void A_fit_is_that_of_the_chosen_rows_alone_from_a_file_a_table_or_disk()
    {
        var options = new FitOptions { Where = "age >= 30 & housing != \"rent\" | guarantor" };
        using Table all = Data.Loans();
        using Table chosen = all.Take(
            Enumerable
                .Range(0, 1000)
                .Where(i => (all["age"][i] >= 30 && all["housing"].GetText(i) != "rent") || all["guarantor"][i] == 1)
                .Select(i => (long)i)
        );
        LogisticFit expected = LogisticRegression.Fit(chosen, Formula);
        Assert.InRange(expected.Rows, 100, 900);
        SameFit(expected, LogisticRegression.Fit(all, Formula, options));
        Assert.Equal(
            expected.Model.Evaluate(chosen).ToJson(),
            expected.Model.Evaluate(Loans, new() { Where = options.Where }).ToJson()
        );
        using Swap leaks = Swap.NoLeaks(),
            chunks = Swap.ChunkBytes(900);
        SameFit(expected, LogisticRegression.Fit(Loans, Formula, options with { MemoryBudget = 1000 }));
    }

    [Fact]
    public void A_row_where_the_condition_is_missing_is_left_out_and_its_cells_are_not_judged()
    {
        LogisticFit fit = Data.Fit(
            "y,x,k 0,1,1 1,2,1 7,0, 0,3,1 9,-1,0 1,1,1",
            "y ~ log(x)",
            new() { Where = "k > 0" }
        );
        Assert.Equal((4, 0, "k > 0"), (fit.Rows, fit.RowsDropped, fit.Where));
    }

    [Fact]
    public void Rows_where_the_condition_is_undefined_are_counted_in_one_warning()
    {
        // Of every ten rows, one has a negative x, one has 0 and one has none.
        string rows =
            "y,x\n"
            + string.Concat(
                Enumerable.Range(0, 400).Select(i => $"{i / 10 % 2},{(i % 10 == 9 ? "" : (i % 10) - 1)}\n")
            );
        using Swap chunks = Swap.ChunkBytes(300);
        static void Dropped(int count, IEnumerable<string> warnings) =>
            Assert.Matches(
                $@"^Dropped {count} rows where .* is not defined.* row 1 \(line 2\)",
                Assert.Single(warnings, warning => warning.Contains("not defined", StringComparison.Ordinal))
            );

        var options = new FitOptions { Where = "log(x) < 1" };
        LogisticFit strict = LogisticRegression.Fit(Data.Source(rows), "y ~ x", options);
        Assert.Equal(80, strict.Rows);
        Dropped(80, strict.Warnings);
        Dropped(80, LogisticRegression.Screen(Data.Source(rows), "y ~ x", options).Warnings);
        Dropped(80, strict.Model.Evaluate(Data.Source(rows), new() { Where = options.Where }).Warnings);

        // An expression takes log(0) as −∞.
        LogisticFit floating = LogisticRegression.Fit(Data.Source(rows).Filter(Expr.Col("x").Log() < 1), "y ~ x");
        Assert.Equal(120, floating.Rows);
        Dropped(40, floating.Warnings);
    }

    [Fact]
    public void Rows_keep_their_own_numbers_in_messages_and_results()
    {
        using Swap chunks = Swap.ChunkBytes(300);
        string rows =
            "y,x,i\n"
            + string.Concat(
                Enumerable.Range(1, 400).Select(i => $"{(i == 333 ? 1 : i / 3 % 2)},{(i == 333 ? 0 : 1)},{i % 3}\n")
            );
        var options = new FitOptions { Where = "i == 0" };
        Refused(() => LogisticRegression.Fit(Data.Source(rows), "y ~ log(x)", options), "row 333 (line 334)");
        Assert.Equal([332], LogisticRegression.Fit(Data.Source(rows), "y ~ x", options).Separation.ListRows());
        using InfluenceSource influence = LogisticRegression.Influence(Data.Source(rows), "y ~ 1", options);
        using Table table = influence.ToTable(["row"]);
        Assert.Equal(Enumerable.Range(1, 133).Select(k => 3.0 * k), table["row"].Values());
    }

    [Fact]
    public void The_order_of_day_and_month_carries_over_to_later_batches()
    {
        using Swap chunks = Swap.ChunkBytes(300);
        string rows =
            "y,d\n0,31/01/2024\n"
            + string.Concat(Enumerable.Range(0, 400).Select(i => $"{i / 2 % 2},0{1 + (i % 2)}/03/2024\n"));
        var options = new FitOptions { Where = "d >= '2024-03-02'" };
        Assert.Equal(200, LogisticRegression.Fit(Data.Source(rows), "y ~ 1", options).Rows);
        Refused(
            () => LogisticRegression.Fit(Data.Source(rows + "1,03/31/2024\n"), "y ~ 1", options),
            "day first",
            "month first"
        );
    }

    [Fact]
    public void A_code_is_compared_as_it_is_written_even_if_it_is_also_a_predictor() =>
        Assert.Equal(
            4,
            LogisticRegression
                .Fit(Data.Source("y,k\n0,01\n1,2\n1,1\n0,2\n1,01\n"), "y ~ k", new() { Where = "k != '1'" })
                .Rows
        );

    [Theory]
    [InlineData("agee > 3", "In the condition (FitOptions.Where), at character 1", "'age'")]
    [InlineData("age = 3", "write '=='", "^")]
    [InlineData("age + 1", "true or false", "^")]
    [InlineData("housing", "true or false", "^")]
    [InlineData("scale(age) > 0", "scale(age) learns", "^")]
    [InlineData("age > 300", "None of the 1,000 rows", "FitOptions.Where")]
    public void A_condition_that_cannot_be_used_is_refused(string condition, string words, string more) =>
        Refused(() => LogisticRegression.Fit(Loans, "default ~ age", new() { Where = condition }), words, more);

    [Fact]
    public void The_tool_takes_it_for_fit_evaluate_and_screen()
    {
        using var folder = new Folder();
        string[] rest = ["--where", "purpose == 'car'", "--json"];
        string loans = Data.Example("loans.csv");
        long Rows(params string[] args) => Run.Of([.. args, .. rest]).Json.GetProperty("rows").GetInt64();
        long cars = File.ReadLines(loans).Count(line => line.Contains(",car,", StringComparison.Ordinal));
        Assert.Equal(
            cars,
            Rows(
                "fit",
                loans,
                "--formula",
                "default ~ rate",
                "--output",
                folder["m.json"],
                "--report",
                folder["r.html"]
            )
        );
        Assert.Equal(cars, Rows("evaluate", folder["m.json"], loans));
        Assert.Equal(cars, Rows("screen", loans, "--formula", "default ~ rate"));
    }

    [Theory]
    [InlineData("log(x, 2) >= 3", 4)]
    [InlineData("log(x, 10) >= 3", 2)]
    [InlineData("d < date(e)", 4)]
    [InlineData("date(e) < d", 2)]
    [InlineData("month(date(d)) == 2", 4)]
    [InlineData("is.na(cut(x, c(0, 10, 100)))", 2)]
    public void Logarithms_dates_and_bins_choose_rows(string condition, int rows)
    {
        const string Three = "1,2024-01-05,2024-01-06 {0},8,2024-02-05,2024-02-06 {0},1000,2024-02-07,2024-02-06";
        string Of(int y) => $"{y}," + string.Format(null, Three, y);

        Assert.Equal(rows, Data.Fit($"y,x,d,e {Of(0)} {Of(1)}", "y ~ 1", new() { Where = condition }).Rows);
    }

    [Fact]
    public void A_column_that_turns_to_text_late_is_read_again_by_where_and_by_Filter()
    {
        using var folder = new Folder();
        using Swap chunks = Swap.ChunkBytes(200);
        string CodeOf(int i) => i < 60 ? "7" : $"c{i % 4}";
        DataSource data = DataFiles.Open(
            folder.Write(
                "late.csv",
                "y,x,code\n" + string.Concat(Enumerable.Range(0, 260).Select(i => $"{i % 3 % 2},{i % 7},{CodeOf(i)}\n"))
            )
        );
        DataSource filtered = data.Filter(!Expr.Col("code").IsMissing());

        Assert.Equal(260, LogisticRegression.Fit(data, "y ~ x", new() { Where = "!is.na(code)" }).Rows);
        Assert.Equal(260, LogisticRegression.Fit(filtered, "y ~ x").Rows);
        Assert.Equal([260], data.Reduce([Expr.Col("code").Count()]));
    }
}
