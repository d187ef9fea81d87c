namespace VectorEngine.Tests;

public class HeadStartTests
{
    [Theory]
    [InlineData("fit a.csv", 2, true)]
    [InlineData("fit a.csv --threads 2", 2, true)]
    [InlineData("fit a.csv --threads=8", 4, true)]
    [InlineData("fit a.csv", 1, false)]
    [InlineData("fit a.csv --threads 4", 1, false)]
    [InlineData("fit a.csv --threads 1", 2, false)]
    [InlineData("fit --threads=1 a.csv", 2, false)]
    [InlineData("score m.json a.csv --threads:1", 2, false)]
    [InlineData("fit a.csv --threads 4", 8, false)]
    [InlineData("fit a.csv --threads many", 2, false)]
    [InlineData("fit a.csv --threads=", 2, false)]
    [InlineData("fit a.csv --threads", 2, false)]
    public void The_tool_warms_up_only_when_it_may_use_every_processor(string line, int processors, bool allowed) =>
        Assert.Equal(allowed, HeadStart.IsAllowed(line.Split(' '), processors));

    /// <summary>Its thread hides a failure, which would only show as a slow start.</summary>
    [Theory]
    [InlineData("fit")]
    [InlineData("fit --json --output model.json")]
    [InlineData("score")]
    [InlineData("evaluate")]
    public void The_warm_up_runs_to_its_end(string line) =>
        Assert.Null(Record.Exception(HeadStart.WorkFor(line.Split(' '))!));
}
