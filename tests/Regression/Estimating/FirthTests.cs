namespace VectorEngine.Tests;

public class FirthTests
{
    [Fact]
    public void Firth_adds_half_an_event_to_each_cell_of_a_separated_table()
    {
        LogisticFit fit = Data.Fit("y,n,g 0,5,a 3,3,b 1,1,c", "y ~ g - 1", new() { Trials = "n", Firth = true });
        Close(
            [Math.Log(0.5 / 5.5), Math.Log(3.5 / 0.5), Math.Log(1.5 / 0.5)],
            fit.Coefficients.Select(c => c.Estimate.Value),
            1e-8
        );
    }

    [Fact]
    public void Firths_profile_matches_direct_optimisation_in_R()
    {
        ProfileTest profile = LogisticRegression
            .Fit(DataFiles.Open(Data.Example("banks.csv")), "weak ~ .", new() { Firth = true, Profile = true })[
                "expenses"
            ]
            .Profile;
        Close(
            [6.129242549, 10.351527954, 139.963758035],
            [profile.ChiSquare.Value, profile.Low.Value, profile.High.Value],
            1e-5
        );
    }

    [Fact]
    public void Firth_converges_and_profiles_on_small_separated_data()
    {
        for (int seed = 0; seed < 60; seed++)
        {
            var random = new Random(seed);
            double[][] x = random.Columns(random.Next(6, 120), random.Next(1, 4));
            double[] y = [.. x[0].Select(v => v > x[0].Average() ? 1.0 : 0)];
            LogisticFit fit = Data.Fit(y, x, new() { Firth = true, Profile = true });
            Assert.True(
                fit.Status == FitStatus.Converged
                    && fit.Coefficients.All(c =>
                        c.Profile.Low < c.Estimate && c.Estimate < c.Profile.High && c.Profile.P > 0
                    ),
                $"seed {seed}: {fit}"
            );
        }
    }

    [Fact]
    public void The_higher_of_two_maxima_is_found_and_the_other_is_reported()
    {
        LogisticFit fit = LogisticRegression.Fit(
            DataFiles.Open(Data.Fixture("firth-two-maxima.csv")),
            "y ~ a + x + z",
            new()
            {
                Firth = true,
                Weights = "w",
                Profile = true,
            }
        );
        Close(-8.390, fit["a[c]"].Estimate, 1e-4);
        Assert.Contains(fit.Warnings, warning =>
            warning.Contains("more than one maximum", StringComparison.Ordinal)
            && warning.Contains("a[c]", StringComparison.Ordinal)
        );

        // The other maximum is at 13.349, and only 0.28 lower.
        Assert.True(fit["a[c]"].Profile is { Low: < -8.39, High: > 13.349, P: > 0.05 });
    }

    [Fact]
    public void An_offset_that_saturates_the_rows_does_not_stop_the_climb()
    {
        var options = new FitOptions
        {
            Firth = true,
            Weights = "w",
            Offset = "o",
        };
        LogisticFit wide = LogisticRegression.Fit(
            DataFiles.Open(Data.Fixture("firth-wide-offset.csv")),
            "y ~ a + x + z",
            options
        );
        Close([-13.46, 12.66, -45.90, 7.03, 10.69], wide.Coefficients.Select(c => c.Estimate.Value), 0, 0.006);
        Assert.Equal(FitStatus.Converged, wide.Status);
        Assert.Equal(
            FitStatus.Converged,
            LogisticRegression
                .Fit(DataFiles.Open(Data.Fixture("firth-saturated-start.csv")), "y ~ a:x + z", options)
                .Status
        );
    }

    [Fact]
    public void Firth_converges_on_products_with_a_column_far_from_zero()
    {
        const string Formula = "y ~ a/l + (factor(k) + I(x^2)):yr + u:I(x^2) - 1";
        var source = DataFiles.Open(Data.Fixture("firth-far-from-zero.csv"));
        Assert.Equal(FitStatus.Converged, LogisticRegression.Fit(source, Formula, new() { Firth = true }).Status);
    }

    [Fact]
    public void The_bounded_search_finds_the_highest_of_many_maxima()
    {
        const string Formula = "y ~ x:l + (log(z) + c + z)^2 + u/yr";
        var options = new FitOptions
        {
            Firth = true,
            Weights = "w",
            Offset = "o",
        };
        LogisticFit fit = LogisticRegression.Fit(
            DataFiles.Open(Data.Fixture("firth-thirty-rows.csv")),
            Formula,
            options
        );
        Assert.Equal(FitStatus.Converged, fit.Status);
        Close(82.142, fit["c[c2]"].Estimate, 1e-4);
    }

    [Fact]
    public void Products_of_correlated_columns_converge_in_few_steps()
    {
        for (int seed = 0; seed < 4; seed++)
        {
            var random = new Random(seed);
            double[] size = random.Normals(150),
                y = random.Outcomes(150, i => (8 * size[i]) - 4);
            double[] Measure() => [.. size.Select(value => 4 + value + (0.3 * random.Normal()))];
            double[][] x = [Measure(), Measure(), Measure(), Measure()];
            LogisticFit fit = Data.Fit(y, x, new() { Firth = true }, "y ~ x1*x2*x3*x4");
            Assert.True(fit is { Status: FitStatus.Converged, Iterations: < 200 }, $"seed {seed}: {fit}");
        }
    }

    [Fact]
    public void One_parameter_reaches_the_top_of_a_fine_grid()
    {
        for (int seed = 0; seed < 100; seed++)
        {
            var random = new Random(seed);
            double[] x = random.Normals(6),
                offset = [.. random.Normals(6).Select(value => 8 * value)],
                y =

                [
                    .. x.Select(
                        (_, i) =>
                            i < 2 ? i
                            : offset[i] > 0 ? 1.0
                            : 0
                    ),
                ];
            double Objective(double b)
            {
                double[] t = [.. x.Select((value, i) => (b * value) + offset[i])];
                return t.Select(
                            (value, i) => (y[i] * value) - Math.Max(value, 0) - Math.Log(1 + Math.Exp(-Math.Abs(value)))
                        )
                        .Sum()
                    + (Math.Log(t.Select((value, i) => Math.Pow(x[i] / (2 * Math.Cosh(value / 2)), 2)).Sum()) / 2);
            }

            double found = Data.Fit(y, [x, offset], new() { Firth = true, Offset = "x2" }, "y ~ x1 - 1")[
                "x1"
            ].Estimate.Value;
            Assert.True(
                Objective(found) >= Enumerable.Range(-1000, 2001).Max(i => Objective(i / 10.0)) - 1e-6,
                $"seed {seed}"
            );
        }
    }
}
