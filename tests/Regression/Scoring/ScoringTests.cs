namespace VectorEngine.Tests;

public class ScoringTests
{
    private static readonly LogisticModel Regions = Data.Fit(
        "y,n,g,x 1,4,north,0 2,4,north,1 3,4,south,0 5,6,south,2",
        "y ~ g + x",
        new() { Trials = "n" }
    ).Model;

    public static TheoryData<string> Methods => FittingTests.Methods;

    [Theory]
    [MemberData(nameof(Methods))]
    public void Batches_streams_and_single_rows_agree_and_reproduce_the_likelihood(string method)
    {
        using Swap leaks = Swap.NoLeaks(),
            blocks = Swap.BlockRows(13);
        using Table loans = Data.Loans();
        FitOptions options = FittingTests.OptionsFor(method);
        bool binary = options.Model == ModelKind.Logistic;
        LogisticFit fit = LogisticRegression.Fit(
            loans,
            $"{(binary ? "default" : "grade")} ~ age * housing + log(amount) + factor(rate) + guarantor",
            options
        );
        LogisticModel model = ModelFileTests.Load(ModelFileTests.Save(fit.Model));
        double[] batch = model.Scores(loans),
            row = new double[model.Classes.Count];
        int[] classes = new int[loans.RowCount];
        Assert.Equal(fit.RowsDropped, model.Classify(loans, classes).RowsUnscored);
        Assert.Equal(fit.Model.Scores(loans), batch);
        Close(-fit.LogLikelihood / fit.Rows, model.Evaluate(loans).LogLoss, 1e-9);

        RowScorer rows = model.ForRows();
        using Table streamed = model.Score(DataFiles.Open(Data.Example("loans.csv"))).ToTable();
        for (int i = 0, width = binary ? 1 : 3; i < classes.Length; i++)
        {
            (double[] numbers, string[] texts) = (
                [.. rows.NumberColumns.Select(name => loans[name][i])],
                [.. rows.TextColumns.Select(name => loans[name].GetText(i))]
            );
            rows.ScoreClasses(numbers, texts, row);
            Close(batch.AsSpan(i * width, width).ToArray(), row[^width..], 1e-12);
            Assert.Equal(classes[i], rows.Classify(numbers, texts));
            Assert.Equal(batch[i * width], streamed[streamed.ColumnNames[0]][i]);
            Assert.Equal(classes[i] < 0 ? null : model.Classes[classes[i]], streamed["class"].GetText(i));
        }
    }

    [Fact]
    public void Columns_and_levels_match_by_name_and_holes_are_unscored_and_named()
    {
        using Table usual = Data.Rows("g,x north,1 south,2"),
            turned = Data.Rows("X,other,g 2,1,south 1,1,west ,1,north 1,1,north 1,1,NA");
        (double[] known, double[] p) = (Regions.Scores(usual), new double[5]);
        ScoreSummary summary = Regions.Score(turned, p);
        Assert.Equal([known[1], double.NaN, double.NaN, known[0], double.NaN], p);
        Assert.Equal(
            (5, 3, 1, 1),
            (summary.Rows, summary.RowsUnscored, summary.UnseenByColumn["g"], summary.MissingByColumn["x"])
        );
        Assert.Contains("'west'", summary.Warnings[0], StringComparison.Ordinal);
        Assert.Equal(known[0], Regions.Scores(turned, new() { Unseen = UnseenLevels.Reference })[1]);
        Refused(() => Regions.Scores(turned, new() { Unseen = UnseenLevels.Error }), "'west'", "row 2");
    }

    [Fact]
    public void A_missing_column_is_an_error_even_if_it_is_the_offset()
    {
        using Table table = Data.Rows("x 1");
        Refused(() => Regions.Scores(table), "no column 'g'");
        Refused(
            () => Data.Fit("y,x,o 0,1,0 1,1,1 0,2,1 1,2,0", "y ~ x", new() { Offset = "o" }).Model.Scores(table),
            "no column 'o'"
        );
        Assert.Throws<ArgumentException>(() => Data.Fit("y 0 1", "y ~ 1").Model.Score(table, new double[2]));
    }

    [Fact]
    public void Huge_inputs_give_0_or_1_and_undefined_terms_no_score()
    {
        var random = new Random(1);
        double[][] x = random.Columns(3000, 2);
        double[] y = random.Outcomes(3000, i => (4 * x[0][i]) - (2 * x[1][i]) + (x[0][i] * x[0][i]));
        using Table huge = Data.Of(
            new double[4],
            [1e308, -1e308, 1, double.PositiveInfinity],
            [1e308, -1e308, 1.7e308, 0]
        );
        Assert.Equal([1, 0, 0, 1], Data.Fit(y, x).Model.Scores(huge));
        Assert.Equal(
            (1, 0),
            (Data.Fit(y, x).Model.ForRows().Score([1e308, 1e308]), Data.Fit(y, x).Model.ForRows().Score([-1e5, 0]))
        );
        Assert.Equal([1, 1, 0, 1], Data.Fit(y, x, null, "y ~ . + I(x1^2)").Model.Scores(huge));
        double[] three = Data.Fit(
                [.. y.Select((v, i) => i % 3 == 0 ? 2 : v)],
                x,
                new() { Model = ModelKind.Multinomial }
            )
            .Model.Scores(huge);
        Assert.All(three.Chunk(3), p => Assert.Equal([0, 0, 1], p.Order()));
        Assert.Equal(
            1,
            Data.Fit(y, x, null, "y ~ log(x1 + 9)").Model.Score(huge, new double[4]).MissingByColumn["log(x1 + 9)"]
        );
    }

    [Fact]
    public void The_class_is_1_from_the_threshold_on()
    {
        using Table table = Data.Rows("g,x north,1");
        double[] t = new double[1];
        Regions.LinearPredictor(table, t);
        double p = Regions.Scores(table)[0];
        Close(Math.Log(p / (1 - p)), t[0]);
        int ClassAt(double threshold)
        {
            int[] classes = new int[1];
            Regions.Classify(table, classes, new() { Threshold = threshold });
            return classes[0];
        }

        Assert.Equal((1, 0), (ClassAt(p), ClassAt(Math.BitIncrement(p))));
    }

    [Fact]
    public void One_row_is_scored_without_allocation_from_many_threads()
    {
        RowScorer rows = Regions.ForRows(["unused", "x"], ["g"]);
        double expected = Regions.ForRows().Score([2], ["south"]);
        Parallel.For(0, 8, _ =>
        {
            double Sum() => rows.Score([0, 2], ["south"]) + rows.Score([double.NaN, 2], ["south"]);
            AllocatesNothing(() => Sum());
            Close(2 * expected, Sum(), 1e-14);
        });
    }

    [Fact]
    public void Levels_that_look_like_numbers_stay_text_in_a_batch_that_has_only_those()
    {
        LogisticModel model = Data.Fit("y,n,g 1,4,01 2,4,1 3,4,A 1,2,B 1,2,C", "y ~ g", new() { Trials = "n" }).Model;
        using Table scores = model.Score(Data.Source("g\n1\n01\n")).ToTable();
        Close([0.5, 0.25], scores["probability"].Values());
    }
}
