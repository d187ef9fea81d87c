using System.Runtime.CompilerServices;
using static VectorEngine.Tests.RInference;

namespace VectorEngine.Tests;

public class CovarianceTests
{
    /// <summary>Shapes of design that reach each view between the working columns and the model's.</summary>
    public static readonly string[] Formulas =
    [
        "g + x",
        "x + g + h",
        "g * h + x",
        "region + g + x",
        "h + g:x + z",
        "g + h - 1",
        "g + far + I(far^2) + x",
        "g + x + I(2 * x + income) + h",
        "g + h + leak",
        "g + I(x * 1e70) + I(z * 1e-70):h",
        "g + near + x",
    ];

    [Theory]
    [InlineData("logit", LoanFormula, ModelKind.Logistic, 1e-8)]
    [InlineData("ordinal", "grade ~ age + housing", ModelKind.Ordinal, 1e-4)]
    [InlineData("multinomial", "grade ~ age + housing", ModelKind.Multinomial, 1e-7)]
    [InlineData("linear", "default ~ housing + guarantor + age - age", ModelKind.LinearProbability, 1e-7)]
    public void The_matrix_and_the_clustered_one_are_Rs(string name, string formula, ModelKind kind, double tolerance)
    {
        // R's answers are for the rows with an age.
        using Table table = Data.Source(
                string.Join(
                    '\n',
                    File.ReadLines(Data.Example("loans.csv")).Where(line => line.Split(',')[1] is not ("" or "NA"))
                )
            )
            .ToTable();
        foreach (Func<SolverOptions, SolverOptions> tuning in new[] { SparseTests.Dense, SparseTests.Sparse })
        {
            var options = new FitOptions { Model = kind, Tuning = tuning };
            LogisticFit fit = LogisticRegression.Fit(table, formula, options);
            SameCovariance(R($"{name} vcov"), fit.CovarianceMatrix().Entries(), tolerance);
            SameCovariance(R($"{name} vcov"), fit.Model.Reloaded().Fit.CovarianceMatrix().Entries(), tolerance);
            fit = LogisticRegression.Fit(table, formula, options with { ClusterBy = "duration" });
            string[] kept = [.. fit.Coefficients.Where(c => !c.Aliased).Select(c => c.Label)];
            SameCovariance(R($"{name} clustered"), fit.CovarianceMatrix(kept).Entries(), tolerance);
            SameCovariance(
                R($"{name} clustered"),
                fit.Model.Reloaded().Fit.CovarianceMatrix(kept).Entries(),
                tolerance
            );
        }
    }

    [Fact]
    public void Firths_and_the_components_matrices_have_their_errors_on_the_diagonal() =>
        Assert.All(
            new FitOptions[]
            {
                new() { Firth = true },
                new() { Components = 2 },
                new() { Components = 2, ClusterBy = "rate" },
            },
            options =>
            {
                LogisticFit fit = LogisticRegression.Fit(Loans, "default ~ age + amount + housing", options);
                CovarianceMatrix matrix = fit.CovarianceMatrix();
                Close(
                    fit.Coefficients.Select(c => c.StdError.Value),
                    matrix.Terms.Select((_, j) => Math.Sqrt(matrix[j, j].Value))
                );
            }
        );

    [Fact]
    public void Contrasts_and_their_joint_test_are_Rs()
    {
        LogisticFit fit = LogisticRegression.Fit(Loans, "default ~ age + log(amount) + housing");
        ContrastTests tests = fit.TestContrasts(["housing[own]=housing[rent]", "1e1*age + -log(amount) * .5 = 0.25"]);
        Close(
            R("contrasts"),
            [.. tests.Each.Select(c => c.Estimate), .. tests.Each.Select(c => c.StdError.Value), tests.Joint.ChiSquare],
            1e-8
        );
        Assert.Equal(2, tests.Joint.Df);
        Contrast weighted = fit.TestContrast(
            new Dictionary<string, double> { ["housing[own]"] = 1, ["housing[rent]"] = -1 }
        );
        Assert.Equal(tests.Each[0] with { Term = "1 * housing[own] - 1 * housing[rent]" }, weighted);
        Close(fit["age"].P, fit.TestContrasts(["age"]).Each[0].P);
        Close(fit["age"].OddsRatioLow, Math.Exp(fit.TestContrasts(["age"]).Each[0].Low.Value));
    }

    [Fact]
    public void A_contrast_that_follows_from_others_adds_nothing_and_one_that_contradicts_them_has_no_joint_test()
    {
        LogisticFit fit = LogisticRegression.Fit(Loans, "default ~ age + housing");
        ChiSquareTest joint = fit.TestContrasts([
            "housing[own]",
            "housing[rent]",
            "housing[own] - housing[rent]",
        ]).Joint;
        Assert.Equal(2, joint.Df);
        Close(fit.Factors[0].Wald.ChiSquare, joint.ChiSquare);
        Assert.Null(fit.TestContrasts(["age", "age = 1"]).Joint);
    }

    [Fact]
    public void A_name_may_hold_signs_and_a_class()
    {
        LogisticFit fit = Data.Fit(
            "y,g 0,1-2 1,1-2 2,1-2 0,3-4 1,3-4 1,3-4 2,3-4 0,5+ 1,5+ 2,5+ 2,5+",
            "y ~ g",
            new() { Model = ModelKind.Multinomial }
        );
        Close(
            [Math.Log(2), 0],
            fit.TestContrasts(["1: g[3-4]-1: g[5+]", "1: g[3-4] = 2: g[5+]"]).Each.Select(c => c.Estimate),
            1e-8,
            1e-8
        );
    }

    [Theory]
    [InlineData("agee - 1", "no coefficient 'agee'")]
    [InlineData("housing[family] - housing[own]", "reference level")]
    [InlineData("age * age", "cannot be multiplied")]
    [InlineData("age -", "is missing")]
    [InlineData("age = 1 = 2", "is missing")]
    [InlineData("= age", "is missing")]
    [InlineData("", "is missing")]
    [InlineData("2 age", "no coefficient '2 age'")]
    [InlineData("age - age", "no coefficient in it")]
    [InlineData("1e999 * age", "not finite")]
    [InlineData("I(2 * age)", "aliased")]
    public void A_bad_contrast_is_refused(string contrast, string words)
    {
        LogisticFit fit = LogisticRegression.Fit(Loans, LoanFormula);
        Refused(() => fit.TestContrasts([contrast]), words);
    }

    [Fact]
    public void Levels_can_be_compared_although_the_reference_is_separated()
    {
        const string Rows = "y,g 0,a 0,a 0,b 1,b 1,b 0,c 0,c 0,c 1,c";
        foreach (Func<SolverOptions, SolverOptions> tuning in new[] { SparseTests.Dense, SparseTests.Sparse })
        {
            LogisticFit fit = Data.Fit(Rows, "y ~ g", new() { Tuning = tuning }).Model.Reloaded().Fit;
            Contrast contrast = fit.TestContrasts(["g[b] - g[c]"]).Each[0];
            Close(
                [Math.Log(6), Math.Sqrt(1 + 0.5 + (1 / 3.0) + 1)],
                [contrast.Estimate, contrast.StdError.Value],
                1e-7
            );
            Refused(() => fit.TestContrasts(["g[b]"]), "no finite estimate");
            Assert.All(fit.CovarianceMatrix().Entries(), entry => Assert.Equal(double.NaN, entry));
        }
    }

    [Fact]
    public void A_fit_without_errors_says_why()
    {
        Refused(
            () =>
                LogisticRegression
                    .Fit(Loans, LoanFormula, new() { Penalty = new() { Lambda = 0.01 } })
                    .CovarianceMatrix(),
            "penalty"
        );
        Refused(
            () => LogisticRegression.Fit(Loans, LoanFormula, new() { Inference = false }).TestContrasts(["age"]),
            "estimates alone"
        );
        Refused(() => Data.Fit("y,x 0,1 0,2 1,3 1,4", "y ~ x").CovarianceMatrix(), "separated");
    }

    [Theory]
    [InlineData("plain")]
    [InlineData("robust")]
    [InlineData("clustered")]
    [InlineData("crossed")]
    [InlineData("ordinal")]
    [InlineData("multinomial")]
    public void The_sparse_kind_gives_the_dense_kinds_covariances(string name)
    {
        var options = new FitOptions
        {
            Weights = "w",
            Covariance = name == "robust" ? Covariance.Robust : Covariance.Model,
            ClusterBy = name is "clustered" or "multinomial" ? "id" : null,
            Model =
                name == "ordinal" ? ModelKind.Ordinal
                : name == "multinomial" ? ModelKind.Multinomial
                : ModelKind.Logistic,
        };
        int compared = 0;
        for (int seed = 0; seed < (options.Model == ModelKind.Logistic ? 2 * Formulas.Length : 5); seed++)
        {
            using Table rows = SparseTests.Rows(seed),
                table = WithIds(rows);
            string formula =
                $"{(options.Model == ModelKind.Logistic ? "y" : "k")} ~ {Formulas[seed % Formulas.Length]}";
            LogisticFit dense = LogisticRegression.Fit(table, formula, options with { Tuning = SparseTests.Dense });
            LogisticFit sparse = LogisticRegression.Fit(
                table,
                formula,
                options with
                {
                    Tuning = solver =>
                        SparseTests.Sparse(solver) with
                        {
                            MostDenseLevels = name == "crossed" ? 0 : 2000,
                        },
                }
            );
            string[] terms = [.. dense.Coefficients.Where(c => c.StdError > 0).Select(c => c.Label)];
            if (terms.Length < 2)
            {
                continue;
            }

            string[] contrasts = [$"{terms[0]} + 2 * {terms[^1]}", terms[1]];
            Assert.All([sparse, sparse.Model.Reloaded().Fit], fit =>
            {
                SameCovariance(dense.CovarianceMatrix(terms).Entries(), fit.CovarianceMatrix(terms).Entries(), 1e-5);
                Close(
                    dense.TestContrasts(contrasts).Each.Select(c => c.Z.Value),
                    fit.TestContrasts(contrasts).Each.Select(c => c.Z.Value),
                    1e-5,
                    1e-6
                );
            });
            compared++;
        }

        Assert.True(compared >= 4);
    }

    [Fact]
    public void A_fit_with_a_large_factor_does_not_keep_its_data_alive()
    {
        [MethodImpl(MethodImplOptions.NoInlining)]
        static (LogisticFit, WeakReference) Fitted()
        {
            using Table rows = SparseTests.Rows(3),
                table = WithIds(rows);
            WeakReference executor = null;
            var options = new FitOptions
            {
                Tuning = SparseTests.Sparse,
                ClusterBy = "id",
                Executor = all => (IExecutor)(executor = new(LocalExecutor.Of(all))).Target,
            };
            return (
                LogisticRegression.Fit(table, "y ~ g + far + leak", options, new Progress<WorkProgress>()),
                executor
            );
        }

        (LogisticFit fit, WeakReference data) = Fitted();
        GC.Collect();
        Assert.False(data.IsAlive);
        Close(fit["far"].StdError, fit.TestContrasts(["far"]).Each[0].StdError);
    }

    /// <summary>Clusters whose rows lie apart: one large one, and many of a few rows.</summary>
    public static Table WithIds(Table rows) =>
        new([
            .. rows.ColumnNames.Select(name => (name, rows[name])),
            (
                "id",
                Column.From([.. Enumerable.Range(0, (int)rows.RowCount).Select(i => $"c{(i % 7 == 0 ? 0 : i % 151)}")])
            ),
        ]);
}
