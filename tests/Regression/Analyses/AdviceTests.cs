namespace VectorEngine.Tests;

public class AdviceTests
{
    private static readonly FitOptions Diagnosed = new() { Diagnostics = true };

    [Theory]
    [InlineData(1, "")]
    [InlineData(2, "Take 1 or 3 components")]
    [InlineData(3, "")]
    public void Components_that_cut_through_a_tie_get_a_warning(int count, string words)
    {
        // The first two columns are correlated and the others are orthogonal, so the variances are 1.7, 1, 1 and 0.3.
        static double[] Bit(int bit) => [.. Enumerable.Range(0, 160).Select(row => (double)((row >> bit) & 1))];
        double[][] x = [Bit(0), [.. Bit(0).Zip(Bit(1), (a, b) => a + b)], Bit(2), Bit(3)];
        LogisticFit fit = Data.Fit(new Random(1).Outcomes(160, _ => 0), x, new() { Components = count });
        Assert.Equal(words.Length == 0 ? 0 : 1, fit.Warnings.Count);
        Assert.All(fit.Warnings, warning => Says(warning, "tied", words));
    }

    [Fact]
    public void A_rare_reference_level_is_named_and_not_called_collinear()
    {
        const int Rows = 8000;
        double[] codes = [.. Enumerable.Range(0, Rows).Select(row => row < 4 ? 0.0 : 1 + (row % 3))];
        double[] y = [.. Enumerable.Range(0, Rows).Select(row => (double)(row % 2))];
        LogisticFit fit = Data.Fit(y, [codes], Diagnosed, "y ~ factor(x1)");
        Assert.True(fit.Coefficients[1].Vif > 100);
        Says(fit.Conditioning.Message, "reference level '0' of 'factor(x1)' is rare (0.05%", "GVIF");
        Assert.DoesNotContain("collinear", fit.Conditioning.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("y ~ x1 + x2", 2000, "I(x1 - 2000)")]
    [InlineData("y ~ x1 + x2", -2000, "I(x1 + 2000)")]
    [InlineData("y ~ x1 * x2", 2000, "I(x1 - 2000)")]
    [InlineData("y ~ x1 + I(x1^2)", 2000, "I(x1 - 2000)")]
    public void A_column_far_from_zero_is_told_where_its_centre_is(string formula, double centre, string remedy)
    {
        (double[] y, double[][] x) = Data.Logistic(1000, 2);
        x[0] = Array.ConvertAll(x[0], value => centre + (3 * value));
        string message = Data.Fit(y, x, Diagnosed, formula).Conditioning.Message;
        Says(message, "'x1' lies far from zero", remedy);
        Assert.DoesNotContain("collinear", message, StringComparison.Ordinal);
        string centred = formula.Replace("x1", remedy, StringComparison.Ordinal);
        Says(Data.Fit(y, x, Diagnosed, centred).Conditioning.Message, "no sign of collinearity");
    }

    [Fact]
    public void Real_collinearity_names_its_terms_even_far_from_zero()
    {
        (double[] y, double[][] x) = Data.Logistic(1000, 3);
        x[1] = [.. x[0].Zip(x[1], (first, own) => 2000 + first + (0.01 * own))];
        Says(Data.Fit(y, x, Diagnosed).Conditioning.Message, "collinear", "'x1'", "'x2'", "ridge");
    }

    [Fact]
    public void The_summary_counts_the_events_and_says_what_its_figures_mean()
    {
        const string Rows = "y,x,n 0,1,2 1,1,2 0,2,2 0,3,2 1,4,4";
        LogisticFit fit = Data.Fit(Rows, "y ~ x", Diagnosed);
        Assert.Equal([3.0, 2], fit.ClassCounts);
        Says(fit.ToString(), "y = 1, in 2 of 5 (40%)", "of the design", "weighted by the fit", "kw / kx");
        Says(Data.Fit(Rows, "y ~ x", new() { Weights = "n" }).ToString(), "in 6 of 12 (50%)");
        Says(Data.Fit(Rows, "y ~ x", new() { Trials = "n" }).ToString(), "y out of n, in 2 of 12 (16.7%)");
        LogisticFit three = Data.Fit("y a a b c c c", "y ~ 1", new() { Model = ModelKind.Multinomial });
        Says(three.ToString(), "a (2), b (1), c (3)");
    }

    [Fact]
    public void Profile_limits_are_printed_as_odds_ratios_and_say_so()
    {
        LogisticFit fit = Data.Fit("y,x 0,1 1,1 0,2 0,3 1,4", "y ~ x", new() { Firth = true, Profile = true });
        string low = Regression.Basics.Numbers.Significant(Math.Exp(fit.Coefficients[1].Profile.Low.Value), 4);
        Says(fit.ToString(), "Profile OR 2.5%", "Profile OR 97.5%", $" {low} ");
    }

    private static void Says(string text, params string[] phrases) =>
        Assert.All(phrases, phrase => Assert.Contains(phrase, text, StringComparison.Ordinal));
}
