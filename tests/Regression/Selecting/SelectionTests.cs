using System.Globalization;
using System.Text.Json;

namespace VectorEngine.Tests;

public class SelectionTests
{
    private static readonly string Cases = Environment.GetEnvironmentVariable("VENGINE_SELECTION_CASES")
        ?? Data.Fixture("");

    public static TheoryData<string> RsAnswers => [.. File.ReadAllLines(Path.Combine(Cases, "r-selection.tsv"))];

    [Theory]
    [MemberData(nameof(RsAnswers))]
    public void Selection_and_term_tests_are_Rs(string line)
    {
        string[] cells = line.Split('\t');
        static string[] Names(string text) => text.Split(';', StringSplitOptions.RemoveEmptyEntries);
        static double[] Numbers(string text) =>
            [.. text.Split(' ').Select(x => double.Parse(x, CultureInfo.InvariantCulture))];
        using Table table = Csv.Read(Path.Combine(Cases, cells[1]));
        FitOptions options = cells[3].Split(' ') switch
        {
            ["--weights", var column] => new() { Weights = column },
            ["--offset", var column] => new() { Offset = column },
            ["--trials", var column] => new() { Trials = column },
            _ => new(),
        };
        if (cells[0].Split(' ') is not [var direction, var criterion])
        {
            IReadOnlyList<TermTest> tests = LogisticRegression
                .Fit(table, cells[2], options with { TermTests = true })
                .TermTests;
            Assert.Equal(Names(cells[4]), tests.Select(test => test.Term));
            Assert.Equal(Numbers(cells[5]), tests.Select(test => (double)test.Df));
            Close(Numbers(cells[6]), tests.Select(test => test.ChiSquare.Value), 1e-7, 1e-6);
            return;
        }

        options = options with
        {
            Select = Enum.Parse<SelectionDirection>(direction, true),
            Criterion = Enum.Parse<Criterion>(criterion, true),
        };
        LogisticFit fit = LogisticRegression.Fit(table, cells[2], options);
        string[] steps = [.. fit.Selection.Steps.Skip(1).Select(SelectionText.Label)],
            expected = Names(cells[5]);
        double[] criteria = Numbers(cells[6]);

        // R leaves a last step that made things worse out of its list, although it keeps the model.
        bool endsWorse = fit.Selection.Steps is [.., var before, var last] && last.Criterion > before.Criterion + 1e-6;
        Close(criteria, fit.Selection.Steps.SkipLast(endsWorse ? 1 : 0).Select(step => step.Criterion), 1e-8);
        Close(Numbers(cells[7])[0], fit.Deviance, 1e-8);

        // Where terms determine each other, steps tie exactly, and R's choice among them is its rounding's.
        if (!cells[2].Contains("total", StringComparison.Ordinal) || direction == "backward")
        {
            // Without main effects, whether R writes f:g or g:f depends on the steps before.
            string Spelt(string name) =>
                cells[2].Contains("~ f:a", StringComparison.Ordinal) ? string.Concat(name.Order()) : name;
            Assert.Equal(expected.Select(Spelt), steps.SkipLast(endsWorse ? 1 : 0).Select(Spelt));
            Assert.Equal(Names(cells[4]).Select(Spelt), fit.Selection.Terms.Select(Spelt));
        }
    }

    [Theory]
    [InlineData("y ~ a + b + c + amount + spike + flag + f + rare + a:f", false)]
    [InlineData("y ~ a + b + amount + spike + flag + f + rare + postcode", true)]
    public void Bounds_and_warm_starts_change_no_step(string formula, bool sparse)
    {
        for (int seed = 0; seed < (sparse ? 6 : 18); seed++)
        {
            using Table table = Awkward(sparse ? 2000 : 150 + (100 * seed), seed);
            var options = new FitOptions
            {
                Link = (LinkFunction)(seed / 3 % 3),
                Select = (SelectionDirection)(seed % 3),
                Criterion = (Criterion)(seed % 2),
                Weights = seed % 4 == 0 ? "w" : null,
                TermTests = true,
                Tuning = sparse ? SparseTests.Sparse : null,
            };
            LogisticFit quick = LogisticRegression.Fit(table, formula, options);
            LogisticFit plain = LogisticRegression.Fit(table, formula, options with { Shortcuts = false });
            Assert.Equal(
                plain.Selection.Steps.Select(SelectionText.Label),
                quick.Selection.Steps.Select(SelectionText.Label)
            );
            Close(
                plain.Selection.Steps.Select(step => step.Criterion),
                quick.Selection.Steps.Select(step => step.Criterion)
            );
            Assert.Equal(plain.Selection.Separating.Order(), quick.Selection.Separating.Order());
            Assert.Equal(plain.TermTests.Select(test => test.Df), quick.TermTests.Select(test => test.Df));
            Close(
                plain.TermTests.Select(test => test.ChiSquare.Value),
                quick.TermTests.Select(test => test.ChiSquare.Value),
                1e-8,
                1e-7
            );
        }
    }

    [Fact]
    public void No_fit_rises_above_its_bound_and_weak_terms_have_a_close_one()
    {
        int close = 0;
        foreach (Family family in Family.All.Where(family => family.Link is not null))
        {
            for (int seed = 0; seed < 12; seed++)
            {
                using Table table = Awkward(100 << (seed % 6), seed);
                var solver = new SolverOptions(new Execution(1)) { Link = family.Link };
                var formula = new Formula("y ~ a + f + b + c + amount + spike + flag + e", table.Names);
                var frame = Frame.Of(
                    table,
                    formula,
                    new() { Link = family.LinkName.Value },
                    trustNumbers: false,
                    solver.Execution
                );
                Submodel whole = Submodel.Whole(frame),
                    part = whole.Where(term => term.Place < 2);
                Neighbours Near(Submodel model) => Neighbours.Of(SubmodelFit.Of(model, frame, solver), frame, solver);
                Neighbour[] moves =
                [
                    .. whole.Terms.Select(Near(whole).Without),
                    .. Near(part).WithEach([.. whole.Terms.Skip(2)]),
                ];
                foreach (Neighbour move in moves.Where(move => move.Forecast is not null))
                {
                    double reached = move.Fit(double.NegativeInfinity).LogLikelihood,
                        most = move.Forecast.Value.Most;
                    Assert.True(
                        reached <= most + 1e-7,
                        $"{family.Name}, {move.Term.Term.Label}: {reached} is above {most}."
                    );
                    close += most - reached < 0.1 ? 1 : 0;
                }
            }
        }

        Assert.True(close > 30, $"Only {close} bounds were close.");
    }

    [Fact]
    public void Most_candidates_are_never_fitted()
    {
        (double[] y, double[][] x) = Data.Logistic(5000, 40);
        using Table table = Data.Of(y, x);
        foreach (SelectionDirection direction in Enum.GetValues<SelectionDirection>())
        {
            var counter = new Counter(LocalExecutor.Of(table));
            LogisticFit fit = LogisticRegression.Fit(
                table,
                "y ~ .",
                new()
                {
                    Select = direction,
                    Criterion = Criterion.Bic,
                    Executor = _ => counter,
                }
            );
            Assert.Equal(["x1", "x36", "x40"], fit.Selection.Terms.Order());
            Assert.InRange(counter.Requests, 1, 15 * (fit.Selection.Steps.Count + 1));
        }
    }

    [Fact]
    public void A_strong_term_that_an_outlier_hides_from_the_score_and_Wald_statistics_is_found()
    {
        var random = new Random(5);
        double[][] x = random.Columns(600, 3);
        double[] y = random.Outcomes(600, i => (1.5 * x[2][i]) + (0.4 * x[0][i]));
        (x[2][0], y[0]) = (1e6, 1);
        Assert.Equal(
            ["x3", "x1"],
            Data.Fit(y, x, new() { Select = SelectionDirection.Forward, Criterion = Criterion.Bic }).Selection.Terms
        );
    }

    [Fact]
    public void The_chosen_fit_is_on_the_candidates_rows_and_its_model_needs_only_its_own_columns()
    {
        (double[] y, double[][] x) = Data.Logistic(3000, 4);
        Array.Fill(x[1], double.NaN, 0, 100);
        LogisticFit fit = Data.Fit(
            y,
            x,
            new()
            {
                Select = SelectionDirection.Forward,
                Criterion = Criterion.Bic,
                Diagnostics = true,
            }
        );
        Assert.Equal(
            ("y ~ x1 + x4", "y ~ .", 2900, 100),
            (fit.Formula, fit.Selection.Scope, fit.Rows, fit.RowsDropped)
        );
        SameFit(Data.Fit(y[100..], [.. x.Select(column => column[100..])], formula: fit.Formula), fit);
        Close(fit.Bic, fit.Selection.Steps[^1].Criterion);
        Assert.Contains(fit.Warnings, warning => warning.Contains("optimistic", StringComparison.Ordinal));
        Assert.Contains(fit.Warnings, warning => warning.Contains("rows that lack 'x2'", StringComparison.Ordinal));

        using var file = new MemoryStream();
        fit.Model.Save(file);
        file.Position = 0;
        var loaded = LogisticModel.Load(file);
        using Table few = new(("x1", Column.Wrap(x[0])), ("x4", Column.Wrap(x[3])));
        Assert.Equal(fit.Model.Scores(few), loaded.Scores(few));
        Assert.Equal(fit.ToString(), loaded.Fit.ToString());
    }

    [Fact]
    public void The_chosen_formula_can_be_fitted_again_whatever_the_names()
    {
        var random = new Random(2);
        double[][] x = random.Columns(3000, 3);
        double[] y = random.Outcomes(3000, i => x[0][i] + (2 * x[1][i]) + (x[0][i] * x[1][i]));
        using Table table = new(
            ("is ~ bad", Column.Wrap(y)),
            ("a b", Column.Wrap(x[0])),
            ("c:d", Column.Wrap(x[1])),
            ("e", Column.Wrap(x[2]))
        );
        LogisticFit fit = LogisticRegression.Fit(
            table,
            "`is ~ bad`~-1+(.)^2",
            new() { Select = SelectionDirection.Both, Criterion = Criterion.Bic }
        );
        Assert.Equal("`is ~ bad`~`c:d` + `a b` + `c:d`:`a b` - 1", fit.Formula);
        SameFit(LogisticRegression.Fit(table, fit.Formula), fit);
    }

    [Theory]
    [InlineData(SelectionDirection.Forward)]
    [InlineData(SelectionDirection.Backward)]
    public void A_candidate_that_separates_is_reported_and_the_search_goes_on(SelectionDirection direction)
    {
        (double[] y, double[][] x) = Data.Logistic(2000, 3);
        x[1] = [.. y.Select((outcome, i) => i == 7 ? 1.0 : 0)];
        LogisticFit fit = Data.Fit(y, x, new() { Select = direction, Criterion = Criterion.Bic });
        Assert.Equal(FitStatus.Converged, fit.Status);
        Assert.Equal(["x1", "x3"], fit.Selection.Terms);
        Assert.Equal(["x2"], fit.Selection.Separating);
        Assert.Contains(fit.Warnings, warning =>
            warning.Contains("separate some rows: 'x2'", StringComparison.Ordinal)
        );

        x[1] = y;
        fit = Data.Fit(y, x, new() { Select = direction });
        Assert.Equal((FitStatus.Separated, "y ~ x2"), (fit.Status, fit.Formula));
    }

    [Fact]
    public void With_nothing_worth_keeping_the_intercept_is_left()
    {
        const string Rows = "y,x 0,1 1,1 0,2 1,2 0,3 1,3";
        LogisticFit fit = Data.Fit(
            Rows,
            "y ~ x",
            new()
            {
                Select = SelectionDirection.Backward,
                TermTests = true,
                Diagnostics = true,
            }
        );
        Assert.Equal(("y ~ 1", 0, 0), (fit.Formula, fit.Selection.Terms.Count, fit.TermTests.Count));
        Refused(
            () => Data.Fit(Rows, "y ~ x - 1", new() { Select = SelectionDirection.Backward }),
            "kept no term",
            "no intercept"
        );
    }

    [Theory]
    [InlineData(ModelKind.Multinomial)]
    [InlineData(ModelKind.Ordinal)]
    public void Models_of_several_classes_are_selected_and_tested(ModelKind kind)
    {
        using Table table = Csv.Read(Data.Example("loans.csv"));
        var options = new FitOptions { Model = kind };
        LogisticFit Fit(IEnumerable<string> terms) =>
            LogisticRegression.Fit(table, $"grade ~ {string.Join(" + ", terms.Prepend("1"))}", options);
        string[] all = ["duration", "purpose", "housing", "rate", "guarantor"];
        LogisticFit chosen = LogisticRegression.Fit(
            table,
            Fit(all).Formula,
            options with
            {
                Select = SelectionDirection.Both,
                TermTests = true,
            }
        );
        IReadOnlyList<string> terms = chosen.Selection.Terms;
        Assert.NotEmpty(terms);
        Assert.All(all.Except(terms), term => Assert.True(Fit([.. terms, term]).Aic > chosen.Aic));
        Assert.All(chosen.TermTests, test =>
        {
            ChiSquareTest expected = LogisticRegression.LikelihoodRatioTest(Fit(terms.Except([test.Term])), chosen);
            Assert.Equal(expected.Df, test.Df);
            Assert.True(expected.ChiSquare > 2 * expected.Df);
            Close(expected.ChiSquare, test.ChiSquare, 1e-7);
        });
    }

    [Fact]
    public void A_large_factor_is_tested_and_selected_as_a_whole()
    {
        const int Rows = 90_000,
            Levels = 30_000;
        var random = new Random(1);
        double[][] x = random.Columns(Rows, 2);
        double[] y = random.Outcomes(Rows, i => x[0][i]);
        using Table table = Data.Of(y, [.. x, [.. y.Select((_, i) => (double)(i % Levels))]]);
        LogisticFit fit = LogisticRegression.Fit(table, "y ~ x1 + x2 + factor(x3)", new() { TermTests = true });
        foreach ((TermTest test, string rest) in fit.TermTests.Zip(["x2 + factor(x3)", "x1 + factor(x3)", "x1 + x2"]))
        {
            Close(LogisticRegression.Fit(table, $"y ~ {rest}").Deviance - fit.Deviance, test.ChiSquare, 1e-8, 1e-6);
        }

        Assert.Equal([1, 1, Levels - 1], fit.TermTests.Select(test => test.Df));
        LogisticFit chosen = LogisticRegression.Fit(
            table,
            fit.Formula,
            new() { Select = SelectionDirection.Backward, Criterion = Criterion.Bic }
        );
        Assert.Equal(["x1"], chosen.Selection.Terms);
    }

    [Fact]
    public void Sampling_weights_choose_the_same_at_any_scale_and_say_what_is_ignored()
    {
        (double[] y, double[][] x) = Data.Logistic(1000, 6);
        LogisticFit Fit(double scale) =>
            Data.Fit(
                y,
                [.. x, [.. y.Select((_, i) => scale * (1 + (i % 5)))]],
                new()
                {
                    Weights = "x7",
                    WeightType = WeightType.Sampling,
                    Select = SelectionDirection.Both,
                    Criterion = Criterion.Bic,
                    TermTests = true,
                }
            );
        SameJson(Fit(1), Fit(1e-4), 1e-8);
        Assert.Contains(Fit(1).Warnings, warning => warning.Contains("unequal weights", StringComparison.Ordinal));
    }

    [Fact]
    public void The_tool_gives_the_same_bits_on_any_threads_and_the_same_terms_from_disk()
    {
        string[] command =
        [
            "fit",
            Data.Example("loans.csv"),
            "--formula",
            "default ~ . - id - grade + age:housing",
            "--select",
            "both",
            "--term-tests",
            "--json",
        ];
        JsonElement one = Run.Of([.. command, "--threads", "1"]).Json;
        using Swap leaks = Swap.NoLeaks(),
            blocks = Swap.BlockRows(37),
            chunks = Swap.ChunkBytes(3000);
        JsonElement spilled = Run.Of([.. command, "--memory", "1KB", "--threads", "1"]).Json,
            three = Run.Of([.. command, "--memory", "1KB", "--threads", "3"]).Json;
        Assert.Equal(one.GetProperty("formula").GetString(), spilled.GetProperty("formula").GetString());
        Assert.All(["selection", "termTests"], field =>
            Assert.Equal(spilled.GetProperty(field).GetRawText(), three.GetProperty(field).GetRawText())
        );
    }

    [Fact]
    public void The_summary_and_the_report_show_the_path_and_the_tests()
    {
        using var folder = new Folder();
        Run run = Run.Of(
            "fit",
            Data.Example("loans.csv"),
            "--formula",
            "default ~ . - id - grade",
            "--select",
            "forward",
            "--criterion",
            "bic",
            "--term-tests",
            "--report",
            folder["r.html"]
        );
        Assert.Equal(0, run.Exit);
        Assert.All([run.Output, File.ReadAllText(folder["r.html"])], text =>
            Assert.All(["forward by BIC", "+ duration", "LR chi-square", "optimistic"], word =>
                Assert.Contains(word, text, StringComparison.Ordinal)
            )
        );
        Assert.Contains("aria-label=\"Selection path\"", File.ReadAllText(folder["r.html"]), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("--select both --lambda 0.1", "Selection (--select) cannot be combined with a penalty (--lambda)")]
    [InlineData("--select both --firth", "Firth")]
    [InlineData("--select both --components 1", "(--components)")]
    [InlineData("--select both --model linear-probability", "the linear-probability model (--model)")]
    [InlineData("--term-tests --lambda cv", "Term tests (--term-tests) cannot")]
    [InlineData("--term-tests --no-inference", "(--no-inference)")]
    [InlineData("--criterion aic", "--criterion needs --select")]
    [InlineData("--select sideways", "forward, backward, both")]
    public void What_has_no_meaning_is_refused_by_name(string flags, string words)
    {
        Run run = Run.Of(["fit", Data.Example("loans.csv"), "--formula", "default ~ age", .. flags.Split(' ')]);
        Assert.Equal(2, run.Exit);
        Assert.Contains(words, run.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void Selection_reports_its_steps_and_can_be_cancelled()
    {
        (double[] y, double[][] x) = Data.Logistic(2000, 10);
        using Table table = Data.Of(y, x);
        using var cancel = new CancellationTokenSource();
        Assert.ThrowsAny<OperationCanceledException>(() =>
            LogisticRegression.Fit(
                table,
                "y ~ .",
                new() { Select = SelectionDirection.Backward },
                new CancelAt("Selecting terms, step 3", cancel),
                cancel.Token
            )
        );
    }

    /// <summary>Correlated numbers, heavy tails, an outlier, a rare flag and rare levels, each with an effect or none.</summary>
    private static Table Awkward(int rows, int seed)
    {
        var random = new Random(seed);
        double[] Each(Func<int, double> value) => [.. Enumerable.Range(0, rows).Select(value)];
        double[] shared = random.Normals(rows);
        (string Name, double[] Values)[] numbers =
        [
            ("a", Each(i => shared[i] + random.Normal())),
            ("b", Each(i => shared[i] + (0.2 * random.Normal()))),
            ("c", Each(i => shared[i] + (0.2 * random.Normal()))),
            ("e", random.Normals(rows)),
            ("amount", Each(_ => Math.Exp(2 * random.Normal()) / 10)),
            ("spike", Each(i => i == 3 ? 1e4 : random.Normal())),
            ("flag", Each(_ => random.Next(25) == 0 ? 1 : 0)),
        ];
        double[] slopes = [.. numbers.Select(_ => random.Next(2) * 0.5 * random.Normal())],
            effects = random.Normals(400);
        (string Name, double[] Codes)[] factors =
        [
            ("f", Each(_ => random.Next(3))),
            ("rare", Each(_ => Math.Min(8, Math.Floor(-1.2 * Math.Log(1 - random.NextDouble()))))),
            ("postcode", Each(_ => Math.Floor(150 * Math.Pow(random.NextDouble(), 3)))),
        ];
        double[] y = random.Outcomes(rows, i =>
            numbers.Select((x, j) => slopes[j] * x.Values[i]).Sum()
            - 0.5
            + factors.Select((f, j) => 0.4 * (1 + j) * effects[(100 * j) + (int)f.Codes[i]]).Sum()
        );
        return new([
            ("y", Column.Wrap(y)),
            ("w", Column.Wrap(Each(_ => random.Next(4)))),
            .. numbers.Select(x => (x.Name, Column.Wrap(x.Values))),
            .. factors.Select(f => (f.Name, Column.From([.. f.Codes.Select(code => $"{f.Name}{code}")]))),
        ]);
    }

    private sealed class Counter(IExecutor inner) : IExecutor
    {
        public int Requests { get; private set; }

        public TReply Run<TReply>(IRequest<TReply> request, Execution execution)
            where TReply : class, ISummary<TReply>
        {
            Requests++;
            return inner.Run(request, execution);
        }
    }

    private sealed class CancelAt(string stage, CancellationTokenSource cancel) : IProgress<WorkProgress>
    {
        public void Report(WorkProgress value)
        {
            if (value.Stage == stage)
            {
                cancel.Cancel();
            }
        }
    }
}
