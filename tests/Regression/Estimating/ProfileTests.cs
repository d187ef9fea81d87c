namespace VectorEngine.Tests;

/// <summary>Profiles of the plain likelihood. AgreementWithRTests has those of data that overlaps.</summary>
public class ProfileTests
{
    private const double Critical = 3.841458820694124;

    private static readonly FitOptions Profiled = new() { Profile = true };

    public static TheoryData<LinkFunction> Links => [.. Enum.GetValues<LinkFunction>()];

    [Theory]
    [MemberData(nameof(Links))]
    public void A_level_with_no_events_has_the_upper_limit_of_the_formula(LinkFunction link)
    {
        // Five non-events have the deviance −10 log(1 − p).
        LogisticFit fit = Data.Fit("y,n,g 3,10,a 0,5,b", "y ~ g - 1", Profiled with { Trials = "n", Link = link });
        Link curve = fit.Family.Link;
        Assert.Equal((FitStatus.Separated, null), (fit.Status, fit["g[b]"].Profile.Low));
        Close(curve.Predictor(1 - Math.Exp(-Critical / 10)), fit["g[b]"].Profile.High, 1e-6);
        Close(-10 * Math.Log(curve.Complement(0)), fit["g[b]"].Profile.ChiSquare, 1e-7);
        Assert.Matches(
            link == LinkFunction.Logit ? @"g\[b\] +-Inf +\S+ +0 " : @"g\[b\] +-Inf +\S+ +-Inf ",
            fit.ToString()
        );
    }

    [Fact]
    public void A_coefficient_that_the_separation_does_not_need_is_unbounded_on_both_sides()
    {
        LogisticFit fit = Data.Fit("y,x,z 0,-2,1 0,-1,-1 1,1,1 1,2,-1", "y ~ x + z", Profiled);
        Assert.Equal(new ProfileTest { ChiSquare = 0, P = 1 }, fit["z"].Profile);
        Assert.True(fit["x"].Profile is { Low: > 0, High: null });
    }

    [Theory]
    [MemberData(nameof(Links))]
    public void Refitting_with_a_coefficient_held_at_a_limit_raises_the_deviance_by_the_critical_value(
        LinkFunction link
    )
    {
        int oneSided = 0;
        for (int seed = 0; seed < 60; seed++)
        {
            var random = new Random(seed);
            int rows = random.Next(8, 50);
            double[][] x =
            [
                .. random
                    .Columns(rows, random.Next(1, 4))
                    .Select(column => Array.ConvertAll(column, v => seed % 3 == 0 ? Math.Round(v)
                            : seed % 3 == 1 ? v
                            : Math.Exp(v))),
            ];
            double[] y = random.Outcomes(rows, i => 2.5 * (x[0][i] - 0.5));
            (y[0], y[1]) = (0, 1);
            LogisticFit fit = Data.Fit(y, x, Profiled with { Link = link });
            for (int j = 0; j < x.Length; j++)
            {
                double Rise(double value) =>
                    Data.Fit(
                        y,
                        [.. x, Array.ConvertAll(x[j], v => value * v)],
                        new() { Link = link, Offset = $"x{x.Length + 1}" },
                        $"y ~ . - x{j + 1}"
                    ).Deviance - fit.Deviance;
                ProfileTest profile = fit.Coefficients[j + 1].Profile;
                Assert.True(profile is not null && fit.Coefficients[0].Profile is not null, $"seed {seed}: {fit}");
                Close(Rise(0), profile.ChiSquare, 1e-6, 1e-7);
                foreach (double limit in new[] { profile.Low, profile.High }.OfType<double>())
                {
                    Assert.True(
                        Math.Abs(Rise(limit) - Critical) < 1e-5,
                        $"seed {seed}: {Rise(limit)} at {limit}. {fit}"
                    );
                }

                Assert.Equal(fit.Coefficients[j + 1].Estimate is null, profile.Low is null || profile.High is null);
                oneSided += profile.Low is null != profile.High is null ? 1 : 0;
            }
        }

        Assert.InRange(oneSided, 5, 100);
    }

    [Fact]
    public void Aliases_and_columns_far_from_zero_change_no_interval()
    {
        (double[] y, double[][] x) = Data.Logistic(300, 2);
        LogisticFit plain = Data.Fit(y, x, Profiled),
            fit = Data.Fit(y, x, Profiled, "y ~ I(x1 + 1e7) + x2 + I(2 * x2)");
        Assert.Null(fit.Coefficients[3].Profile);
        Assert.All([1, 2], j =>
            Close(
                [plain.Coefficients[j].Profile.Low.Value, plain.Coefficients[j].Profile.ChiSquare.Value],
                [fit.Coefficients[j].Profile.Low.Value, fit.Coefficients[j].Profile.ChiSquare.Value],
                1e-6
            )
        );
    }

    [Fact]
    public void The_levels_of_a_very_large_factor_are_left_out_and_too_many_other_columns_are_refused()
    {
        (double[] y, double[][] x) = Data.Logistic(6000, 1);
        LogisticFit fit = Data.Fit(
            y,
            [x[0], [.. y.Select((_, i) => (double)(i % 600))]],
            Profiled,
            "y ~ x1 + factor(x2)"
        );
        Assert.Equal(["(Intercept)", "x1"], fit.Coefficients.Where(c => c.Profile is not null).Select(c => c.Term));
        Close(fit["x1"].Estimate + (1.96 * fit["x1"].StdError), fit["x1"].Profile.High, 0.01);
        Assert.Contains(fit.Warnings, warning =>
            warning.Contains("'factor(x2)' have no profile", StringComparison.Ordinal)
        );
        (y, x) = Data.Logistic(20, 500);
        Refused(() => Data.Fit(y, x, Profiled), "FitOptions.Profile", "501");
    }

    [Fact]
    public void Methods_with_no_such_profile_refuse_it_by_name()
    {
        FitOptions[] others =
        [
            new() { Penalty = new() },
            new() { Components = 1 },
            new() { Covariance = Covariance.Robust },
            new() { Model = ModelKind.Ordinal },
            new() { Inference = false },
        ];
        Assert.All(others, options =>
            Refused(
                () => Data.Fit("y,x 0,1 1,2", "y ~ x", options with { Profile = true }),
                "FitOptions.Profile",
                "cannot be combined"
            )
        );
    }
}
