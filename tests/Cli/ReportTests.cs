using System.Text.RegularExpressions;

namespace VectorEngine.Tests;

public sealed partial class ReportTests : IDisposable
{
    private const string Binary = "ROC curve|KS curves|Calibration|Linear predictor by class";

    private readonly Folder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("default ~ age + purpose", "", "Odds ratios|Variance inflation|" + Binary, "age|purpose")]
    [InlineData("default ~ log(amount)", "--firth --profile", "Odds ratios|Fitted curve|" + Binary, "amount")]
    [InlineData("default ~ age + purpose", "--lambda cv", "Odds ratios|Cross-validation|" + Binary, "age|purpose")]
    [InlineData("default ~ age + purpose", "--components 2", "Odds ratios|" + Binary, "age|purpose")]
    [InlineData(
        "default ~ age + purpose",
        "--link probit --profile --margins --validate 3",
        "Effects|Variance inflation|" + Binary,
        "age|purpose"
    )]
    [InlineData("default ~ log(amount)", "--link cloglog", "Effects|Fitted curve|" + Binary, "amount")]
    [InlineData("default ~ 1", "", Binary)]
    [InlineData("default ~ grade", "", "Variance inflation|" + Binary, "grade")]
    [InlineData("default ~ housing", "--model linear-probability", "Effects|Variance inflation|" + Binary)]
    [InlineData("grade ~ age", "--model multinomial", "Odds ratios")]
    [InlineData("grade ~ age", "--model ordinal", "Odds ratios")]
    public void Each_model_gets_the_verdict_first_and_then_its_charts(
        string formula,
        string flags,
        string charts,
        string effects = null
    )
    {
        string page = Report([
            "fit",
            Data.Example("loans.csv"),
            "--formula",
            formula,
            "--output",
            folder["m.json"],
            .. flags.Split(' ', StringSplitOptions.RemoveEmptyEntries),
        ]);
        Assert.Equal(
            (effects is null ? charts : charts.Replace(Binary, $"{effects}|{Binary}")).Split('|'),
            Titles(page)
        );
        Assert.Equal(flags.Contains("--validate"), page.Contains("<h2>Out of fold"));
        Assert.True(
            page.IndexOf("class=\"verdict", StringComparison.Ordinal) < page.IndexOf("<table", StringComparison.Ordinal)
        );
        Assert.DoesNotMatch("NaN|Infinity|exception|<script|src=|href=", page);
        Assert.Equal(
            charts.Split('|').Order(),
            Titles(Report("evaluate", folder["m.json"], Data.Example("loans.csv"))).Order()
        );
    }

    [Fact]
    public void Names_and_levels_stay_text()
    {
        const string Name = "<script>a_{1}</script>",
            Level = "\"><img src=x>&amp;\u0001\uFFFF";
        string quoted = $"\"{Level.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";
        string page = Report(
            "fit",
            folder.Write("a&b.csv", $"<b>,{Name}\n0,!\n1,!\n0,{quoted}\n1,{quoted}\n1,{quoted}\n"),
            "--formula",
            "`<b>` ~ ."
        );
        Assert.DoesNotMatch("<script|<img|\u0001|of <b>", page);
        Assert.Contains(
            "&lt;script&gt;a_{1}&lt;/script&gt;[&quot;&gt;&lt;img src=x&gt;&amp;amp;",
            page,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void The_page_does_not_grow_with_the_rows_nor_its_charts_with_the_terms()
    {
        string Page(int rows, int columns)
        {
            (double[] y, double[][] x) = Data.Logistic(rows, columns);
            using Table table = Data.Of(y, x);
            DataFiles.Write(DataSource.From(table), folder["d.arrow"]);
            return Report("fit", folder["d.arrow"], "--formula", "y ~ .");
        }

        Assert.InRange(Page(100_000, 1).Length / (double)Page(2000, 1).Length, 0.8, 1.2);
        Assert.Contains("The 25 of 200 with the largest |z|", Page(3000, 200), StringComparison.Ordinal);
    }

    [GeneratedRegex("aria-label=\"([^\"]*)\"")]
    private static partial Regex Label();

    private static IEnumerable<string> Titles(string page) =>
        Label().Matches(page).Select(match => match.Groups[1].Value);

    private string Report(params string[] args)
    {
        Run run = Run.Of([.. args, "--report", folder["report.html"]]);
        Assert.True(run.Exit is 0 or 3, run.Error);
        return File.ReadAllText(folder["report.html"]);
    }
}
