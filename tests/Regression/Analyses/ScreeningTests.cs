using System.Text.Json.Nodes;

namespace VectorEngine.Tests;

public class ScreeningTests
{
    [Fact]
    public void A_factors_figures_follow_from_its_counts_with_missing_as_a_level()
    {
        Screening screening = LogisticRegression.Screen(
            Data.Source("y,n,g\n10,50,a\n30,60,b\n10,40,\n"),
            "y ~ g",
            new() { Trials = "n" }
        );
        ScreenedVariable g = Assert.Single(screening.Variables);
        Close((0.2 * Math.Log(2)) + (0.3 * Math.Log(2)) + (0.1 * Math.Log(1.5)), g.InformationValue);
        Close(((30 * 85) + (10 * 55) + (10 * 20)) / 5000.0, g.Auc);
        Close(40 / 150.0, g.Missing);
        Assert.Equal(
            [("a", 50, 10), ("b", 60, 30), (null, 40, 10)],
            g.Bins.Select(bin => (bin.Name, (int)bin.Observations, (int)bin.Events))
        );
    }

    [Fact]
    public void Each_term_has_the_AUC_of_its_woe_in_memory_on_disk_and_over_partitions()
    {
        const string Formula = "y ~ . - t - w - ok + days(t) + factor(k) + log(amount)";
        using Table table = TermsAgainstRTests.Training.ToTable();
        var options = new FitOptions { Weights = "w" };
        Screening screening = LogisticRegression.Screen(table, Formula, options);
        Assert.Equal(11, screening.Variables.Count);
        Assert.Equal(screening.Variables.OrderByDescending(v => v.InformationValue), screening.Variables);
        foreach (
            ScreenedVariable variable in screening.Variables.Where(v =>
                v.Bins.Count > 1 && v.Bins.All(bin => bin.Events > 0 && bin.Events < bin.Observations)
            )
        )
        {
            Close(
                LogisticRegression.Fit(table, $"y ~ woe({variable.Term})", options).Model.Evaluate(table).Auc,
                variable.Auc
            );
        }

        void Agrees(Screening other) =>
            SameJson(JsonNode.Parse(screening.ToJson()), JsonNode.Parse(other.ToJson()), 1e-12);
        Agrees(LogisticRegression.Screen(table, Formula, options with { Executor = all => new RemoteExecutor(all) }));
        using Swap leaks = Swap.NoLeaks(),
            chunks = Swap.ChunkBytes(900);
        Agrees(LogisticRegression.Screen(TermsAgainstRTests.Training, Formula, options with { MemoryBudget = 1000 }));
    }

    [Fact]
    public void Leaks_ids_noise_and_undefined_values_are_named()
    {
        var random = new Random(1);
        string rows =
            "y,id,paid,closed,shop,x,flat,empty\n"
            + string.Concat(
                Enumerable
                    .Range(0, 2000)
                    .Select(i =>
                        $"{(i % 5 == 0 ? 1 : 0)},c{i},{(i % 5 == 0 ? 0 : 10) + random.Next(12)},{(i % 5 == 0 ? "7" : "")},s{random.Next(300)},{random.Next(50)},1,\n"
                    )
            );
        Screening screening = LogisticRegression.Screen(Data.Source(rows), "y ~ . + log(x)");
        Assert.Equal(["closed", "paid"], screening.Variables.Where(v => v.SuspectedLeak).Select(v => v.Term));
        Assert.True(screening.Variables[^1] is { Term: "id", InformationValue: null });
        Assert.All(screening.Variables.Where(v => v.Term is "flat" or "empty"), v =>
            Assert.Equal((0, 0.5), (v.InformationValue, v.Auc))
        );
        Assert.Collection(
            screening.Warnings,
            [
                .. (
                    (string[])
                        [
                            "leak.*'closed'.*'paid'",
                            "an id.*'id'",
                            "Chance.*'shop'",
                            "'log.x.' is infinite or not defined",
                        ]
                ).Select(pattern => (Action<string>)(warning => Assert.Matches(pattern, warning))),
            ]
        );
    }

    [Theory]
    [InlineData("y ~ age:g", "no interactions")]
    [InlineData("y ~ 1", "no terms")]
    [InlineData("y ~ age + offset(x)", "no offset")]
    [InlineData("y ~ poly(age, 2)", "several columns")]
    [InlineData("g ~ age", "must have two")]
    public void What_cannot_be_screened_is_refused(string formula, string words) =>
        Refused(() => LogisticRegression.Screen(TermsAgainstRTests.Training, formula), words);

    [Fact]
    public void An_option_for_fits_is_refused_by_name() =>
        Refused(
            () => LogisticRegression.Screen(TermsAgainstRTests.Training, "y ~ age", new() { Firth = true }),
            "FitOptions.Firth"
        );

    [Theory]
    [InlineData("screen")]
    [InlineData("fit")]
    public void A_report_keeps_names_and_levels_as_text(string command)
    {
        using var folder = new Folder();
        string data = folder.Write(
            "d.csv",
            "y,\"<i>\"\"g\"\n"
                + string.Concat(
                    Enumerable.Range(0, 90).Select(i => $"{(i % 3 == 0 || i % 4 == 0 ? 1 : 0)},<script>{i % 2}\n")
                )
        );
        Assert.Equal(0, Run.Of(command, data, "--formula", "y ~ .", "--report", folder["r.html"]).Exit);
        string page = File.ReadAllText(folder["r.html"]);
        Assert.Contains("aria-label=\"&lt;i&gt;&quot;g\"", page, StringComparison.Ordinal);
        Assert.DoesNotMatch("<script|<i>", page);
    }
}
