namespace VectorEngine.Tests;

public class RecoveryTests
{
    public static TheoryData<string> Names => [.. Recovery.All.Select(recovery => recovery.Name)];

    [Theory]
    [MemberData(nameof(Names))]
    public void Each_recovery_has_data_that_needs_it(string name)
    {
        (Table data, FitOptions options) = Needing(name);
        using Table table = data;
        bool Converges(IEnumerable<Recovery> recoveries)
        {
            try
            {
                FitOptions tuned = options with { Tuning = solver => solver with { Recoveries = [.. recoveries] } };
                return LogisticRegression.Fit(table, "y ~ .", tuned).Status == FitStatus.Converged;
            }
            catch (InputException)
            {
                return false;
            }
        }

        Assert.True(Converges(Recovery.All));
        Assert.False(Converges(Recovery.All.Where(recovery => recovery.Name != name)));
    }

    private static (Table, FitOptions) Needing(string name)
    {
        (double[] y, double[][] x) = Data.Logistic(name == "plain Newton" ? 400_000 : 3000, 2);
        switch (name)
        {
            case "full scan":
                x[1][^1] = double.NaN;
                return (Data.Of(y, x), new());
            case "plain Newton":
                x[1][123_456] = x[1][223_456] = x[1][323_456] = 1.5e308;
                y[123_456] = y[223_456] = y[323_456] = 1;
                return (Data.Of(y, x), new());
            default:
                Assert.Equal("ridge continuation", name);
                (y, x) = Data.Logistic(60, 3, seed: 3);
                x[2] = Vectors.Times(x[2], 1e4);
                return (Data.Of(y, x), new() { Offset = "x3" });
        }
    }

    [Fact]
    public void Hunt()
    {
        List<string> found = [];
        string St(Table t, FitOptions o, bool all) { try { return LogisticRegression.Fit(t, "y ~ .", o with { Tuning = s => all ? s : s with { Recoveries = [Recovery.All[0], Recovery.All[2]] } }).Status.ToString(); } catch (InputException) { return "refused"; } }
        using Swap b = Swap.BlockRows(8);
        using Table ns = Csv.Read(Data.Fixture("nearly-separated.csv"));
        found.Add(St(ns, new() { Weights = "w", Offset = "o" }, true) + St(ns, new() { Weights = "w", Offset = "o" }, false));
        foreach (double v in new[] { 1e160, 1e200, 1e300, 1e100 }) foreach (int row in new[] { 1234, 777 }) foreach (int lab in new[] { 0, 1 })
        {
            (double[] y, double[][] x) = Data.Logistic(3000, 2);
            x[1][row] = v; y[row] = lab;
            found.Add($"{v}/{row}/{lab}:{St(Data.Of(y, x), new(), true)}-{St(Data.Of(y, x), new(), false)}");
        }
        Assert.Fail(string.Join('\n', found));
    }
}
