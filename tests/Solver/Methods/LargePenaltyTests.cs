namespace VectorEngine.Tests;

/// <summary>Penalised fits with sparse and implicit curvature, against the dense kind.</summary>
public class LargePenaltyTests
{
    private static readonly string[] Formulas =
    [
        "g",
        "x + g + h",
        "g * h + x",
        "g:h + x",
        "region + g + x",
        "g + region + h",
        "income + g + x",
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
        "g + g:far",
        "x + g + z - 1",
    ];

    private static readonly double[] Lambdas = [0.05, 3e-3, 1e-4, 1e-6];

    internal static SolverOptions Implicit(SolverOptions solver) =>
        solver with
        {
            LeastSparseLevels = 1,
            MostStoredPairs = -1,
        };

    [Theory]
    [InlineData(false, 0)]
    [InlineData(false, 0.5)]
    [InlineData(false, 1)]
    [InlineData(true, 0)]
    [InlineData(true, 0.5)]
    [InlineData(true, 1)]
    public void A_fit_is_the_dense_one(bool isImplicit, double alpha)
    {
        List<string> failures = [];
        for (int seed = 0; seed < Formulas.Length * Lambdas.Length; seed++)
        {
            using Table table = SparseTests.Rows(seed);
            string formula = "y ~ " + Formulas[seed % Formulas.Length];
            var penalty = new Penalty { Alpha = alpha, Lambda = Lambdas[seed % Lambdas.Length] };
            FitOptions options = seed % 3 == 0 ? new() { Weights = "w", Offset = "income" } : new();
            options = options with { Penalty = penalty, Tuning = SparseTests.Dense };
            LogisticFit dense = LogisticRegression.Fit(table, formula, options);
            LogisticFit large = LogisticRegression.Fit(table, formula, options with { Tuning = TuningFor(isImplicit) });
            if (dense.Status == FitStatus.Converged && Record.Exception(() => Compare(dense, large, 1e-6)) is { } error)
            {
                failures.Add(
                    $"{seed} {formula} {penalty.Lambda} {dense.Status} {large.Iterations}: {error.Message.ReplaceLineEndings(" ")}"
                );
            }
        }

        Assert.True(failures.Count == 0, $"{failures.Count} failed:\n{string.Join('\n', failures.Take(12))}");
    }

    [Theory]
    [InlineData(false, 0)]
    [InlineData(false, 1)]
    [InlineData(true, 0.5)]
    public void A_path_and_its_cross_validation_are_the_dense_ones(bool isImplicit, double alpha)
    {
        using Table table = SparseTests.Rows(5);
        const string Formula = "y ~ x + g + h";
        var options = new FitOptions
        {
            Penalty = new() { Alpha = alpha, Folds = 3 },
            Tuning = SparseTests.Dense,
        };
        FitOptions large = options with { Tuning = TuningFor(isImplicit) };
        IReadOnlyList<LogisticFit> path = LogisticRegression.FitPath(table, Formula, null, options);
        Assert.All(path.Zip(LogisticRegression.FitPath(table, Formula, null, large)), pair =>
            Compare(pair.First, pair.Second, 1e-4)
        );

        double[] Curve(FitOptions how) =>
            [.. LogisticRegression.Fit(table, Formula, how).Penalty!.CrossValidation!.Select(point => point.Deviance)];
        Close(Curve(options), Curve(large), 1e-4, 0);
    }

    [Fact]
    public void Many_empty_cells_share_one_warning()
    {
        string rows = string.Join(' ', Enumerable.Range(0, 64).Select(i => $"{i / 8 % 2},g{i % 8},h{i % 8}"));
        LogisticFit fit = Data.Fit("y,g,h " + rows, "y ~ g * h", new() { Penalty = new() { Lambda = 0.1 } });
        Assert.Single(fit.Warnings, warning => warning.Contains("constant", StringComparison.Ordinal));
    }

    private static Func<SolverOptions, SolverOptions> TuningFor(bool isImplicit) =>
        isImplicit ? Implicit : SparseTests.Sparse;

    /// <summary>Where columns depend on each other, the lasso's fitted values are unique but its coefficients are not.</summary>
    private static void Compare(LogisticFit dense, LogisticFit large, double tolerance)
    {
        static double[] Estimates(LogisticFit fit) => [.. fit.Coefficients.Select(c => c.Estimate!.Value)];
        Assert.Equal(FitStatus.Converged, large.Status);
        Close([dense.Deviance], [large.Deviance], tolerance, tolerance);
        if (dense.Penalty!.Alpha < 1 || dense.Formula is "y ~ g" or "y ~ x + g + h")
        {
            Close(Estimates(dense), Estimates(large), tolerance, tolerance);
            Assert.Equal(Estimates(dense).Select(b => b == 0), Estimates(large).Select(b => b == 0));
        }
    }
}
