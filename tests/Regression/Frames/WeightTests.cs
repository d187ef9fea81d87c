namespace VectorEngine.Tests;

public class WeightTests
{
    private static readonly FitOptions Sampling = new() { Weights = "w", WeightType = WeightType.Sampling };
    private static readonly FitOptions Frequency = new() { Weights = "w" };

    public static TheoryData<string> Methods => ["plain", "firth", "lasso", "cv", "components", "ordinal"];

    [Theory]
    [MemberData(nameof(Methods))]
    public void The_scale_of_sampling_weights_does_not_matter(string method)
    {
        FitOptions options = method switch
        {
            "firth" => Sampling with { Firth = true },
            "lasso" => Sampling with { Penalty = new() { Lambda = 0.02 } },
            "cv" => Sampling with { Penalty = new() { Folds = 3 } },
            "components" => Sampling with { Components = 2 },
            "ordinal" => Sampling with { Model = ModelKind.Ordinal },
            _ => Sampling with { Diagnostics = true },
        };
        (double[] y, double[][] x) = Data.Logistic(200, 3);
        LogisticFit Scaled(double scale) => Fit(y, x, i => scale * (1 + (i % 5)), options);
        LogisticFit expected = Scaled(1);
        Assert.Equal(FitStatus.Converged, expected.Status);
        SameJson(expected, Scaled(1e-4), 1e-6);
        SameJson(expected, Scaled(1e6), 1e-6);
    }

    [Fact]
    public void Sampling_weights_get_the_sandwich_of_their_squares()
    {
        (double[] y, double[] w) = ([1, 0, 0, 1, 0], [10, 20, 30, 40, 100]);
        LogisticFit fit = Fit(y, [], i => w[i], Sampling);

        // For a share p, the variance of its logit is Σ w²(y − p)² / (Σ w p(1 − p))².
        const double P = 0.25;
        double meat = y.Zip(w, (outcome, weight) => Math.Pow(weight * (outcome - P), 2)).Sum();
        Close(Math.Log(P / (1 - P)), fit.Coefficients[0].Estimate, 1e-8);
        Close(Math.Sqrt(meat) / (w.Sum() * P * (1 - P)), fit.Coefficients[0].StdError, 1e-8);
        Close(y.Length * ((P * Math.Log(P)) + ((1 - P) * Math.Log(1 - P))), fit.LogLikelihood);
        Assert.Equal(Covariance.Robust, fit.Covariance);
    }

    [Fact]
    public void Equal_sampling_weights_give_the_robust_fit_without_weights()
    {
        (double[] y, double[][] x) = Data.Logistic(200, 3);
        SameFit(Data.Fit(y, x, new() { Covariance = Covariance.Robust }), Fit(y, x, _ => 37, Sampling));
    }

    [Fact]
    public void A_sampled_row_stays_whole_in_one_fold()
    {
        // A row on both sides of a fold is predicted from itself, and noise then seems to help.
        var random = new Random(1);
        (double[][] noise, double[] y) = (random.Columns(300, 8), random.Outcomes(300, _ => -2));
        double Gain(FitOptions options)
        {
            LogisticFit fit = Fit(y, noise, i => y[i] == 1 ? 400 : 50, options with { Penalty = new() });
            return fit.Penalty.CrossValidation[0].Deviance - fit.Penalty.CrossValidation[^1].Deviance;
        }

        Assert.True(Gain(Frequency) > 0);
        Assert.True(Gain(Sampling) < 0);
    }

    [Fact]
    public void Only_frequencies_that_are_not_whole_get_a_warning()
    {
        (double[] y, double[][] x) = Data.Logistic(100, 1);
        static double OneFraction(int row) => row == 70 ? 1.5 : 2;
        string warning = Assert.Single(Fit(y, x, OneFraction, Frequency).Warnings);
        Assert.Contains("FitOptions.WeightType = Sampling", warning, StringComparison.Ordinal);
        Assert.Empty(Fit(y, x, OneFraction, Sampling).Warnings);
        Assert.Empty(Fit(y, x, _ => 2, Frequency).Warnings);
    }

    [Fact]
    public void The_summary_says_how_weights_were_read()
    {
        (double[] y, double[][] x) = Data.Logistic(100, 1);
        Assert.Matches("Weights +frequencies", Fit(y, x, _ => 2, Frequency).ToString());
        Assert.Matches("Weights +sampling weights", Fit(y, x, _ => 2, Sampling).ToString());
        Assert.Contains("\"weightType\": \"sampling\"", Fit(y, x, _ => 2, Sampling).ToJson(), StringComparison.Ordinal);
        Assert.DoesNotMatch("Weights", Data.Fit(y, x).ToString());
        Assert.Null(Data.Fit(y, x).WeightType);
    }

    [Fact]
    public void Sampling_weights_need_a_column_and_allow_no_profile()
    {
        (double[] y, double[][] x) = Data.Logistic(20, 1);
        Refused(() => Data.Fit(y, x, Sampling with { Weights = null }), "FitOptions.Weights");
        Refused(() => Fit(y, x, _ => 1, Sampling with { Firth = true, Profile = true }), "cannot be combined");
    }

    private static LogisticFit Fit(double[] y, double[][] x, Func<int, double> weight, FitOptions options)
    {
        double[] weights = [.. Enumerable.Range(0, y.Length).Select(weight)];
        IEnumerable<(string, Column)> terms = x.Select((column, j) => ($"x{j + 1}", Column.Wrap(column)));
        using Table table = new([("y", Column.Wrap(y)), ("w", Column.Wrap(weights)), .. terms]);
        return LogisticRegression.Fit(table, x.Length == 0 ? "y ~ 1" : "y ~ .", options);
    }
}
