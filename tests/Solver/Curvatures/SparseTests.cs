namespace VectorEngine.Tests;

/// <summary>The sparse kind of curvature and the counting of levels, against the dense kind and the general search.</summary>
[Trait("Layer", "Simd")]
public class SparseTests
{
    private static readonly string[] Formulas =
    [
        "g + x",
        "x + g + h",
        "h + x + g + z",
        "g * h + x",
        "g:h + x",
        "region + g + x",
        "g + region + h",
        "income + g + x",
        "x + g + income",
        "g + g:x",
        "h + g:x + z",
        "g + h - 1",
        "x + g:h - 1",
        "g + far + I(far^2) + x",
        "g + x + I(2 * x + income) + h",
        "g + h + leak",
        "g + I(x * 1e100) + I(z * 1e-90):h",
        "g + near + x",
        "g + h + region:h",
    ];

    internal static SolverOptions Dense(SolverOptions solver) =>
        solver with
        {
            LeastSparseLevels = int.MaxValue,
            LeastLevelsToCount = int.MaxValue,
        };

    internal static SolverOptions Sparse(SolverOptions solver) =>
        solver with
        {
            LeastSparseLevels = 2,
            LeastLevelsToCount = 0,
            DenseSpeed = 1e-9,
        };

    /// <summary>Levels of uneven shares, with empty cells, a factor that another is nested in, and a number for each level.</summary>
    public static Table Rows(int seed)
    {
        var random = new Random(seed);
        int rows = random.Next(3) == 0 ? random.Next(30, 80) : random.Next(200, 700),
            levels = random.Next(4, 14);
        int Skewed(int count) => (int)(count * Math.Pow(random.NextDouble(), 1.7));
        T[] Each<T>(Func<int, T> value) => [.. Enumerable.Range(0, rows).Select(value)];
        int[] names = [.. Enumerable.Range(0, levels).OrderBy(_ => random.Next())],
            g = Each(_ => names[Skewed(levels)]),
            h = Each(_ => Skewed(4));
        double[] effects = random.Normals(levels),
            income = random.Normals(levels),
            x = random.Normals(rows),
            z = random.Normals(rows);
        double[] y = random.Outcomes(rows, i => effects[g[i]] + (0.5 * x[i]) - 0.7);
        return new(
            ("y", Column.Wrap(y)),
            ("k", Column.Wrap(Each(i => y[i] + (random.NextDouble() < 0.4 ? 1.0 : 0)))),
            ("g", Column.From(Each(i => $"g{g[i]:00}"))),
            ("h", Column.From(Each(i => $"h{h[i]}"))),
            ("region", Column.From(Each(i => $"r{g[i] % 3}"))),
            ("income", Column.Wrap(Each(i => income[g[i]]))),
            ("near", Column.Wrap(Each(i => income[g[i]] + (1e-4 * z[i])))),
            ("far", Column.Wrap(Each(i => 1000 + z[i]))),
            ("leak", Column.Wrap(Each(i => i % 17 == 0 ? ((2 * y[i]) - 1) * (1 + i) : 0))),
            ("x", Column.Wrap(x)),
            ("z", Column.Wrap(z)),
            ("w", Column.Wrap(Each(_ => (double)random.Next(4))))
        );
    }

    [Theory]
    [InlineData("plain", 380)]
    [InlineData("weights and offset", 95)]
    [InlineData("robust", 95)]
    [InlineData("dense tail", 190)]
    [InlineData("counted, dense", 190)]
    [InlineData("crossed", 380)]
    [InlineData("crossed, robust", 57)]
    [InlineData("ordinal, crossed", 57)]
    [InlineData("multinomial", 95)]
    [InlineData("multinomial, sampled", 38)]
    [InlineData("ordinal", 95)]
    [InlineData("ordinal, sampled", 38)]
    [InlineData("linear", 38)]
    public void The_result_is_the_dense_one(string kind, int problems)
    {
        List<string> failures = [];
        HashSet<FitStatus> met = [];
        for (int seed = 0; seed < problems; seed++)
        {
            using Table table = Rows(seed + (1000 * kind.Length));
            FitOptions options = kind switch
            {
                "weights and offset" => new() { Weights = "w", Offset = "income" },
                "robust" or "crossed, robust" => new() { Covariance = Covariance.Robust },
                "multinomial" => new() { Model = ModelKind.Multinomial },
                "multinomial, sampled" => new()
                {
                    Model = ModelKind.Multinomial,
                    Weights = "w",
                    WeightType = WeightType.Sampling,
                },
                "ordinal" or "ordinal, crossed" => new() { Model = ModelKind.Ordinal },
                "ordinal, sampled" => new()
                {
                    Model = ModelKind.Ordinal,
                    Weights = "w",
                    WeightType = WeightType.Sampling,
                },
                "linear" => new() { Model = ModelKind.LinearProbability },
                _ => new(),
            };
            SolverOptions Tune(SolverOptions solver) =>
                kind switch
                {
                    "dense tail" => Sparse(solver) with { DenseSpeed = 1e9 },
                    "counted, dense" => Dense(solver) with { LeastLevelsToCount = 0 },
                    "crossed" or "crossed, robust" or "ordinal, crossed" => Sparse(solver) with
                    {
                        MostDenseLevels = 0,
                        LeastSparseLevels = 4,
                        DenseSpeed = 1e-9,
                    },
                    _ => Sparse(solver),
                };
            string formula =
                (options.Model is ModelKind.Multinomial or ModelKind.Ordinal ? "k ~ " : "y ~ ")
                + Formulas[seed % Formulas.Length];
            formula = options.Model is ModelKind.Ordinal or ModelKind.LinearProbability
                ? formula.Replace(" - 1", "", StringComparison.Ordinal)
                : formula;
            LogisticFit dense = LogisticRegression.Fit(
                table,
                formula,
                options with
                {
                    Diagnostics = true,
                    Tuning = Dense,
                }
            );
            met.Add(dense.Status);
            if (
                dense.Status != FitStatus.NotConverged
                && Record.Exception(() => Compare(dense, table, options with { Diagnostics = true, Tuning = Tune }))
                    is { } error
            )
            {
                failures.Add(
                    $"{seed} {formula} {dense.Status}: {error.Message.ReplaceLineEndings(" ")} {(error is Xunit.Sdk.XunitException ? "" : error.StackTrace[..300])}"
                );
            }
        }

        Assert.True(failures.Count == 0, $"{failures.Count} failed:\n{string.Join('\n', failures.Take(12))}");
        Assert.Superset(
            new HashSet<FitStatus>
            {
                FitStatus.Converged,
                kind == "linear" ? FitStatus.NotConverged : FitStatus.Separated,
            },
            met
        );
    }

    [Theory]
    [InlineData(3000, 40)]
    [InlineData(3000, 2100)]
    public void Large_factors_give_the_same_bits_on_any_threads_and_solve_the_score_equations(int wide, int narrow)
    {
        const int Count = 60_000;
        var random = new Random(wide + narrow);
        double[] Codes(int levels) =>
            [.. Enumerable.Range(0, Count).Select(_ => Math.Floor(levels * Math.Pow(random.NextDouble(), 1.5)))];
        double[] g = Codes(wide),
            h = Codes(narrow),
            x = random.Normals(Count),
            y = random.Outcomes(Count, i => x[i] + Math.Sin(g[i]) - 1);
        using Table table = Data.Of(y, g, h, x);
        LogisticFit Fit(int threads) =>
            LogisticRegression.Fit(table, "y ~ factor(x1) + factor(x2) + x3", new() { Threads = threads });
        LogisticFit fit = Fit(1);
        Assert.Equal((fit with { Timing = null }).ToJson(), (Fit(3) with { Timing = null }).ToJson());
        Assert.Equal(FitStatus.Separated, fit.Status);
        Assert.InRange(fit["x3"].StdError.Value, 0.005, 0.02);

        double[] residuals = [.. fit.Model.Scores(table).Select((p, i) => y[i] - p)];
        Close(0, Kernel.SumProd(x, residuals), 0, 1e-7);
        Assert.All([g, h], codes =>
            Assert.All(residuals.Zip(codes).GroupBy(row => row.Second), level =>
                Close(0, level.Sum(row => row.First), 0, 1e-7)
            )
        );
    }

    /// <summary>A separating direction is not unique, and so neither are its signs, nor the words that list them.</summary>
    private static void Compare(LogisticFit dense, Table table, FitOptions options)
    {
        static LogisticFit Unique(LogisticFit fit) =>
            fit with
            {
                Coefficients =
                [
                    .. fit.Coefficients.Select(c => new Coefficient
                    {
                        Term = c.Term,
                        Estimate = c.Estimate,
                        StdError = c.StdError,
                        Vif = c.Vif,
                        Aliased = c.Aliased,
                        Relation = c.Relation,
                    }),
                ],
                Separation = fit.Separation is null ? null : fit.Separation with { Message = "" },
                Warnings = [],
            };

        LogisticFit sparse = LogisticRegression.Fit(table, dense.Formula, options);
        if (
            sparse.Coefficients.Any(c => c is { Estimate: not null, StdError: null })
                && sparse.Status != FitStatus.NotConverged
            || sparse.Factors.Zip(dense.Factors).Any(f => f.First.Gvif is null && f.Second.Gvif is not null)
        )
        {
            // Two crossed factors' levels have no variances, and the matrix has no determinant.
            Assert.Equal(0, options.Tuning(new SolverOptions(new Execution(1))).MostDenseLevels);
            Assert.All(sparse.Coefficients.Where(c => c.Estimate is not null && !c.Term.Contains('[')), c =>
                Assert.NotNull(c.StdError)
            );
            dense = dense with
            {
                Coefficients =
                [
                    .. dense.Coefficients.Zip(sparse.Coefficients, (c, other) =>
                        c with
                        {
                            StdError = other.StdError is null ? null : c.StdError,
                            Vif = other.Vif is null ? null : c.Vif,
                        }
                    ),
                ],
                Factors = [.. dense.Factors.Select(f => f with { Gvif = null, GvifAdjusted = null })],
            };
        }

        SameJson(Unique(dense), Unique(sparse), 2e-6);
        Assert.Equal(dense.Separation?.ListRows(), sparse.Separation?.ListRows());
        if (options.Weights is null)
        {
            Close(dense.Model.Scores(table), sparse.Model.Scores(table), 1e-6, 1e-7);
        }
    }
}
