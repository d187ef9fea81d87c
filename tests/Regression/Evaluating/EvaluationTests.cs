namespace VectorEngine.Tests;

public class EvaluationTests
{
    // The probabilities are 0.2, 0.5 and 0.8.
    private static readonly LogisticModel Model = Data.Fit(
        "y,n,x,w 2,10,-1,1 5,10,0,1 8,10,1,1",
        "y ~ x",
        new() { Trials = "n", Weights = "w" }
    ).Model;

    [Fact]
    public void Grouped_and_weighted_data_with_ties_gives_the_figures_of_the_definitions()
    {
        using Table table = Data.Rows("y,n,x,w 1,5,-1,2 2,6,0,1 3,4,1,1 1,1,NA,1 NA,1,0,1");
        Evaluation e = Model.Evaluate(table, new() { Threshold = 0.4 });

        // Events are 2, 2 and 3 by rising score, and non-events 8, 4 and 1.
        Close(((2 * 4) + (2 * 10) + (3 * 12.5)) / (7 * 13), e.Auc);
        Close((3 / 7.0) - (1 / 13.0), e.Ks);
        Close(-((3 * Math.Log(0.2)) + (6 * Math.Log(0.5)) + (11 * Math.Log(0.8))) / 20, e.LogLoss);
        Close(((3 * 0.64) + (6 * 0.25) + (11 * 0.04)) / 20, e.Brier);
        Close(8.2, e.ExpectedEvents);
        Assert.Equal(
            new Confusion
            {
                TruePositives = 5,
                FalsePositives = 5,
                TrueNegatives = 8,
                FalseNegatives = 2,
            },
            e.Confusion
        );
        Assert.Equal((3, 2, 7, 0.5, 5 / 7.0), (e.Rows, e.RowsDropped, e.ObservedEvents, e.Precision, e.Recall));
        Close([1.5, 1.5, 2 / 3.0, 2 / 3.0, 2 / 3.0, 0.4, 0.4, 0.4, 0.4, 0.4], e.Deciles.Select(d => d.ObservedEvents));
        Close(0.75 / 0.35, e.Deciles[0].Lift);
    }

    [Fact]
    public void The_AUC_is_the_share_of_concordant_pairs()
    {
        var random = new Random(1);
        double[] x = [.. random.Normals(400).Select(v => Math.Round(3 * v))],
            y = random.Outcomes(400, i => x[i] / 3);
        using var table = new Table(("y", Column.Wrap(y)), ("x", Column.Wrap(x)));
        using Swap blocks = Swap.BlockRows(9);
        Evaluation e = Model.Evaluate(table);
        Close(
            x.Where((_, i) => y[i] == 1)
                .SelectMany(a => x.Where((_, j) => y[j] == 0).Select(b => (Math.Sign(a - b) + 1) / 2.0))
                .Average(),
            e.Auc
        );
        Assert.Contains("no column 'w'", e.Warnings[0], StringComparison.Ordinal);
    }

    [Fact]
    public void What_does_not_exist_is_null_and_a_foreign_class_is_an_error()
    {
        using Table oneClass = Data.Rows("y,n,x,w 0,2,-1,1 0,2,-900,1"),
            foreign = Data.Rows("y,x 0,1 2,1"),
            wrong = Data.Rows("y,x 1,1 0,9");
        Evaluation e = Model.Evaluate(oneClass);
        Assert.Equal((null, null, null, null), (e.Auc, e.Ks, e.Precision, e.Recall));
        Assert.Contains("\"auc\": null", e.ToJson(), StringComparison.Ordinal);
        Refused(() => Model.Evaluate(foreign), "'y' is '2'", "row 2");
        Assert.Null(Data.Fit("y,x 0,1 1,2", "y ~ x").Model.Evaluate(wrong).LogLoss);
    }

    [Fact]
    public void Several_classes_get_the_full_confusion_matrix()
    {
        using Table table = Data.Rows("y,g,w a,u,5 b,u,2 c,u,1 a,v,1 b,v,3 c,v,4");
        Evaluation e = LogisticRegression
            .Fit(table, "y ~ g", new() { Model = ModelKind.Multinomial, Weights = "w" })
            .Model.Evaluate(table);
        Assert.Equal(
            [
                [5, 0, 1],
                [2, 0, 3],
                [1, 0, 4],
            ],
            e.ConfusionMatrix
        );
        Assert.Equal((9 / 16.0, null), (e.Accuracy, e.Auc));
    }
}
