using System.Diagnostics;
using Microsoft.ML.Data;
using static VectorEngine.Benchmarks.Race;

namespace VectorEngine.Benchmarks;

/// <summary>The ordinary fit and its passes.</summary>
internal static class FitRaces
{
    public static LogisticFit Fit(Table table, FitOptions? options = null) =>
        LogisticRegression.Fit(table, "y ~ .", options ?? Options);

    public static Design DesignOf(Table table, Execution execution) =>
        Frame.Of(table, new Formula("y ~ .", table.Names), Options, trustNumbers: true, execution).Design;

    public static void Dense(Race race, Shape shape, double exactTarget, double roughTarget, double gramTarget)
    {
        (double[] y, double[][] x) = shape.Make();
        using Table table = Shape.TableOf(y, x);
        LogisticFit plain = Fit(table, Options with { Shortcuts = false }),
            fit = Fit(table);
        Verify(fit, plain);

        // The peers take minutes, in which a shared machine's speed drifts, so our runs are spread between theirs.
        List<double> times = [],
            bareTimes = [];
        T Between<T>(Func<T> peers)
        {
            times.Add(Time(() => Fit(table), 5));
            bareTimes.Add(shape == Shape.Wide ? Time(() => Fit(table, Options with { Inference = false }), 3) : 0);
            return peers();
        }

        double[] exact = Estimates(plain),
            scores = new double[y.Length];
        race.Share(y, x);
        Entry[] withErrors = Between(() => race.Outside("exact", exact));
        Entry[] rough =
        [
            .. Between(() => Inside("ML.NET L-BFGS", () => new MlNet(y, x).Fit, exact)),
            .. Between(() => race.Outside("lbfgs", exact)),
        ];
        var execution = new Execution(Threads);
        Design design = DesignOf(table, execution);
        double Gram() => Time(() => design.Run(new BareGramPass(), execution).Dispose(), 5);
        (double before, Entry[] dsyrk, double after) = Between(() => (Gram(), race.Outside("dsyrk"), Gram()));
        (double ours, double bare, double gram) = Between(() =>
            (Median([.. times]), Median([.. bareTimes]), (before + after) / 2)
        );

        Action readOnce = KernelRaces.ReadOf(table);
        double read = Time(readOnce),
            peak = KernelRaces.PeakFlops(),
            flops = (double)shape.Rows * (shape.Columns + 1) * (shape.Columns + 2);
        race.Limits.Add(
            Logged(
                $"| {shape.Name} | {Text(ours)} | {Text(read)} | {Text(8e-9 * shape.Rows * shape.Columns / read, "GB/s")} | {Text(flops / peak)} | {Text(peak / 1e9, "GFLOP/s")} | {ours / Math.Max(read, flops / peak):F1} |"
            )
        );
        if (shape == Shape.Tall)
        {
            var likelihood = new BinomialLikelihood(design, execution);
            (string, Action, double?)[] passes =
            [
                ("A gradient-only pass", () => likelihood.Evaluate(exact, withCurvature: false), null),
                ("Batch scoring", () => fit.Model.Score(table, scores, new() { Threads = Threads }), 1.3),
            ];
            foreach ((string work, Action pass, double? target) in passes)
            {
                (double seconds, double yardstick) = Time(pass, readOnce, 21);
                race.Within($"{work}, tall", seconds, target, new("one read of X", yardstick));
            }

            (double two, double one) = Time(() => Fit(table), () => Fit(table, new() { Threads = 1 }), 5);
            race.Beat("Two threads, tall", two, 1.7, [new("one thread", one)]);
        }

        if (shape == Shape.Wide)
        {
            Verify(Fit(table, Options with { Inference = false }), plain);
            (double with, double without) = Time(
                () => Fit(table, Options with { Diagnostics = true }),
                () => Fit(table),
                5
            );
            race.Within("Diagnostics on top of the fit, wide", with - without, 1, new("the fit", without));
        }

        race.Beat($"Fit with standard errors, {shape.Name}", ours, exactTarget, withErrors);
        race.Beat(
            bare > 0 ? "Estimates alone, wide" : $"Fit with standard errors, {shape.Name}",
            bare > 0 ? bare : ours,
            roughTarget,
            rough
        );
        race.Beat($"Building A, {shape.Name}", gram, gramTarget, dsyrk);
        race.List(shape.Name, [.. rough, .. withErrors]);
        race.Chart.Add(
            (
                $"{Show.Count(shape.Rows)} × {Show.Count(shape.Columns)}",
                [new("VectorEngine", ours), .. rough, .. withErrors]
            )
        );
    }

    public static void Factors(Race race)
    {
        int[] levels = [4, 6, 10, 20, 40, 70, 150, 200];
        Shape shape = Shape.Narrow with { Rows = 1_000_000 };
        double[][] x = shape.Predictors(),
            effects = [.. levels.Select(count => Shape.Normals(count, count))];
        var random = new Random(5);
        int[][] codes = [.. levels.Select(count => (int[])[.. x[0].Select(_ => random.Next(count))])];
        double[] y = Shape.Outcomes(shape.Rows, i =>
            shape.Predictor(x, i) + (0.3 * Enumerable.Range(0, levels.Length).Sum(f => effects[f][codes[f][i]]))
        );
        using var table = new Table([
            ("y", Column.From(y)),
            .. x.Select((column, j) => ($"x{j}", Column.From(column))),
            .. codes.Select(
                (column, f) =>
                    ($"f{f}", Column.Wrap(column, Enumerable.Range(0, levels[f]).Select(level => $"{level:000}")))
            ),
        ]);
        LogisticFit plain = Fit(table, Options with { Shortcuts = false });
        Verify(Fit(table), plain);
        double ours = Time(() => Fit(table));

        // The peers converge sooner with a column for every level, so their estimates are restated against the first.
        int[] starts = [.. levels.Select((_, f) => x.Length + levels[..f].Sum())];
        VBuffer<float> Sparse(int i) =>
            new(
                x.Length + levels.Sum(),
                x.Length + levels.Length,
                [.. x.Select(column => (float)column[i]), .. levels.Select(_ => 1f)],
                [.. Enumerable.Range(0, x.Length), .. starts.Select((start, f) => start + codes[f][i])]
            );
        double[] Restated(double[] b) =>
            [
                b[0] + starts.Sum(start => b[1 + start]),
                .. b[1..(1 + x.Length)],
                .. starts.SelectMany(
                    (start, f) => b[(2 + start)..(1 + start + levels[f])].Select(v => v - b[1 + start])
                ),
            ];
        Func<double[]> Prepare()
        {
            var peer = new MlNet(y, x.Length + levels.Sum(), Sparse);
            return () => Restated(peer.Fit());
        }

        race.Share(y, [.. x, .. codes.Select(column => Array.ConvertAll(column, code => (double)code))]);
        Entry[] peers =
        [
            .. Inside("ML.NET L-BFGS", Prepare, Estimates(plain)),
            .. race.Outside("sparse", Estimates(plain)),
        ];
        race.Beat("1M rows, 10 numbers and 8 factors of 500 levels", ours, 5, peers);
        race.List("factors", peers);
    }

    public static void Small(Race race)
    {
        (double[] y, double[][] x) = (Shape.Narrow with { Rows = 1000 }).Make();
        using Table table = Shape.TableOf(y, x);
        var peer = new MlNet(y, x);
        (double twenty, double one) = Time(() => Repeat(20, () => Fit(table)), () => peer.Fit(), 31, 50);
        race.Beat("1,000 × 10, warm", twenty / 20, 20, [new("ML.NET L-BFGS", one)]);

        (y, x) = (Shape.Tall with { Rows = 20_000 }).Make();
        using Table wider = Shape.TableOf(y, x);
        (RowScorer scorer, double[] row) = (Fit(wider).Model.ForRows(), Array.ConvertAll(x, column => column[0]));

        // Each side has a loop of its own, since the harness's call would be a good part of our time.
        const int Times = 1000;
        double Score()
        {
            double sum = 0;
            for (int i = 0; i < Times; i++)
            {
                sum += scorer.Score(row);
            }

            return sum;
        }

        Func<double> engine = new MlNet(y, x).Engine(Array.ConvertAll(row, value => (float)value), Times);
        (double ours, double theirs) = Time(() => Score(), () => engine(), 31, 300);
        long before = GC.GetAllocatedBytesForCurrentThread();
        Score();
        race.Beat(
            $"Scoring one row of 100 columns ({GC.GetAllocatedBytesForCurrentThread() - before} bytes)",
            ours / Times,
            4,
            [new("ML.NET PredictionEngine", theirs / Times)]
        );
    }

    public static void Scaling(Race race)
    {
        static Table Make(int rows)
        {
            (double[] y, double[][] x) = (Shape.Narrow with { Rows = rows }).Make();
            return Shape.TableOf(y, x);
        }

        using (
            Table large = Make(40_000_000),
                usual = Make(4_000_000)
        )
        {
            (double tenfold, double once) = Time(() => Fit(large), () => Fit(usual));
            race.Within("40M × 10", tenfold, 11, new("4M × 10", once));
        }

        GC.Collect(2, GCCollectionMode.Aggressive, blocking: true, compacting: true);

        // The tool's copies of the libraries are what a program gets by publishing with ReadyToRun.
        string[] precompiled = Directory.GetFiles(Path.GetDirectoryName(race.Tool)!, "VectorEngine.*.dll");
        Directory.CreateDirectory(race["precompiled"]);
        foreach (string file in Directory.GetFiles(AppContext.BaseDirectory).Concat(precompiled))
        {
            File.Copy(file, Path.Join(race["precompiled"], Path.GetFileName(file)), overwrite: true);
        }

        foreach (
            (string how, string folder) in new[]
            {
                ("precompiled", race["precompiled"]),
                ("with nothing precompiled", AppContext.BaseDirectory),
            }
        )
        {
            double[][] runs =
            [
                .. Enumerable
                    .Range(0, 15)
                    .Select(_ =>
                        Array.ConvertAll(
                            Execute("dotnet", Path.Combine(folder, "VectorEngine.Benchmarks.dll"), "first-fit")
                                .Split(' '),
                            Parse
                        )
                    ),
            ];
            race.Within(
                $"The first fit in a new process, tall, {how}",
                Median([.. runs.Select(run => run[0])]),
                null,
                new("a warm fit", Median([.. runs.Select(run => run[1])]))
            );
        }
    }

    /// <summary>Prints the seconds of this process's first fit, and of a warm one.</summary>
    public static void FirstFit()
    {
        (double[] y, double[][] x) = Shape.Tall.Make();
        using Table table = Shape.TableOf(y, x);
        GC.Collect();
        long start = Stopwatch.GetTimestamp();
        Fit(table);
        Console.Write($"{Stopwatch.GetElapsedTime(start).TotalSeconds} {Time(() => Fit(table))}");
    }
}
