using System.Text.Json.Nodes;

namespace VectorEngine.Tests;

public sealed class CellTests
{
    [Fact]
    public void A_design_of_up_to_20000_columns_lists_its_empty_cells()
    {
        using Table table = Shops(12, seed: 1);
        LogisticFit fit = LogisticRegression.Fit(table, "y ~ a * factor(b)");
        Assert.Equal(144, fit.Coefficients.Count);
        Assert.Equal("0", fit["a[s001]:factor(b)[9]"].Relation);
    }

    [Theory]
    [InlineData("y ~ x + a * factor(b)")]
    [InlineData("y ~ 0 + a:factor(b)")]
    [InlineData("y ~ a / factor(b) + x:a:c")]
    [InlineData("y ~ c * a * factor(b)")]
    public void Leaving_out_empty_cells_changes_no_estimate_and_no_score(string formula)
    {
        for (int seed = 1; seed <= 3; seed++)
        {
            using Table table = Shops(6, seed),
                everyCell = EveryCell(6);
            LogisticFit full = LogisticRegression.Fit(table, formula),
                brief = FitOccurring(table, formula);
            Assert.InRange(brief.Coefficients.Count, 1, full.Coefficients.Count - 1);
            IEnumerable<string> kept = brief.Coefficients.Select(c => c.Term);
            Assert.All(full.Coefficients.ExceptBy(kept, c => c.Term), c => Assert.Equal("0", c.Relation));
            SameFit(full with { Coefficients = [.. brief.Coefficients.Select(c => full[c.Term])] }, brief, 1e-7);
            Close(full.Model.Scores(everyCell), brief.Model.Scores(everyCell), 1e-6, 1e-9);
        }
    }

    [Fact]
    public void A_larger_design_has_columns_only_for_the_cells_that_occur()
    {
        using Table table = Shops(3000, seed: 1, rowsPerCell: 2);
        LogisticFit fit = LogisticRegression.Fit(table, "y ~ 0 + a:factor(b)", new() { Threads = 1 });
        IEnumerable<string> cells = table["a"]
            .Texts()
            .Zip(table["b"].Texts(), table["y"].Texts())
            .Where(row => row is (not null, not null, not null))
            .Select(row => $"a[{row.First}]:factor(b)[{row.Second}]");
        Assert.Equal(cells.Distinct().Order(), fit.Coefficients.Select(c => c.Term).Order());
        LogisticFit threaded = LogisticRegression.Fit(table, "y ~ 0 + a:factor(b)", new() { Threads = 3 });
        Assert.Equal(ModelFileTests.Save(fit.Model), ModelFileTests.Save(threaded.Model));
    }

    /// <summary>The file holds y ~ x + a * factor(b) on Shops(4, 1). It must never be regenerated.</summary>
    [Fact]
    public void A_file_with_cells_scores_a_new_cell_as_an_aliased_one_and_counts_it()
    {
        using Table table = Shops(4, seed: 1),
            rows = EveryCell(4);
        LogisticModel model = LogisticModel.Load(Data.Fixture("v2-cells.json"));
        double[] scores = new double[rows.RowCount];
        ScoreSummary summary = model.Score(rows, scores);
        Close(LogisticRegression.Fit(table, "y ~ x + a * factor(b)").Model.Scores(rows), scores, 1e-7);
        Assert.StartsWith("8 rows had a combination of the levels of 'a:factor(b)'", Assert.Single(summary.Warnings));

        RowScorer scorer = model.ForRows(["x", "b"], ["a"]);
        Close(
            scores,
            scores.Select((_, i) => scorer.Score([rows["x"][i], rows["b"][i]], [rows["a"].GetText(i)])),
            1e-12
        );
        Assert.Equal(2, (int)JsonNode.Parse(ModelFileTests.Save(model))["version"]);
    }

    /// <summary>So many equations make any design too large to list in full.</summary>
    private static LogisticFit FitOccurring(Table table, string formula)
    {
        (FitOptions options, Execution execution) = (new(), Execution.Of(2));
        var parsed = new Formula(formula, table.Names);
        Frame full = Frame.Of(table, parsed, options, false, execution);
        var scan = new Scan(parsed.Variables, full.Roles);
        Frame frame = full.With(
            ModelTerms.Of(parsed, full.Terms.Predictors, Limits.DesignColumns, terms =>
                OccurringCells.Of(terms, scan, full.Design.Executor, execution)
            )
        );
        Fitted fitted = new Estimator(frame, options, new SolverOptions(execution), null).Estimate();
        return new FitSections(fitted, new Appraiser(frame, options, execution).Of(fitted)).ToResult(options);
    }

    /// <summary>
    /// Each level of a meets three of b. A few rows have holes, and one of those lies in a cell of its own.
    /// </summary>
    private static Table Shops(int levels, int seed, int rowsPerCell = 60)
    {
        var random = new Random(seed);
        int rows = 3 * levels * rowsPerCell;
        double[] x = random.Normals(rows),
            y = random.Outcomes(rows, i => 0.5 * x[i]);
        double[] b = [.. Enumerable.Range(0, rows).Select(i => (double)((i + (i / levels % 3)) % levels))];
        string[] a = [.. Enumerable.Range(0, rows).Select(i => $"s{i % levels:000}")];
        (a[5], b[7], y[0], b[0]) = (null, double.NaN, double.NaN, 3);
        Column c = Column.From([.. x.Select(_ => random.Next(2) == 0 ? "u" : "v")]);
        return new(
            ("y", Column.Wrap(y)),
            ("x", Column.Wrap(x)),
            ("a", Column.From(a)),
            ("b", Column.Wrap(b)),
            ("c", c)
        );
    }

    private static Table EveryCell(int levels) =>
        Data.Rows(
            "x,a,b,c "
                + string.Join(
                    ' ',
                    Enumerable
                        .Range(0, 2 * levels * levels)
                        .Select(i => $"{i % 3},s{i / 2 % levels:000},{i / 2 / levels},{"uv"[i % 2]}")
                )
        );
}
