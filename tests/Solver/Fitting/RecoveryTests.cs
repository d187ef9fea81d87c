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
        bool IsSettled(IEnumerable<Recovery> recoveries)
        {
            try
            {
                FitOptions tuned = options with { Tuning = solver => solver with { Recoveries = [.. recoveries] } };
                return LogisticRegression.Fit(table, "y ~ .", tuned).Status != FitStatus.NotConverged;
            }
            catch (InputException)
            {
                return false;
            }
        }

        Assert.True(IsSettled(Recovery.All));
        Assert.False(IsSettled(Recovery.All.Where(recovery => recovery.Name != name)));
    }

    private static (Table, FitOptions) Needing(string name)
    {
        (double[] y, double[][] x) = Data.Logistic(3000, 2);
        switch (name)
        {
            case "full scan":
                x[1][^1] = double.NaN;
                return (Data.Of(y, x), new());
            case "plain Newton":
                return (Csv.Read(Data.Fixture("nearly-separated.csv")), new() { Weights = "w", Offset = "o" });
            default:
                Assert.Equal("ridge continuation", name);
                (y, x) = Data.Logistic(60, 3, seed: 3);
                x[2] = Vectors.Times(x[2], 1e4);
                return (Data.Of(y, x), new() { Offset = "x3" });
        }
    }
}
