using static VectorEngine.Benchmarks.FitRaces;
using static VectorEngine.Benchmarks.Race;

namespace VectorEngine.Benchmarks;

/// <summary>Data on which a sample misleads, and data that is separated.</summary>
internal static class AwkwardRaces
{
    public static void Shortcuts(Race race)
    {
        foreach (Shape shape in new[] { Shape.Narrow, Shape.Tall })
        {
            double[][] usual = shape.Predictors();
            foreach (
                string kind in new[]
                {
                    "sorted by the response",
                    "sorted by a predictor",
                    "periodic",
                    "1 event in 10,000",
                    "a level in five rows",
                    "heavy tails",
                    "correlation 0.999",
                }.Concat(shape == Shape.Narrow ? ["Cauchy tails"] : [])
            )
            {
                using Table table = Make(shape, usual, kind);
                FitOptions plain = Options with { Shortcuts = false };
                Verify(Fit(table), Fit(table, plain));
                (double ours, double newton) = Time(() => Fit(table), () => Fit(table, plain), 3);
                race.Within(
                    $"{char.ToUpperInvariant(kind[0])}{kind[1..]}, {shape.Name}",
                    ours,
                    1.3,
                    new("plain Newton", newton)
                );
            }
        }
    }

    public static void Cauchy(Race race)
    {
        (double[] y, double[][] x) = Shape.Tall.Make();
        using Table ordinary = Shape.TableOf(y, x),
            table = Make(Shape.Tall, x, "Cauchy tails");
        (double ours, double usual) = Time(() => Fit(table), () => Fit(ordinary), 3);
        race.Within("Cauchy tails, tall", ours, 10, new("an ordinary fit", usual));
    }

    public static void Separation(Race race)
    {
        (double[] y, double[][] x) = Shape.Tall.Make();
        using Table ordinary = Shape.TableOf(y, x);
        var usual = new Entry("an ordinary fit", Time(() => Fit(ordinary)));

        // The verdict is the proof, and what the last pass gathers for it beyond b and A.
        var execution = new Execution(Threads);
        Design design = DesignOf(ordinary, execution);
        FiniteFit finite = FiniteFit.Find(design, y.Length, new SolverOptions(execution))!;
        double[] beta = finite.Ascent.Last.Beta;
        (double with, double without) = Time(
            () => new BinomialLikelihood(design, execution).Evaluate(beta, withCurvature: true),
            () => design.Run(new BareNewtonPass(beta), execution).Dispose(),
            15
        );
        race.Within(
            "The verdict on data that overlaps, tall",
            Math.Max(0, with - without) + Time(() => finite.Ascent.ProvesOverlap()),
            0.1,
            usual
        );

        void Separated(string work, Table table, SeparationKind kind, long rows)
        {
            using (table)
            {
                race.Within(
                    work,
                    Fit(table).Separation is { } verdict && (verdict.Kind, verdict.Rows) == (kind, rows)
                        ? Time(() => Fit(table), 3)
                        : throw new InvalidOperationException($"Wrong verdict: {work}."),
                    10,
                    usual
                );
            }
        }

        double[] level = [.. y.Select((_, i) => i % 20_000 == 7 ? 1.0 : 0)];
        Separated(
            "One separating level of 50 rows, tall",
            Shape.TableOf([.. y.Zip(level, Math.Max)], [.. x[..^1], level]),
            SeparationKind.QuasiComplete,
            50
        );
        Separated(
            "Completely separated, tall",
            Shape.TableOf([.. y.Select((_, i) => Shape.Tall.Predictor(x, i) > 0 ? 1.0 : 0)], x),
            SeparationKind.Complete,
            y.Length
        );
    }

    private static Table Make(Shape shape, double[][] usual, string kind)
    {
        double[][] x = [.. usual];
        double[] divisors = Shape.Normals(shape.Rows, 3);
        switch (kind)
        {
            case "periodic":
                x[0] = [.. x[0].Select((value, i) => (3 * Math.Sin(i * Math.PI / 8192)) + (0.01 * value))];
                break;
            case "a level in five rows":
                x[^1] = [.. x[^1].Select((_, i) => i % (shape.Rows / 5) == 77 ? 1.0 : 0)];
                break;
            case "heavy tails":
                // Student's t on 2 degrees of freedom, which has no variance.
                x =
                [
                    .. x.Select(
                        (column, j) =>
                            (double[])
                                [
                                    .. column.Select(
                                        (value, i) =>
                                            value
                                            * Math.Sqrt(2)
                                            / double.Hypot(
                                                divisors[(i + (7919 * j)) % shape.Rows],
                                                divisors[(i + (7919 * j) + 1) % shape.Rows]
                                            )
                                    ),
                                ]
                    ),
                ];
                break;
            case "Cauchy tails":
                x =
                [
                    .. x.Select(
                        (column, j) =>
                            (double[])[.. column.Select((value, i) => value / divisors[(i + (7919 * j)) % shape.Rows])]
                    ),
                ];
                break;
            case "correlation 0.999":
                x =
                [
                    .. x.Select(column =>
                        (double[])
                            [
                                .. column.Zip(divisors, (value, shared) =>
                                    shared + (0.0316 / Math.Sqrt(1 + (shape.A * shape.A)) * value)
                                ),
                            ]
                    ),
                ];
                break;
        }

        double[] y = Shape.Outcomes(shape.Rows, i =>
            kind == "1 event in 10,000" ? (0.3 * x[0][i]) - 9.3 : shape.Predictor(x, i)
        );
        y[77] = kind == "a level in five rows" ? 1 - y[77 + (shape.Rows / 5)] : y[77];
        int[] order =
        [
            .. Enumerable
                .Range(0, shape.Rows)
                .OrderBy(i =>
                    kind == "sorted by the response" ? y[i]
                    : kind == "sorted by a predictor" ? x[0][i]
                    : 0
                ),
        ];
        return Shape.TableOf(
            Array.ConvertAll(order, i => y[i]),
            [.. x.AsParallel().AsOrdered().Select(column => Array.ConvertAll(order, i => column[i]))]
        );
    }
}
