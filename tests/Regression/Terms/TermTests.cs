using System.Text.Json.Nodes;

namespace VectorEngine.Tests;

public class TermTests
{
    private static LogisticFit Fit(string terms, FitOptions options = null) =>
        LogisticRegression.Fit(TermsAgainstRTests.Training, "y ~ " + terms, options);

    [Theory]
    [InlineData("I(age>30&g=='b')", "I(age > 30 & g == \"b\")[TRUE]")]
    [InlineData("(age>30)", "age > 30[TRUE]")]
    [InlineData("relevel(g,ref='b')*age", "g[a]|g[c]|age|g[a]:age|g[c]:age")]
    [InlineData("g + g:age + relevel(g, 'c')", "g[a]|g[b]|g[c]:age|g[a]:age|g[b]:age")]
    [InlineData("relevel(g, 'c') + g + age - g", "g[a]|g[b]|age")]
    [InlineData("relevel(k, '3')", "k[1]|k[2]|k[4]")]
    [InlineData(
        "splines::ns(age,df=2)*ok",
        "ns(age, df = 2)[1]|ns(age, df = 2)[2]|ok[TRUE]|ns(age, df = 2)[1]:ok[TRUE]|ns(age, df = 2)[2]:ok[TRUE]"
    )]
    [InlineData("lump(shop,100)", "lump(shop, 100)[(other)]")]
    [InlineData("addNA(h)", "addNA(h)[b]|addNA(h)[d]|addNA(h)[NA]")]
    public void Terms_are_named(string terms, string names) =>
        Assert.Equal(names, string.Join('|', Fit(terms).Coefficients.Skip(1).Select(c => c.Term)));

    [Theory]
    [InlineData("amount, c(-Inf, 250.5, 5000, Inf)", "(-Inf,250]|(250,5e+03]|(5e+03, Inf]")]
    [InlineData(
        "amount, c(0, 1000, 1204, 1e9), right = F, include.lowest = T",
        "[0,1e+03)|[1e+03,1.2e+03)|[1.2e+03,1e+09]"
    )]
    [InlineData("age, c(0, 40, 41.01, 41.02, 100)", "(0,40]|(40,41.01]|(41.02,100]")]
    public void Bins_have_Rs_names(string arguments, string names) =>
        Assert.Equal(names, string.Join('|', Fit($"cut({arguments})").Model.Plan.Terms.Predictors[0].Levels.Names));

    [Theory]
    [InlineData("bs(age, 3)", "bs", "R's function 'bs' is not supported. For a smooth curve, use ns")]
    [InlineData("addna(h)", "addna", "Did you mean 'addNA'")]
    [InlineData("ns(age, dof = 3)", "dof", "no argument 'dof'")]
    [InlineData("ns(age, 2.5)", "2.5", "whole number")]
    [InlineData("ns(age, k)", "k)", "fixed number")]
    [InlineData("ns(age, knots = 200)", "200", "from 18 to 80")]
    [InlineData("poly(k, 4)", "poly", "'k' has 4")]
    [InlineData("poly(age, 2, raw = 7)", "7", "TRUE or FALSE")]
    [InlineData("scale(0 * age)", "scale", "does not vary")]
    [InlineData("impute(x + NA)", "impute", "no value in any row")]
    [InlineData("impute(h)", "impute", "use addNA()")]
    [InlineData("log(poly(age, 2))", "poly", "several columns")]
    [InlineData("sqrt(factor(k))", "factor", "is a factor")]
    [InlineData("cut(age)", "cut", "needs its argument 'breaks'")]
    [InlineData("cut(age, c(1, 1, 9))", "c(1", "must all differ")]
    [InlineData("cut(age, c(1, 50, 99), 'one')", "'one'", "each of the 2 bins")]
    [InlineData("relevel(g, 'z')", "'z'", "no level 'z' in the rows used. Its levels are 'a', 'b', 'c'.")]
    [InlineData("relevel(factor(k), 7)", "7", "position")]
    [InlineData("relevel(log(k), '0')", "log", "needs a factor")]
    [InlineData("relevel(g, 'b') + relevel(g, 'c'):age", "g, 'c'", "has a reference level already")]
    [InlineData("k + age > 30", ">", "inside I()")]
    [InlineData("k + (1 | shop)", "|", "random effects")]
    [InlineData("I(20 < age < 30)", "< 30", "cannot be chained")]
    [InlineData("I(g = 'a')", "g =", "'=='")]
    [InlineData("I(ok && age > 3)", "&&", "write '&'")]
    [InlineData("I(x == NA)", "NA", "is.na()")]
    [InlineData("I(g == 'a)", "'a", "never closed")]
    [InlineData("I(date(t) > '2023-13-01')", "'2023", "not a date")]
    [InlineData("hour(age + 1)", "age", "column of dates")]
    [InlineData("woe(t)", "woe", "would copy the response")]
    public void An_error_points_at_its_place(string terms, string place, string words) =>
        Refused(() => Fit(terms), $"character {terms.IndexOf(place, StringComparison.Ordinal) + 5}:", words);

    [Fact]
    public void What_is_not_defined_is_refused_and_never_taken_for_missing()
    {
        Refused(() => Fit("impute(log(mostly0))"), "is not defined in row", "'mostly0' is 0");
        Refused(() => Fit("log(impute(x) - x + ifelse(is.na(x), 0, 0))"), "is not defined in row");
        Refused(() => Fit("woe(1 / mostly0)"), "is not defined in row");
        Refused(() => Fit("addNA(cut(sqrt(age - 30), c(0, 3, 9)))"), "is not defined in row");
        Refused(() => Fit("ns(log(mostly0), 2)"), "is not defined in row");
        Assert.Equal(
            500,
            Fit("ifelse(mostly0 > 0, log(mostly0), 0) + impute(ifelse(mostly0 > 0, 1 / mostly0, NA))").Rows
        );
    }

    [Fact]
    public void A_dropped_row_is_counted_once_under_the_column_that_it_lacks()
    {
        const string Rows = "y,a,b 0,1, 1,0, 0,1,2 1,1,3 0,0,1 1,1,1 0,1,9 1,,2";
        LogisticFit fit = Data.Fit(
            Rows,
            "y ~ ifelse(a > 0, b, 0) + ifelse(a > 0, b^2, 1) + cut(ifelse(a > 0, b, 1), c(0, 5))"
        );
        Assert.Equal(3, fit.RowsDropped);
        Assert.Equal(
            "a=1 b=1 cut(ifelse(a > 0, b, 1), c(0, 5))=1",
            string.Join(' ', fit.MissingByColumn.Select(c => $"{c.Key}={c.Value}"))
        );
        var strict = new FitOptions { Missing = MissingValues.Error };
        Refused(() => Data.Fit(Rows, "y ~ I(a > 0 & b > 1)", strict), "missing value in row 1");
        Assert.Equal(8, Data.Fit(Rows, "y ~ impute(b) + is.na(a)", strict).Rows);
    }

    [Fact]
    public void A_column_may_be_named_like_a_constant()
    {
        const string Rows = "y,NA,t 0,1,1 1,2,5 0,3,2 1,1,1 0,5,7 1,4,2";
        using Table table = Data.Rows(Rows);
        foreach (string formula in new[] { "y ~ log(NA) + sqrt(T)", "y ~ pmin(NA, 3) + poly(t, 2, raw = T)" })
        {
            LogisticFit fit = Data.Fit(Rows, formula);
            Assert.Equal(6, fit.Rows);
            Assert.Equal(fit.Model.Scores(table), ModelFileTests.Load(ModelFileTests.Save(fit.Model)).Scores(table));
        }
    }

    [Theory]
    [InlineData("relevel(g, 'b') * log(amount) + relevel(factor(k), '2')", 1)]
    [InlineData("I(age * pi)", 2)]
    [InlineData("log1p(age)", 2)]
    [InlineData("I(age > 30)", 2)]
    public void A_file_has_version_1_if_the_first_release_can_score_it(string terms, int version)
    {
        string saved = ModelFileTests.Save(Fit(terms).Model);
        JsonNode file = JsonNode.Parse(saved);
        Assert.Equal(version, (int)file["version"]);
        Assert.DoesNotContain("relevel", file["model"].ToJsonString(), StringComparison.Ordinal);
        Assert.Equal(saved, ModelFileTests.Save(ModelFileTests.Load(saved)));
    }

    /// <summary>A fit on the first 500 rows of terms.csv, and its scores for the others. Never regenerate them.</summary>
    [Fact]
    public void A_version_2_file_scores_with_what_its_terms_learnt()
    {
        using Table others = TermsAgainstRTests.Others.ToTable(),
            expected = Csv.Read(Data.Fixture("v2-terms.scores.csv"));
        Close(
            expected["probability"].Values(),
            LogisticModel.Load(Data.Fixture("v2-terms.json")).Scores(others),
            1e-11
        );
    }

    [Theory]
    [InlineData("ns(age, 3)", "{}")]
    [InlineData("ns(age, 3)", "{\"knots\":[1,1,1,1]}")]
    [InlineData("poly(age, 2)", "{\"centre\":1,\"alpha\":[1],\"norms\":[1,1,1]}")]
    [InlineData("woe(age)", "{\"breaks\":[2,1],\"evidence\":[0,0,0]}")]
    [InlineData("woe(g)", "{\"levels\":{\"type\":\"text\",\"names\":[\"a\"]},\"evidence\":[]}")]
    [InlineData("impute(x)", "null")]
    public void A_lesson_that_does_not_suit_its_term_is_refused(string term, string lesson)
    {
        StoredVariable stored = StoredVariable.Of(Fit(term).Model.Plan.Terms.Predictors[0]);
        var damaged = System.Text.Json.JsonSerializer.Deserialize<Lesson>(
            lesson,
            System.Text.Json.JsonSerializerOptions.Web
        );
        Refused((stored with { Learnt = new() { [term] = damaged } }).Restore, "not valid");
        Refused((stored with { Learnt = null }).Restore, "not valid");
    }

    [Fact]
    public void A_level_or_a_bin_of_a_computed_number_is_found_on_every_backend()
    {
        var random = new Random(2);
        double[] values = [.. Enumerable.Range(0, 60).Select(_ => 5 * random.NextDouble())],
            x = [.. Enumerable.Range(0, 3000).Select(i => values[i % 60])];
        using Table table = Data.Of(random.Outcomes(x.Length, i => x[i] - 2), x);
        foreach (
            string formula in new[] { "y ~ factor(log(x1) - exp(x1) + log10(x1))", "y ~ woe(log1p(x1) * exp(x1))" }
        )
        {
            LogisticModel model = LogisticRegression
                .Fit(
                    table,
                    formula,
                    new()
                    {
                        Penalty = new() { Alpha = 0, Lambda = 0.01 },
                    }
                )
                .Model;
            double[] expected = model.Scores(table);
            Assert.DoesNotContain(double.NaN, expected);
            foreach (Backend backend in Backend.All.Where(backend => backend.IsSupported))
            {
                using Swap swap = Swap.BackendTo(backend.Name);
                Close(expected, model.Scores(table), 1e-13);
            }
        }

        // The first release finds the level by the runtime's value.
        Levels levels = LogisticRegression.Fit(table, "y ~ factor(log(x1))").Model.Plan.Terms.Predictors[0].Levels;
        Assert.Equal(values.Order().Select(value => Show.Number(Math.Log(value))), levels.Names);
    }

    [Theory]
    [InlineData("poly(age, 3)")]
    [InlineData("ns(age, 3)")]
    [InlineData("scale(age^2) + pmax(age^3, 0) + log1p(age^2)")]
    [InlineData("ifelse(age^2 > 900, age^3, 0) + impute(age)")]
    public void A_row_that_overflows_gets_a_score_of_the_right_sign(string terms)
    {
        LogisticModel model = Fit(terms).Model;
        using Table rows = new(("age", Column.From([1e30, -1e30, 1.7e308, -1.7e308])));
        double[] scores = model.Scores(rows);
        Assert.All(scores, p => Assert.True(p is 0 or 1));
        Assert.Equal(scores[..2], scores[2..]);
        Assert.Equal(scores[2], model.ForRows().Score([1.7e308]));
    }

    [Fact]
    public void An_unseen_level_is_pooled_or_follows_the_policy()
    {
        using Table rows = new(("shop", Column.From(["s25", "new", null])));
        double[] lumped = Fit("lump(shop, 30)").Model.Scores(rows);
        Assert.Equal([lumped[0], lumped[0], double.NaN], lumped);
        foreach (string terms in new[] { "lump(shop, 1)", "addNA(shop)", "woe(shop)" })
        {
            LogisticModel model = Fit(
                terms,
                new()
                {
                    Penalty = new() { Alpha = 0, Lambda = 0.01 },
                }
            ).Model;
            double[] scores = new double[3];
            Assert.Contains(model.Score(rows, scores).Warnings, warning =>
                warning.Contains("has not seen: 'new'", StringComparison.Ordinal)
            );
            Assert.Equal([double.NaN, double.NaN], scores[1..]);
            Assert.Equal([double.NaN, double.NaN], TermsAgainstRTests.OneByOne(model, rows)[1..]);
            Refused(() => model.Scores(rows, new() { Unseen = UnseenLevels.Error }), "'new' in row 2");
            Refused(() => model.ForRows(options: new() { Unseen = UnseenLevels.Error }).Score([], ["new"]), "'new'");

            // The reference level, or no evidence, leaves the intercept.
            var lenient = new ScoreOptions { Unseen = UnseenLevels.Reference };
            model.LinearPredictor(rows, scores, lenient);
            Close(model.Fit.Coefficients[0].Estimate, scores[1]);
            Close(scores, TermsAgainstRTests.OneByOne(model, rows, lenient));
        }
    }

    [Fact]
    public void What_meant_missing_in_training_is_imputed_in_scoring()
    {
        const string Rows = "y,x,g\n0,1,a\n1,2,a\n0,3,b\n1,-999,none\n0,-999,b\n1,7,none\n0,2,none\n1,1,b\n";
        LogisticModel model = LogisticRegression
            .Fit(Data.Source(Rows, new() { MissingWords = ["-999", "none"] }), "y ~ impute(x) + addNA(g)")
            .Model;
        using Table rows = new(("x", Column.From([2, -999, double.NaN])), ("g", Column.From([null, "none", null])));
        double[] t = new double[3];
        model.LinearPredictor(rows, t);
        Assert.Equal([t[0], t[0], t[0]], t);
        Close(t, TermsAgainstRTests.OneByOne(model, rows));
    }

    [Fact]
    public void A_text_is_compared_in_any_spelling_that_would_find_its_level()
    {
        LogisticModel model = LogisticRegression
            .Fit(
                Data.Source("y,n,s,c\n1,4,yes,007\n2,4,no,007\n3,4,no,x\n"),
                "y ~ I(s == 'yes') + I(c == '007')",
                new() { Trials = "n" }
            )
            .Model;
        Assert.Equal("0.25|0.5|0.75", model.Rounded(Data.Source("s,c\ntrue,007\nFALSE, 007\nno,new\n")));
    }

    [Fact]
    public void Other_models_take_terms_but_woe_needs_two_classes()
    {
        var options = new FitOptions { Model = ModelKind.Multinomial };
        LogisticFit fit = LogisticRegression.Fit(
            TermsAgainstRTests.Training,
            "g ~ poly(age, 2) * ok + impute(x) + lump(shop, 30)",
            options
        );
        LogisticFit raw = LogisticRegression.Fit(
            TermsAgainstRTests.Training,
            "g ~ (age + I(age^2)) * ok + impute(x) + lump(shop, 30)",
            options
        );
        Close(raw.Deviance, fit.Deviance);
        Refused(
            () => LogisticRegression.Fit(TermsAgainstRTests.Training, "g ~ woe(age)", options),
            "two classes, and this one has 3"
        );
    }

    [Fact]
    public void A_basis_crosses_with_only_the_cells_that_occur()
    {
        var random = new Random(4);
        double[] x = random.Normals(6000),
            y = random.Outcomes(x.Length, i => x[i]);
        Column Texts(int step) => Column.From([.. x.Select((_, i) => $"{i % 300 * step % 301}x")]);
        using Table table = new(("y", Column.Wrap(y)), ("x", Column.Wrap(x)), ("a", Texts(1)), ("b", Texts(7)));
        var options = new FitOptions
        {
            Penalty = new() { Alpha = 0, Lambda = 0.05 },
        };
        LogisticModel model = ModelFileTests.Load(
            ModelFileTests.Save(LogisticRegression.Fit(table, "y ~ poly(x, 2, raw = TRUE):a:b", options).Model)
        );
        Assert.NotNull(model.Plan.Terms.Terms[0].Cells);
        Close(
            LogisticRegression.Fit(table, "y ~ (x + I(x^2)):a", options).Model.Scores(table),
            model.Scores(table),
            1e-5
        );
        double[] t = new double[x.Length];
        model.LinearPredictor(table, t);
        Close(t, TermsAgainstRTests.OneByOne(model, table));
    }

    [Fact]
    public void Random_terms_fit_or_fail_with_our_own_error_and_score_alike_every_way()
    {
        string[] atoms =
        [
            "age",
            "age",
            "x",
            "x",
            "k",
            "g",
            "h",
            "ok",
            "t",
            "mostly0",
            "2",
            "0",
            "NA",
            "Inf",
            "TRUE",
            "'a'",
            "'2023-01-01'",
            "c(0, 2, 50)",
            "c('a', NA)",
        ];
        string[] operators = ["+", "/", ">", "==", "!=", "<=", "&", "|", "%in%", ":"];
        var random = new Random(1);
        string Any(string[] choices) => choices[random.Next(choices.Length)];
        string Call(TermFunction f, int depth) =>
            $"{f.Name}({string.Join(", ", Enumerable.Range(0, f.Required + (random.Next(3) / 2)).Select(a => Piece(a == 0 ? depth : depth + 2)))})";
        string Piece(int depth) =>
            random.Next(depth == 0 ? 3 : 0, depth > 2 ? 3 : 8) switch
            {
                < 3 => Any(atoms),
                < 7 => Call(TermFunction.All[random.Next(TermFunction.All.Count)], depth + 1),
                _ => $"{Any(["", "", "!"])}({Piece(depth + 1)} {Any(operators)} {Piece(depth + 1)})",
            };
        using Table table = TermsAgainstRTests.Training.ToTable(),
            others = TermsAgainstRTests.Others.ToTable();
        int fitted = 0;
        for (int i = 0; i < 1200; i++)
        {
            string formula = "y ~ " + Piece(0);
            Exception error = Record.Exception(() =>
            {
                LogisticFit fit = null;
                Assert.IsType<InputException>(
                    Record.Exception(() => fit = LogisticRegression.Fit(table, formula)) ?? new InputException("")
                );
                if (fit is not null)
                {
                    LogisticModel loaded = ModelFileTests.Load(ModelFileTests.Save(fit.Model));
                    double[] t = new double[others.RowCount];
                    fit.Model.LinearPredictor(others, t);
                    Close(t, TermsAgainstRTests.OneByOne(loaded, others), 1e-7, 1e-7);
                    Assert.Equal(fit.Rows, loaded.Scores(table).Count(p => !double.IsNaN(p)));
                    fitted++;
                }
            });
            Assert.True(error is null, $"{formula}: {error}");
        }

        Assert.InRange(fitted, 100, 1000);
    }
}
