namespace VectorEngine.Tests;

/// <summary>Each exported model is run, and must give what score gives.</summary>
public class ExportTests
{
    private const string Odd = "a'b\"; [c]--";

    private static readonly Dictionary<string, (string Formula, FitOptions Options)> Models = new()
    {
        ["plain"] = ("y ~ age + log(amount) * g + h + ok + factor(k) + offset(x/10)", new()),
        ["probit"] = ("y ~ age + x + g", new() { Link = LinkFunction.Probit }),
        ["cloglog"] = ("y ~ age + x + g", new() { Link = LinkFunction.ComplementaryLogLog }),
        ["multinomial"] = ("g ~ age + x + h", new() { Model = ModelKind.Multinomial }),
        ["ordinal"] = ("k ~ age + x + h", new() { Model = ModelKind.Ordinal }),
        ["linear probability"] = ("y ~ age + x + h", new() { Model = ModelKind.LinearProbability }),
        ["lasso"] = ("y ~ age + x + shop", new() { Penalty = new() { Lambda = 0.02 } }),
        ["separated"] = ("y ~ age + shop * g", new()),
        ["arithmetic"] = (
            "y ~ sqrt(x) + I(age^2) + I(x^0.3/amount) + log1p(mostly0) + exp(-x) + abs(age - 40) + factor(floor(log10(amount))) + log2(x) + pmin(age, 50) + pmax(x, 1)",
            new()
        ),
        ["conditions"] = (
            "y ~ I(age > 30 & x <= 1) + I(h == 'a' | !ok) + I(h %in% c('d', NA)) + ifelse(is.na(h), x, -1) + I(g == h | k == 2) + ifelse(x > 2, 'high', g)",
            new()
        ),
        ["learnt numbers"] = ("y ~ ns(impute(age), 4) * g + poly(log(amount), 3) + scale(x) + is.na(age)", new()),
        ["bins and evidence"] = (
            "y ~ woe(amount) + woe(shop) + woe(h) + lump(shop, 20) + addNA(h) + cut(age, c(20, 30, 45, 80), right = FALSE) + addNA(cut(x, c(0.2, 1, 3)))",
            new()
        ),
        ["dates"] = (
            "y ~ days(t) + factor(month(t)) + year(t):x + factor(weekday(t)) + hour(t) + I(t >= '2023-06-01')",
            new()
        ),
        ["the order of texts"] = ("y ~ I(shop < 's03') + x", new()),
    };

    public static TheoryData<string, string> Cases =>
        [.. Models.Keys.SelectMany(name => Engines.Select(engine => (name, engine)))];

    public static TheoryData<string> Each => [.. Engines];

    private static string[] Engines => ["Sqlite", "DuckDb", "Postgres", "SqlServer", "Onnx"];

    [Theory]
    [MemberData(nameof(Cases))]
    public void Every_kind_of_model_and_term_scores_alike_with_holes_unseen_levels_and_tails(string name, string engine)
    {
        LogisticModel model = LogisticRegression
            .Fit(TermsAgainstRTests.Training, Models[name].Formula, Models[name].Options)
            .Model;
        if (engine == "Onnx" && name is ("dates" or "the order of texts"))
        {
            Refused(() => model.ToOnnx(), name == "dates" ? "'days(t)'" : "shop <", "ONNX cannot");
            return;
        }

        string[] lines = File.ReadAllLines(Data.Fixture("terms.csv"));
        string[] awkward =
        [
            ",,,,,,,,,,,",
            "30,1000,1,0,9,new,new,new,TRUE,1,2024-02-29T23:59:59,0",
            "45,0,0,-1,2,a,a,s01,FALSE,1,1969-12-31T22:00:00-03:00,0",
            "20,-5,-2,-3,1,b,,s02,,1,2000-03-01,0",
            .. new[] { -3e4, -2500, -900, -300, 300, 900, 2500, 3e4, 1e9 }.Select(age =>
                FormattableString.Invariant($"{age},100,3,1,3,c,d,s03,TRUE,1,1900-12-31 05:00,0")
            ),
        ];
        using Table table = Data.Source(string.Join('\n', [lines[0], .. lines[441..], .. awkward, .. lines[1..2]]))
            .ToTable();
        Agrees(engine, model, table, new() { Threshold = model.Classes.Count == 2 ? 0.4 : 0.5 });
        Agrees(engine, model, table, new() { Unseen = UnseenLevels.Reference });
    }

    [Theory]
    [MemberData(nameof(Each))]
    public void Five_thousand_levels_and_their_cells_are_looked_up(string engine)
    {
        var random = new Random(1);
        Table Rows(int count, int levels) =>
            new(
                ("y", Column.From(random.Outcomes(count, _ => 0))),
                ("x", Column.From(random.Normals(count))),
                ("code", Column.From([.. Enumerable.Range(0, count).Select(i => (double)(i % 50))])),
                ("h", Column.From([.. Enumerable.Range(0, count).Select(_ => $"h{random.Next(9)}")])),
                (
                    "g",
                    Column.From([
                        .. Enumerable.Range(0, count).Select(i => i % 97 == 0 ? null : $"g{random.Next(levels)}"),
                    ])
                )
            );
        using Table training = Rows(30_000, 5000),
            table = Rows(300, 5500);
        Agrees(
            engine,
            LogisticRegression
                .Fit(
                    training,
                    "y ~ g * x + g:h + factor(code)",
                    new()
                    {
                        Penalty = new() { Lambda = 0.1, Alpha = 0 },
                    }
                )
                .Model,
            table,
            new()
        );
    }

    [Theory]
    [MemberData(nameof(Each))]
    public void Over_a_thousand_terms_add_up(string engine)
    {
        (double[] y, double[][] x) = Data.Logistic(12, 1010);
        using Table table = Data.Of(y, x);
        Agrees(
            engine,
            LogisticRegression
                .Fit(
                    table,
                    "y ~ .",
                    new()
                    {
                        Penalty = new() { Lambda = 10, Alpha = 0 },
                    }
                )
                .Model,
            table,
            new()
        );
    }

    [Theory]
    [MemberData(nameof(Each))]
    public void Names_and_levels_stay_text_and_remembered_words_stay_missing(string engine)
    {
        string[] levels =
        [
            "it's",
            "\"q\"",
            "]; drop table x; --",
            "back\\",
            "two\nGO\nlines",
            "é",
            "a",
            "a ",
            "A",
            "$1",
            "/*",
        ];
        using Table given = new(
            ("y", Column.From([.. Enumerable.Range(0, 60).Select(i => levels[i % 3])])),
            ("x", Column.From([.. Enumerable.Range(0, 60).Select(i => i % 13 == 0 ? -99.0 : i % 7)])),
            ("paid", Column.From([.. Enumerable.Range(0, 60).Select(i => i % 4 == 0 ? "yes" : "no")])),
            (
                Odd,
                Column.From([.. Enumerable.Range(0, 60).Select(i => i % 29 == 0 ? "none" : levels[i % levels.Length])])
            )
        );
        DataSource training = new CsvOptions { MissingWords = ["none", "-99"] }.ApplyTo(given);
        LogisticModel model = LogisticRegression.Fit(training, "y ~ .", new() { Model = ModelKind.Multinomial }).Model;
        using Table table = new([
            .. given.ColumnNames.Where(name => name != "paid").Select(name => (name, given[name])),
            ("paid", Column.Wrap(Enumerable.Range(0, 60).Select(i => i % 5 == 0).ToArray())),
        ]);
        Agrees(engine, model, table, new());
    }

    [Fact]
    public void What_cannot_be_expressed_is_refused_by_name()
    {
        LogisticModel model = LogisticRegression
            .Fit(Data.Source("y,d\n0,1/2/2024\n1,13/2/2024\n0,14/2/2024\n1,2/2/2024\n"), "y ~ days(d)")
            .Model;
        Refused(() => model.ToSql(SqlDialect.Postgres, "t"), "'days(d)'", "31/01/2024");
        model = Data.Fit("y,x 0,1 1,2 0,3 1,1", "y ~ x").Model;
        Refused(() => model.ToOnnx(new() { Unseen = UnseenLevels.Error }), "ScoreOptions.Unseen");
        Refused(() => model.ToSql(SqlDialect.Sqlite, "a..b"), "not a table's name");
        Assert.Contains(
            "FROM [sales].[a.b]]] AS t",
            model.ToSql(SqlDialect.SqlServer, @"sales.a\.b]"),
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void The_tool_writes_both_and_keeps_off_the_model()
    {
        using var folder = new Folder();
        LogisticModel model = Data.Fit("y,x 0,1 1,2 0,3 1,1", "y ~ x").Model;
        model.Save(folder["m.json"]);
        Run Export(params string[] flags) => Run.Of(["export", folder["m.json"], .. flags]);
        Assert.Equal(
            model.ToSql(SqlDialect.DuckDb, "loans") + "\n",
            Export("--to", "sql", "--dialect", "duckdb", "--table", "loans").Output
        );
        Assert.Equal(0, Export("--to", "onnx", "--output", folder["m.onnx"]).Exit);
        Assert.Equal(model.ToOnnx(), File.ReadAllBytes(folder["m.onnx"]));
        Assert.Contains(
            "--table needs --to sql",
            Export("--to", "onnx", "--table", "t").Error,
            StringComparison.Ordinal
        );
        Assert.Equal(2, Export("--to", "sql", "--output", folder["m.json"]).Exit);
    }

    private static void Agrees(string engine, LogisticModel model, Table table, ScoreOptions options)
    {
        if (engine == "SqlServer")
        {
            Targets.ParsesAsOneSelect(model.ToSql(SqlDialect.SqlServer, Targets.TableName, options));
            return;
        }

        using Table expected = model.Score(DataSource.From(table), options).ToTable(),
            actual = engine == "Onnx"
                ? Targets.Onnx(model, table, options)
                : Targets.Sql(Enum.Parse<SqlDialect>(engine), model, table, options);
        Assert.Equal(expected.ColumnNames, actual.ColumnNames);
        Assert.Contains(expected["class"].Texts(), text => text is not null);
        foreach (string name in expected.ColumnNames)
        {
            if (expected[name].Kind == ColumnKind.Text)
            {
                Assert.Equal(expected[name].Texts(), actual[name].Texts());
            }
            else
            {
                // Even a tail keeps its digits, but for what the last bit of a large linear predictor moves.
                Close(
                    expected[name].Values(),
                    actual[name].Values(),
                    1e-10,
                    model.Fit.Kind == ModelKind.LinearProbability ? 1e-12 : 1e-299
                );
                Assert.All(expected[name].Values().Zip(actual[name].Values()), pair =>
                    Assert.False(Math.Abs(pair.First - pair.Second) > 1e-12 * Math.Max(1, Math.Abs(pair.First)))
                );
            }
        }
    }
}
