namespace VectorEngine.Tests;

public class ShortcutTests
{
    private const int Rows = 220_000;

    public static TheoryData<string> Kinds =>
        [
            "ordinary",
            "sorted by response",
            "sorted by predictor",
            "periodic",
            "rare events",
            "rare level",
            "heavy tails",
            "correlated",
            "one huge value",
        ];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void The_shortcuts_agree_with_plain_Newton_and_with_any_number_of_threads(string kind)
    {
        (double[] y, double[][] x) = Make(kind, kind == "ordinary" ? 40 : 8);
        LogisticFit plain = Data.Fit(y, x, new() { Shortcuts = false }),
            fast = Data.Fit(y, x, new() { Threads = 1 });
        Assert.Equal(SeparationKind.None, fast.Separation.Kind);
        SameFit(plain, fast);
        Assert.Equal(
            (fast with { Timing = null }).ToJson(),
            (Data.Fit(y, x, new() { Threads = 7 }) with { Timing = null }).ToJson()
        );

        LogisticFit bare = Data.Fit(y, x, new() { Inference = false });
        Assert.All(bare.Coefficients.Zip(plain.Coefficients), pair =>
        {
            Assert.Null(pair.First.StdError);
            Close(pair.Second.Estimate, pair.First.Estimate, 1e-7, 1e-7);
        });
    }

    [Theory]
    [InlineData(1, 1, 1)]
    [InlineData(100_001, 7, 512)]
    [InlineData(300_000, 61, 512)]
    [InlineData(5000, 16, 2048)]
    public void The_stages_of_a_sample_take_each_row_once_and_end_each_part(int rows, int stride, int pieceRows)
    {
        int[] taken = new int[rows];
        for (int from = 0, to = 1; from < stride; from = to, to = Math.Min(stride, 2 * to))
        {
            using Sums open = new RowPlan(rows, 2048, 3000, new RowSample(stride, from, to), pieceRows).Fold(
                new Execution(3),
                1,
                () => new Sums(1),
                (scratch, _, start, count, sums) =>
                {
                    Assert.InRange(count, 1, 2048);
                    Array.ForEach([.. Enumerable.Range((int)start, count)], i => taken[i]++);
                    sums.Totals[0] = scratch.EndsPart ? 0 : 1;
                }
            );
            Assert.Equal(0, open.Totals[0]);
        }

        Assert.Equal([1], taken.Distinct());
    }

    [Fact]
    public void Progressive_batching_ends_much_nearer_than_one_step_from_the_sample()
    {
        const int Stride = 16;
        var random = new Random(2);
        double[][] x = random.Columns(Rows, 20);
        using Table table = Data.Of(random.Outcomes(Rows, i => 1 + (6 * x[0][i])), x);
        var execution = new Execution(2);
        Design frame = Frame.Of(table, new Formula("y ~ .", table.Names), new(), trustNumbers: true, execution).Design;
        double[] ridge = Vectors.Filled(frame.Columns, 1),
            exact = BinomialFit.Find(frame, Rows, new SolverOptions(execution) { Shortcuts = false }).Beta;
        Ascent sample = WarmStart.FitRoughly(
            new BinomialLikelihood(frame, execution, new RowSample(Stride)),
            ridge,
            new double[frame.Columns],
            null,
            execution
        );
        double[] step = sample
            .Model.Times(Stride)
            .StepFrom(new BinomialLikelihood(frame, execution).Evaluate(sample.Beta, withCurvature: false))
            .Step;
        double Error(double[] beta) => Vectors.Norm(Vectors.Plus(beta, -1, exact));
        Assert.InRange(
            Error(ProgressiveBatching.From(sample, ridge, frame, Stride, new SolverOptions(execution)).Value.Beta),
            0,
            Error(Vectors.Plus(sample.Beta, 1, step)) / 4
        );
    }

    [Fact]
    public void An_outlier_that_is_fitted_perfectly_does_not_make_the_steps_creep()
    {
        // The bulk wants a negative slope, which the last row forbids.
        (double[] y, double[][] x) = Data.Logistic(2000, 3);
        (x[0][^1], x[1][^1], x[2][^1], y[^1]) = (1e6, 0, 1e7, 1);
        LogisticFit fit = Data.Fit(y, x);
        Assert.Equal(FitStatus.Converged, fit.Status);
        Close(-0.1 * fit["x1"].Estimate, fit["x3"].Estimate, 1e-3);
        Assert.InRange(fit.Iterations, 1, 30);
    }

    [Fact]
    public void A_climb_that_lands_where_the_rows_are_saturated_still_solves_the_score_equations()
    {
        using Table table = Csv.Read(Data.Fixture("saturating-step.csv"));
        LogisticFit fit = LogisticRegression.Fit(table, "y ~ .", new() { Weights = "w", Offset = "o" });
        double[] residuals = [.. fit.Model.Scores(table).Select((p, i) => table["w"][i] * (table["y"][i] - p))];
        Assert.Equal(FitStatus.Converged, fit.Status);
        Assert.All(fit.Coefficients.Skip(1), c =>
            Close(0, Kernel.SumProd(table[c.Term].Values(), residuals) * c.StdError, 0, 1e-7)
        );
    }

    [Fact]
    public void A_verdict_that_plain_Newton_reaches_is_reached_with_shortcuts()
    {
        using Swap blocks = Swap.BlockRows(8);
        using Table table = Csv.Read(Data.Fixture("nearly-separated.csv"));
        FitStatus Status(bool shortcuts) =>
            LogisticRegression
                .Fit(
                    table,
                    "y ~ .",
                    new()
                    {
                        Weights = "w",
                        Offset = "o",
                        Shortcuts = shortcuts,
                    }
                )
                .Status;
        Assert.Contains(Status(shortcuts: true), new[] { FitStatus.Separated, Status(shortcuts: false) });
    }

    [Theory]
    [Trait("Layer", "Simd")]
    [MemberData(nameof(KernelTests.Backends), MemberType = typeof(KernelTests))]
    public void Products_in_float32_are_near_the_exact_ones(string backend)
    {
        using Swap swap = Swap.BackendTo(backend);
        static ReadOnlyMemory<double> Pairs(double[] values) =>
            System
                .Runtime.InteropServices.MemoryMarshal.Cast<float, double>(
                    Array.ConvertAll(values, value => (float)value).AsSpan()
                )
                .ToArray();
        double[][] x = new Random(1).Columns(1056, 101);
        double[] w = new Random(2).Normals(1056),
            exact = new double[101 * 101],
            rough = new double[101 * 101];
        Kernel.SumProd2([.. x], w, exact, 101);
        Kernel.SumProd2OfPairs(
            [.. x.Select(Pairs)],
            Pairs(w).Span,
            rough,
            101,
            new double[Kernel.WorkspaceFor(int.MaxValue)]
        );
        Close(exact, rough, 0, 1e-3);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(1e30)]
    [InlineData(1e-30)]
    public void A_sketch_of_many_columns_leaves_the_answer_alone_even_beyond_the_range_of_float32(double scale)
    {
        (double[] y, double[][] x) = Data.Logistic(120_001, 80);
        x[5] = Vectors.Times(x[5], scale);
        SameFit(Data.Fit(y, x, new() { Shortcuts = false }), Data.Fit(y, x));
    }

    [Theory]
    [InlineData(0.0025)]
    [InlineData(0.0035)]
    [InlineData(0.3)]
    public void A_sketch_keeps_the_total_weight_however_small_its_share(double share)
    {
        (double[] y, double[][] x) = Data.Logistic(400_000, 1);
        using Table table = new(("y", Column.Wrap(y)), ("x", Column.Wrap(x[0])));
        var execution = new Execution(2);
        Design frame = Frame.Of(table, new Formula("y ~ x", table.Names), new(), trustNumbers: true, execution).Design;
        using Sums sketch = BlockLoop.Map(
            frame,
            new Partition(table, 0),
            execution,
            () => new Sums(frame.Layout.GramLength),
            (block, sums) =>
            {
                Span<double> w = block.Vector();
                w.Fill(1);
                block.Sketch.Add(block, w, share, sums.Totals);
            }
        );
        Assert.InRange(sketch.Totals[0] / y.Length, 0.96, 1.04);
    }

    [Fact]
    public void A_hole_that_the_sample_misses_is_still_found()
    {
        (double[] y, double[][] x) = Make("ordinary", 3);
        x[1][^1] = double.NaN;
        LogisticFit fit = Data.Fit(y, x);
        Assert.Equal(1, fit.MissingByColumn["x2"]);
        SameFit(Data.Fit(y[..^1], [.. x.Select(column => column[..^1])]), fit);
        x[1][^1] = double.PositiveInfinity;
        Refused(() => Data.Fit(y, x), "'x2' is Infinity", $"row {Rows}");
    }

    [Fact]
    public void A_fit_allocates_nothing_for_each_block()
    {
        long Allocated(int rows)
        {
            (double[] y, double[][] x) = Data.Logistic(rows, 4);
            using Table table = new(
                ("y", Column.Wrap(y)),
                ("x", Column.Wrap(x[0])),
                ("g", Column.Wrap(Array.ConvertAll(x[1], v => v > 0)))
            );
            long before = GC.GetAllocatedBytesForCurrentThread();
            LogisticRegression.Fit(table, "y ~ x * g + I(x^2)", new() { Threads = 1, Shortcuts = false });
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        // The larger fit has 11,000 more blocks in each pass.
        using Swap blocks = Swap.BlockRows(8);
        Allocated(10_000);
        Assert.InRange(Allocated(100_000) - Allocated(10_000), -30_000, 30_000);
    }

    private static (double[], double[][]) Make(string kind, int columns)
    {
        var random = new Random(1);
        double[][] x = random.Columns(Rows, columns);
        for (int i = 0; i < Rows; i++)
        {
            x[1][i] = kind switch
            {
                "periodic" => (i / 2048 % 4) + (0.01 * x[1][i]),
                "rare level" => i is >= 7000 and < 7005 ? 1 : 0,
                "heavy tails" => x[1][i] / random.Normal(),
                "correlated" => x[0][i] + (0.04 * x[1][i]),
                "one huge value" => i == 5000 ? 1e9 : x[1][i],
                _ => x[1][i],
            };
        }

        if (kind == "sorted by predictor")
        {
            Array.Sort(x[0]);
        }

        double[] y = random.Outcomes(Rows, i => (kind == "rare events" ? -9.5 : 0.5) + x[0][i] + (0.3 * x[1][i]));
        (y[7000], y[7001]) = (0, 1);
        int[] order = [.. Enumerable.Range(0, Rows).OrderBy(i => kind == "sorted by response" ? y[i] : 0)];
        return (Array.ConvertAll(order, i => y[i]), [.. x.Select(column => Array.ConvertAll(order, i => column[i]))]);
    }
}
