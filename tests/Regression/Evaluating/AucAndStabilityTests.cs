namespace VectorEngine.Tests;

/// <summary>The AUC's interval, and the population stability index.</summary>
public class AucAndStabilityTests
{
    // The probability is the logistic function of x·log 4.
    private const string Training = "y,n,x,w 2,10,-1,1 5,10,0,1 8,10,1,1";

    private static readonly LogisticModel Model =
            Data.Fit(Training, "y ~ x", new() { Trials = "n", Weights = "w" }).Model,
        Sampled =
            Data.Fit(
                Training,
                "y ~ x",
                new()
                {
                    Trials = "n",
                    Weights = "w",
                    WeightType = WeightType.Sampling,
                }
            ).Model;

    [Fact]
    public void The_interval_is_pROCs_on_the_rows_written_out()
    {
        // ci.auc(rep(c(1, 0, 1, 0, 1, 0), c(2, 8, 2, 4, 3, 1)), rep(-1:1, c(10, 6, 4)), direction = "<")
        using Swap blocks = Swap.BlockRows(2);
        Evaluation e = Evaluate(Model, "y,n,x,w 1,5,-1,2 2,6,0,1 3,4,1,1");
        Close([0.475391972015, 0.964168467546], [e.AucLow.Value, e.AucHigh.Value]);
        Assert.Contains("(95% interval 0.", e.ToString(), StringComparison.Ordinal);
    }

    [Fact]
    public void The_interval_stays_within_0_and_1_and_needs_two_of_each_class()
    {
        Assert.Equal(1, Evaluate(Model, "y,x 0,1 0,3 1,2 1,4 1,5").AucHigh);
        Assert.True(Evaluate(Model, "y,x 0,1 0,3 1,2") is { Auc: 0.5, AucLow: null, AucHigh: null });
    }

    [Fact]
    public void The_scale_of_sampling_weights_does_not_narrow_the_interval()
    {
        Close(
            Evaluate(Model, "y,n,x,w 1,5,-1,1 2,6,0,1 3,4,1,1").AucLow,
            Evaluate(Sampled, "y,n,x,w 1,5,-1,900 2,6,0,900 3,4,1,900").AucLow
        );

        // A weight for each class changes no placement.
        Close(
            Evaluate(Model, "y,x 0,1 0,3 0,3 1,2 1,4 1,3").AucLow,
            Evaluate(Sampled, "y,x,w 0,1,.1 0,3,.1 0,3,.1 1,2,7 1,4,7 1,3,7").AucLow
        );
    }

    [Fact]
    public void The_index_is_over_Rs_deciles_of_a_baseline_that_has_no_response()
    {
        // cuts <- c(-Inf, quantile(plogis(log(4) * baseline), 1:9 / 10), Inf), and the shares by cut()
        string baseline = "x " + string.Join(' ', Enumerable.Range(1, 57).Select(i => Show.Number(Math.Sin(i))));
        string data =
            "y,x "
            + string.Join(
                ' ',
                Enumerable
                    .Range(1, 200)
                    .Select(i => $"{(i % 9 == 0 ? "NA" : $"{i % 2}")},{Show.Number((1.2 * Math.Cos(i)) + 0.1)}")
            );
        Evaluation e = Evaluate(Model, data, baseline);
        Close(0.268812082635, e.Psi);
        Assert.Equal(10, e.PsiBins.Count);
        Assert.Contains(e.Warnings, warning =>
            warning.Contains("The baseline has no column 'w'", StringComparison.Ordinal)
        );
    }

    [Fact]
    public void Tied_deciles_merge_and_an_empty_bin_counts_half_an_observation()
    {
        const string Baseline = "n,x,w 5,-1,5 30,0,1 15,1,3 1,NA,1";
        Evaluation e = Evaluate(Model, "y,n,x,w 1,6,0,1 1,2,1,2", Baseline);
        Close([0.45, 0.3, 0.25], e.PsiBins.Select(bin => bin.BaselineShare));
        Close([0.4, 0.6, 0], e.PsiBins.Select(bin => bin.Share));
        Close((-0.05 * Math.Log(0.4 / 0.45)) + (0.3 * Math.Log(2)) + (-0.2 * Math.Log(0.2)), e.Psi);
        Assert.Contains(e.Warnings, warning =>
            warning.Contains("no score in 1 of the baseline's 3 bins", StringComparison.Ordinal)
        );
        Assert.Contains(e.Warnings, warning => warning.StartsWith("In the baseline: ", StringComparison.Ordinal));
        Close(
            Evaluate(Sampled, "y,n,x,w 1,6,0,1 1,2,1,2", Baseline).Psi,
            Evaluate(Sampled, "y,n,x,w 1,6,0,1e3 1,2,1,2e3", "n,x,w 5,-1,.05 30,0,.01 15,1,.03").Psi
        );
    }

    [Fact]
    public void A_baseline_that_cannot_serve_is_named()
    {
        Assert.Null(Evaluate(Model, Training, "x 1 1 1").Psi);
        Refused(() => Evaluate(Model, Training, "z 1 2"), "baseline", "'x'");
        Refused(() => Evaluate(Model, Training, "x,w NA,1 1,0"), "baseline", "No row has a score");
        Refused(() => Evaluate(Model, Training, "x,w 1,1 2,-1"), "baseline", "row 2");
        const string Three = "y,x a,1 b,1 c,1 a,2 b,2 c,2";
        Refused(
            () => Evaluate(Data.Fit(Three, "y ~ x", new() { Model = ModelKind.Multinomial }).Model, Three, Three),
            "two classes"
        );
    }

    [Fact]
    public void The_tool_prints_and_draws_the_index_and_will_not_write_over_the_baseline()
    {
        using var folder = new Folder();
        string loans = Data.Example("loans.csv"),
            copy = folder.Write("old.csv", File.ReadAllText(loans));
        Run.Of("fit", loans, "--formula", "default ~ age + purpose", "--link", "probit", "--output", folder["m.json"]);
        string[] evaluate = ["evaluate", folder["m.json"], loans, "--baseline", copy];
        Assert.Equal(0, Run.Of([.. evaluate, "--json"]).Json.GetProperty("psi").GetDouble());
        Assert.Contains(
            "0.0000 (little shift",
            Run.Of([.. evaluate, "--report", folder["r.html"]]).Output,
            StringComparison.Ordinal
        );
        Assert.Contains(
            "aria-label=\"Population stability\"",
            File.ReadAllText(folder["r.html"]),
            StringComparison.Ordinal
        );
        Assert.Equal(2, Run.Of([.. evaluate, "--report", copy]).Exit);
        Assert.Contains(
            "only once",
            Run.Of("evaluate", folder["m.json"], "-", "--baseline", "-").Error,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void The_AUC_is_exact_over_more_scores_than_are_sorted_at_once()
    {
        // Each non-event lies just above an event, so of n² pairs the events win n(n − 1)/2.
        const int Pairs = 300_000;
        double[] x = [.. Enumerable.Range(0, 2 * Pairs).Select(i => i / 1e6)];
        using var table = new Table(("y", Column.From([.. x.Select((_, i) => 1.0 - (i % 2))])), ("x", Column.Wrap(x)));
        Close((Pairs - 1) / (2.0 * Pairs), Model.Evaluate(table).Auc, 1e-12);
    }

    private static Evaluation Evaluate(LogisticModel model, string rows, string baseline = null) =>
        model.Evaluate(
            Data.Source(rows.Replace(' ', '\n')),
            new() { Baseline = baseline is null ? null : Data.Source(baseline.Replace(' ', '\n')) }
        );
}
