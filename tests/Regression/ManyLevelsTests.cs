using System.Text.Json.Nodes;

namespace VectorEngine.Tests;

public sealed class ManyLevelsTests
{
    [Fact]
    public void A_factor_may_have_more_levels_than_a_dense_matrix_has_columns()
    {
        using Table table = Postcodes(30_000);
        Assert.Equal(30_001, FrameOf(table, "y ~ x + g").Columns);
        Assert.Equal(30_001, FrameOf(table, "y ~ x + factor(code)").Columns);
    }

    [Theory]
    [InlineData(7, 70)]
    [InlineData(7, 3000)]
    [InlineData(0, 70)]
    public void A_level_whose_one_event_has_a_huge_value_has_a_finite_estimate(int level, double huge)
    {
        const int Levels = 4200,
            Each = 6;
        var random = new Random(2);
        double[] x = random.Normals(Levels * Each),
            y = random.Outcomes(x.Length, i => x[i]);
        for (int i = 0; i < x.Length; i++)
        {
            y[i] =
                i % Each == 0 ? 1
                : i % Each == 1 || i / Each == level ? 0
                : y[i];
        }

        x[level * Each] = huge;
        using var table = new Table(
            ("y", Column.Wrap(y)),
            ("x", Column.Wrap(x)),
            ("g", Column.From([.. x.Select((_, i) => $"g{i / Each:D4}")]))
        );
        LogisticFit fit = LogisticRegression.Fit(table, "y ~ x + g"),
            without = LogisticRegression.Fit(table, "y ~ x + g", new() { Where = $"g != 'g{level:D4}'" });
        Assert.Equal(FitStatus.Converged, fit.Status);
        Close(without.Deviance, fit.Deviance, 1e-9);
        Close(without["x"].Estimate, fit["x"].Estimate, 1e-6);
        Close(without["x"].StdError, fit["x"].StdError, 1e-6);
    }

    [Fact]
    public void Dense_methods_are_refused_by_name_on_so_many_levels()
    {
        using Table table = Postcodes(30_000);
        Refused(() => FrameOf(table, "y ~ g", new() { Firth = true }), "FitOptions.Firth", "20,000");
        Refused(() => FrameOf(table, "y ~ g", new() { Components = 2 }), "FitOptions.Components", "20,000");
        Refused(() => FrameOf(table, "y ~ g", new() { Model = ModelKind.LinearProbability }), "linear-probability");
    }

    [Fact]
    public void Ids_are_refused_while_they_are_read_once_they_pass_the_limit_together()
    {
        string[] ids = [.. Enumerable.Range(0, 110_000).Select(i => $"k{i}")];
        using var table = new Table(Enumerable.Range(0, 50).Select(j => ($"id{j}", Column.From(ids))));
        Refused(() => LogisticRegression.Fit(DataSource.From(table), "id0 ~ ."), "5,000,000", "is an id");
    }

    [Fact]
    public void Several_classes_may_have_as_many_levels()
    {
        IEnumerable<int> rows = Enumerable.Range(0, 90_000);
        using Table table = Data.Of([.. rows.Select(i => i % 3.0)], [.. rows.Select(i => (double)(i / 3))]);
        Assert.Equal(30_000, FrameOf(table, "y ~ factor(x1)", new() { Model = ModelKind.Multinomial }).Columns);
    }

    [Fact]
    public void A_reference_level_with_one_class_is_named_as_the_reason_for_no_estimates()
    {
        IEnumerable<string> rows = Enumerable.Range(0, 1200).Select(i => $"{(i < 4 ? 0 : i % 2)},g{i / 4:000}");
        LogisticFit fit = Data.Fit("y,g " + string.Join(' ', rows), "y ~ g");
        Assert.Contains(
            "1 of the 300 levels of 'g'. Each level of 'g' is measured against 'g000'",
            fit.Separation.Message
        );
    }

    [Fact]
    public void Many_constant_columns_get_one_warning()
    {
        IEnumerable<string> rows = Enumerable.Range(0, 120).Select(i => $"{i % 2},a{i / 12},b{i / 12}");
        LogisticFit fit = Data.Fit(
            "y,a,b " + string.Join(' ', rows),
            "y ~ a * b",
            new() { Penalty = new() { Lambda = 1 } }
        );
        Assert.StartsWith("72 columns are constant", Assert.Single(fit.Warnings));
    }

    [Fact]
    public void Many_texts_sort_as_a_few_do()
    {
        var random = new Random(2);
        foreach (string letters in new[] { "ab", "\0a", "0123456789", "a\u00e9\u8000\uffff\0" })
        {
            string Text() => new string('x', 40 * random.Next(2)) + random.GetString(letters, random.Next(60));
            string[] texts = [.. Enumerable.Range(0, 20_000).Select(_ => Text()).Distinct()];
            string[] expected = [.. texts.Order(StringComparer.Ordinal)];
            OrdinalSort.Sort(texts);
            Assert.True(expected.SequenceEqual(texts));
        }
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(-700, 1)]
    [InlineData(-3, 0.25)]
    [InlineData(33_554_000, 1)]
    [InlineData(5, 1e9 + 7)]
    public void Numbers_are_levels_in_order_and_find_them_wherever_they_lie(double first, double step)
    {
        double[] values = [.. Enumerable.Range(0, 1500).Select(i => first + (i * step))];
        double[] rows = [.. Enumerable.Range(0, 300_000).Select(i => values[i * 7 % values.Length])];
        using Table table = Data.Of([.. rows.Select((_, i) => i % 7 % 2.0)], rows);
        Levels levels = FrameOf(table, "y ~ factor(x1)").Terms.Predictors[0].Levels;
        Assert.Equal(values.Select(Show.Number), levels.Names);
        foreach (Levels each in new[] { levels, new Levels(ColumnKind.Number, [.. levels.Names]) })
        {
            Assert.Equal(Enumerable.Range(0, values.Length), values.Select(each.Find));
            double[] others =
            [
                first - step,
                values[^1] + step,
                first + (step / 2),
                1e300,
                long.MinValue,
                double.NegativeInfinity,
            ];
            Assert.All(others, other => Assert.Equal(Levels.Unseen, each.Find(other)));
            Assert.Equal(Levels.Missing, each.Find(double.NaN));
        }
    }

    [Fact]
    public void Levels_spelt_nearly_alike_are_found_among_many()
    {
        string[] names = [.. Enumerable.Range(0, 200_000).Select(i => $"town {i}"), "a", "A", "1.5", "15"];
        Assert.Null(LookAlikes.First(names));
        Assert.Equal(["town 77", " Town 77."], LookAlikes.First([.. names, " Town 77."]));
        Assert.Equal(["école", "ÉCOLE "], LookAlikes.First([.. names, "école", "ÉCOLE "]));
    }

    [Fact]
    public void A_large_factor_takes_a_few_lines_and_the_json_has_everything()
    {
        using Table table = Postcodes(3000);
        LogisticFit fit = LogisticRegression.Fit(table, "y ~ g + x", new() { Diagnostics = true });
        string summary = fit.ToString();
        Assert.InRange(summary.Split('\n').Length, 20, 60);
        Assert.Matches(@"\ng: 2,994 more\nx  ", summary);
        Assert.Matches($@"\ng +2,999 +{fit.Coefficients.Count(c => c.Divergence is not null):N0} ", summary);
        Assert.All(fit.Warnings, warning => Assert.InRange(warning.Length, 1, 1000));
        Assert.Equal(3001, JsonNode.Parse(fit.ToJson())["coefficients"].AsArray().Count);
        Assert.Equal(summary, ModelFileTests.Load(ModelFileTests.Save(fit.Model)).Fit.ToString());

        int oneClass = table["g"]
            .Texts()
            .Zip(table["y"].Values())
            .GroupBy(row => row.First, row => row.Second)
            .Count(level => level.Distinct().Count() == 1);
        Assert.Contains($"one class only in {oneClass} of the 3,000 levels of 'g'. Merge rare", fit.Separation.Message);
    }

    [Fact]
    public void Every_coefficient_of_many_is_found_by_name()
    {
        using Table table = Postcodes(3000);
        LogisticFit fit = LogisticRegression.Fit(table, "y ~ factor(code) + x");
        Assert.All(fit.Coefficients, c => Assert.Equal(c, fit[c.Term]));
        Assert.Contains("and 2,993 more", Assert.Throws<KeyNotFoundException>(() => fit["z"]).Message);
        Assert.Equal(7, (fit with { Coefficients = [.. fit.Coefficients.Select(c => c with { Z = 7 })] })["x"].Z);
    }

    [Theory]
    [InlineData(3000, 1)]
    [InlineData(21_000, 2)]
    public void A_large_model_comes_back_whole_from_its_file(int levels, int version)
    {
        using Table table = Postcodes(levels);
        LogisticFit fit = LogisticRegression.Fit(table, "y ~ g + x + I(2 * x)", new() { Diagnostics = true });
        string file = ModelFileTests.Save(fit.Model);
        LogisticModel loaded = ModelFileTests.Load(file);
        Assert.Equal(version, (int)JsonNode.Parse(file)["version"]);
        Assert.Equal((fit with { Timing = null }).ToJson(), loaded.Fit.ToJson());
        Assert.Equal(fit.Model.Scores(table), loaded.Scores(table));
        Assert.Equal(file, ModelFileTests.Save(loaded));
        Assert.InRange(file.Length / levels, 1, version == 1 ? 700 : 120);
    }

    [Fact]
    public void Scoring_a_few_rows_costs_nothing_for_each_level()
    {
        using Table table = Postcodes(21_000);
        LogisticModel model = LogisticRegression.Fit(table, "y ~ g + x").Model;
        using var batch = new Table(table.ColumnNames.Select(name => (name, table[name].View(0, 10))));
        model.Scores(batch, new() { Threads = 1 });
        long before = GC.GetAllocatedBytesForCurrentThread();
        model.Scores(batch, new() { Threads = 1 });
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 21_000);
    }

    [Fact]
    public void A_penalised_fit_reports_its_steps()
    {
        using Table table = Postcodes(50);
        var stages = new Stages();
        LogisticRegression.Fit(
            table,
            "y ~ g + x",
            new()
            {
                Penalty = new() { Lambda = 0.01, Alpha = 0 },
            },
            stages
        );
        Assert.Contains("Fitting, step 1", stages);
    }

    private static Frame FrameOf(Table table, string formula, FitOptions options = null) =>
        Frame.Of(table, new Formula(formula, table.Names, options), options ?? new(), false, Execution.Of(2, default));

    /// <summary>Four rows to a level, named as text in g and as a number in code.</summary>
    private static Table Postcodes(int levels)
    {
        var random = new Random(1);
        int[] codes = [.. Enumerable.Range(0, 4 * levels).Select(i => 10_000 + (3 * (i % levels)))];
        double[] x = random.Normals(codes.Length);
        return new Table(
            ("y", Column.Wrap(random.Outcomes(x.Length, i => x[i]))),
            ("x", Column.Wrap(x)),
            ("g", Column.From([.. codes.Select(code => $"p{code}")])),
            ("code", Column.Wrap(Array.ConvertAll(codes, code => (double)code)))
        );
    }

    private sealed class Stages : List<string>, IProgress<WorkProgress>
    {
        public void Report(WorkProgress value) => Add(value.Stage);
    }
}
