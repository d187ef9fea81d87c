using static VectorEngine.Tests.RInference;

namespace VectorEngine.Tests;

public class InferenceToolTests
{
    private static readonly string[] Fit = ["fit", Data.Example("loans.csv"), "--formula", LoanFormula];

    [Fact]
    public void One_fit_writes_its_covariance_its_rows_and_a_model_that_gives_intervals()
    {
        using var folder = new Folder();
        Run run = Run.Of([
            .. Fit,
            "--vcov",
            folder["v.csv"],
            "--influence",
            folder["i.parquet"],
            "--output",
            folder["m.json"],
            "--contrast",
            "age",
            "--contrast",
            "-housing[own] + housing[rent]",
            "--json",
        ]);
        Assert.Equal(0, run.Exit);
        Assert.Equal(2, run.Json.GetProperty("contrasts").GetProperty("joint").GetProperty("df").GetInt32());
        Assert.StartsWith("term,(Intercept),age,", File.ReadAllText(folder["v.csv"]), StringComparison.Ordinal);
        SameCovariance(R("logit vcov"), DataFiles.Open(folder["v.csv"]).Numbers(name => name != "term"));
        Close(R("logit influence"), DataFiles.Open(folder["i.parquet"]).Numbers(name => name != "row", 8), 1e-7);
        Run scores = Run.Of(
            "score",
            folder["m.json"],
            Data.Example("loans.csv"),
            "--interval",
            "0.9",
            "--linear-predictor"
        );
        Assert.StartsWith(
            "probability,probability_low,probability_high,class,linear_predictor\n",
            scores.Output,
            StringComparison.Ordinal
        );
        Close(
            R("logit intervals"),
            Data.Source(scores.Output).Numbers(name => name.StartsWith("probability_", StringComparison.Ordinal), 8),
            1e-7
        );
    }

    [Theory]
    [InlineData("probit")]
    [InlineData("cloglog")]
    public void Other_links_agree_with_R_by_the_expected_information(string link)
    {
        using var folder = new Folder();
        Assert.Equal(
            0,
            Run.Of([
                .. Fit,
                "--link",
                link,
                "--vcov",
                folder["v.csv"],
                "--influence",
                folder["i.csv"],
                "--output",
                folder["m.json"],
            ]).Exit
        );
        SameCovariance(R($"{link} vcov"), DataFiles.Open(folder["v.csv"]).Numbers(name => name != "term"));
        Close(R($"{link} influence"), DataFiles.Open(folder["i.csv"]).Numbers(name => name != "row", 8), 1e-7);
        Close(R($"{link} intervals"), LogisticModel.Load(folder["m.json"]).Bounds(Loans, 8), 1e-7);
        Assert.Equal(0, Run.Of([.. Fit, "--link", link, "--vcov", folder["v.csv"], "--cluster-by", "duration"]).Exit);
        SameCovariance(
            R($"{link} clustered"),
            [.. DataFiles.Open(folder["v.csv"]).Numbers(name => name != "term").Where(double.IsFinite)]
        );
    }

    [Fact]
    public void The_summary_shows_the_clusters_and_the_contrasts()
    {
        Run run = Run.Of([
            .. Fit,
            "--cluster-by",
            "id",
            "--contrast",
            "age",
            "--contrast",
            "housing[own] = housing[rent]",
        ]);
        Assert.All(["clustered by id, in 990 clusters", "housing[own] = housing[rent]", "Contrasts together"], text =>
            Assert.Contains(text, run.Output, StringComparison.Ordinal)
        );
    }

    [Fact]
    public void A_misspelt_contrast_costs_neither_the_summary_nor_the_model()
    {
        using var folder = new Folder();
        Run run = Run.Of([.. Fit, "--contrast", "agee", "--output", folder["m.json"]]);
        Assert.Equal(2, run.Exit);
        Assert.Contains("'agee'", run.Error, StringComparison.Ordinal);
        Assert.Contains("Log-likelihood", run.Output, StringComparison.Ordinal);
        Assert.Equal(["m.json"], folder.Names);
    }

    [Theory]
    [InlineData("--vcov OUT --lambda 0.1", "--vcov cannot be combined with --lambda")]
    [InlineData("--contrast age --no-inference", "--contrast cannot be combined with --no-inference")]
    [InlineData("--cluster-by id --covariance model", "--covariance model")]
    [InlineData("--influence OUT --firth", "(--influence) cannot be combined with Firth's method (--firth)")]
    [InlineData("--influence OUT --vcov OUT", "another output")]
    [InlineData("--influence IN", "also reads it")]
    [InlineData("--vcov IN", "also reads it")]
    public void What_cannot_be_done_is_refused_before_the_fit(string flags, string words)
    {
        using var folder = new Folder();
        string input = folder.Write("in.csv", "y\n0\n1\n");
        Run run = Run.Of([
            "fit",
            input,
            "--formula",
            "y ~ 1",
            .. flags
                .Split(' ')
                .Select(word =>
                    word == "IN" ? input
                    : word == "OUT" ? folder["out.csv"]
                    : word
                ),
        ]);
        Assert.Equal((2, ""), (run.Exit, run.Output));
        Assert.Contains(words, run.Error, StringComparison.Ordinal);
        Assert.Equal(["in.csv"], folder.Names);
        Assert.Equal("y\n0\n1\n", File.ReadAllText(input));
    }
}
