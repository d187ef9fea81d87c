namespace VectorEngine.Tests;

public sealed class FolderFitTests : IDisposable
{
    private const string Flat = "y,x,k,w\n0,1,1,2\n1,2,1,2\n0,3,1,2\n0,2,3,5\n1,1,3,5\n1,4,3,5\n";

    private readonly Folder folder = new();

    public FolderFitTests()
    {
        folder.Write("k=1/w=2/a.csv", "y,x\n0,1\n1,2\n0,3\n");
        folder.Write("k=3/w=5/a.csv", "y,x\n0,2\n1,1\n1,4\n");
    }

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("y ~ .", "y ~ x", false)]
    [InlineData("y ~ .", "y ~ x", true)]
    [InlineData("y ~ . - k", "y ~ x", false)]
    [InlineData("y ~ . + K", "y ~ x + K", false)]
    [InlineData("y ~ factor(k)", "y ~ factor(k)", true)]
    [InlineData("y ~ x + log(k)", "y ~ x + log(k)", false)]
    [InlineData("factor(k) ~ x", "factor(k) ~ x", false)]
    public void Keys_in_folder_names_fit_as_columns_do_when_they_are_named(string formula, string flat, bool weighted)
    {
        var options = new FitOptions { Weights = weighted ? "w" : null };
        SameFit(
            LogisticRegression.Fit(Data.Source(Flat), flat, options),
            LogisticRegression.Fit(DataFiles.Open(folder.Root), formula, options)
        );
    }

    [Fact]
    public void Every_command_warns_once_of_a_skipped_file()
    {
        folder.Write("more.orc", "ORC");
        Run[] runs =
        [
            Run.Of("fit", folder.Root, "--formula", "y ~ x + k", "--text", "k", "--output", folder["m.json"]),
            Run.Of("score", folder["m.json"], folder.Root),
            Run.Of("evaluate", folder["m.json"], folder.Root),
        ];
        Assert.All(runs, run => Assert.Equal((0, 1), (run.Exit, run.Error.AsSpan().Count("Skipped 'more.orc'"))));
    }
}
