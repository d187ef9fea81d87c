namespace VectorEngine.Tests;

public class FooterWarningTests
{
    /// <summary>A reader knows that a row was the last only after it has handed that row on.</summary>
    [Theory]
    [InlineData(4, "s.csv")]
    [InlineData(4, "s.arrow")]
    [InlineData(300_000, "s.parquet")]
    public void A_row_of_totals_is_mentioned_by_every_command(int rows, string output)
    {
        using var folder = new Folder();
        string body = string.Concat(Enumerable.Range(0, rows).Select(i => $"r{i},{i % 2},{i % 3}\n"));
        (string data, string model) = (folder.Write("d.csv", $"id,y,x\n{body}Total,1,2\n"), folder["m.json"]);
        string[][] commands =
        [
            ["fit", data, "--formula", "y ~ x", "--output", model],
            ["score", model, data, "--output", folder[output]],
            ["evaluate", model, data],
        ];
        Assert.All(commands, command =>
        {
            Assert.Matches("^warning: .*--skip-footer.*\n$", Run.Of(command).Error);
            Assert.Equal("", Run.Of([.. command, "--skip-footer", "1"]).Error);
        });
    }
}
