using System.ComponentModel.DataAnnotations.Schema;

namespace VectorEngine.Tests;

public class RecordScorerTests
{
    private enum Grade
    {
        Low,
        Middle,
        High,
    }

    private static readonly Guid[] Shops = [Guid.NewGuid(), Guid.NewGuid(), Guid.NewGuid()];

    private static readonly Loan[] Loans =
    [
        .. Enumerable
            .Range(0, 600)
            .Select(i => new Loan(
                i % 41 == 0 ? null : 20 + (i * 7 % 50),
                100.07m + (i * 37 % 900),
                (Grade)(i % 3),
                i % 53 == 0 ? "" : $"p{i / 3 % 4}",
                i % 5 == 0,
                Shops[i / 7 % 3],
                9_007_199_254_740_993 + (i / 11 % 2),
                new DateTime(2024, 1, 1).AddHours(i * 13),
                new DateOnly(2024, 1, 1 + (i / 2 % 3)),
                0.1f * (1 + (i / 5 % 3)),
                i * i % 7 < 3
            )),
    ];

    private const string Formula =
        "Y ~ Age + log(Amount) + Grade * Purpose + Owner + Shop + factor(Account) + days(At) + hour(At) + Day + factor(Rate) + offset(Amount/1000)";

    private static readonly LogisticModel Model = LogisticRegression
        .Fit(new CsvOptions { TextColumns = ["Account"] }.ApplyTo(DataSources.FromRecords(Loans)), Formula)
        .Model;

    [Fact]
    public void Records_score_as_their_source_does_from_many_threads_and_allocate_nothing()
    {
        RecordScorer<Loan> scorer = Model.ForRecords<Loan>();
        using Table expected = Model.Score(DataSources.FromRecords(Loans), new() { LinearPredictor = true }).ToTable();
        Assert.InRange(expected["probability"].Values().Count(double.IsNaN), 20, 30);
        Close(expected["probability"].Values(), Loans.AsParallel().AsOrdered().Select(scorer.Score));
        Assert.Equal(
            expected["class"].Values().Select(value => double.IsNaN(value) ? -1 : (int)value),
            Loans.Select(scorer.Classify)
        );

        double[] parts = new double[scorer.Terms.Count],
            sums = new double[Loans.Length];
        AllocatesNothing(() =>
        {
            for (int i = 0; i < Loans.Length; i++)
            {
                scorer.Score(Loans[i]);
                scorer.Contributions(Loans[i], parts);
                sums[i] = Kernel.Sum(parts);
            }
        });
        Close(expected["linear_predictor"].Values(), sums, 1e-9, 1e-9);
        Assert.Equal(
            ("(Intercept)", "Age", "offset(Amount/1000)"),
            (scorer.Terms[0], scorer.Terms[1], scorer.Terms[^1])
        );
        Close(Model.Fit["Age"].Estimate * Loans[^1].Age, parts[1]);
    }

    [Fact]
    public void A_model_of_plain_numbers_scores_holes_and_huge_values_as_any_other()
    {
        LogisticModel model = LogisticRegression.Fit(DataSources.FromRecords(Loans), "Y ~ Age + Amount + Rate").Model;
        Loan[] loans = [.. Loans, Loans[1] with { Rate = float.PositiveInfinity }, Loans[1] with { Amount = -1e20m }];
        var options = new ScoreOptions { Threshold = 0.7 };
        using Table expected = model.Score(DataSources.FromRecords(loans), options).ToTable();
        RecordScorer<Loan> scorer = model.ForRecords<Loan>(options);
        Close(expected["probability"].Values(), loans.Select(scorer.Score), 1e-14, 0);
        Assert.Equal(
            expected["class"].Values().Select(value => double.IsNaN(value) ? -1 : (int)value),
            loans.Select(scorer.Classify)
        );
        Assert.Throws<ArgumentNullException>(() => scorer.Score(null));
    }

    [Fact]
    public void It_says_why_a_record_has_no_score()
    {
        RecordScorer<Loan> scorer = Model.ForRecords<Loan>();
        Loan whole = Loans[1];
        Assert.Null(scorer.WhyUnscored(whole));
        Assert.Equal("'Age' is missing.", scorer.WhyUnscored(whole with { Age = null }));
        Assert.Equal("'Purpose' is missing.", scorer.WhyUnscored(whole with { Purpose = "" }));
        Assert.Equal("log(Amount) has no value for '0'.", scorer.WhyUnscored(whole with { Amount = 0 }));
        Assert.Equal(
            "'Grade' is '7', a level that the model has not seen.",
            scorer.WhyUnscored(whole with { Grade = (Grade)7 })
        );
        Assert.Contains(
            "'9007199254740995'",
            scorer.WhyUnscored(whole with { Account = 9_007_199_254_740_995 }),
            StringComparison.Ordinal
        );
        Assert.Null(
            Model
                .ForRecords<Loan>(new() { Unseen = UnseenLevels.Reference })
                .WhyUnscored(whole with { Purpose = "new" })
        );
    }

    [Fact]
    public void Members_are_bound_by_name_whatever_their_order_case_or_kind()
    {
        LogisticModel model = LogisticRegression
            .Fit(
                Data.Source("k,loan_amount,years\na,1,5\nb,2,1\nc,3,2\na,4,1\nb,1,4\nc,2,6\na,3,3\nb,4,6\nc,1,1\n"),
                "k ~ .",
                new() { Model = ModelKind.Multinomial }
            )
            .Model;
        double[] expected = new double[3],
            actual = new double[3];
        model.ForRows(["loan_amount", "years"]).ScoreClasses([2.5, 3], [], expected);
        model.ForRecords<Fields>().ScoreClasses(new() { Term = 3, LoanAmount = 2.5 }, actual);
        Assert.Equal(expected, actual);
        Refused(() => model.ForRecords<Loan>(), "Loan", "'loan_amount'");
        Refused(
            () => Data.Fit("y,purpose 0,1 1,2 0,3 1,1", "y ~ purpose").Model.ForRecords<Loan>(),
            "Loan.Purpose is a String",
            "a number"
        );
        Refused(
            () => Data.Fit("y,at 0,1 1,2 0,3 1,1", "y ~ at").Model.ForRecords<Loan>(),
            "Loan.At is a DateTime",
            "a number"
        );
    }

    [Fact]
    public void A_decimal_is_the_float64_of_its_digits()
    {
        var random = new Random(1);
        for (int i = 0; i < 2000; i++)
        {
            var value = new decimal(
                random.Next(),
                random.Next() >> random.Next(31),
                i % 4 == 0 ? random.Next() : 0,
                i % 2 == 0,
                (byte)random.Next(29)
            );
            Assert.Equal(Values.Parse(Values.Text(value)), RecordValues.Number(value));
        }
    }

    [Theory]
    [InlineData(3)]
    [InlineData(100)]
    public void A_row_alone_is_within_the_stated_bound_of_its_batch(int columns)
    {
        (double[] y, double[][] x) = Data.Logistic(2000, columns);
        LogisticFit fit = Data.Fit(y, x);
        using Table table = Data.Of(
            y,
            [.. x.Select(column => column.Select((value, i) => value * (1 + (i % 40))).ToArray())]
        );
        (double[] batch, RowScorer scorer) = (fit.Model.Scores(table), fit.Model.ForRows());
        for (int i = 0; i < batch.Length; i++)
        {
            double[] row = [.. table.Columns.Skip(1).Select(column => column[i])];
            double size = row.Prepend(1).Zip(fit.Coefficients, (value, c) => Math.Abs(value * c.Estimate.Value)).Sum();
            Close(batch[i], scorer.Score(row), (8 + ((columns + 2) * size)) * Math.ScaleB(1, -52), 0);
        }
    }

    private sealed record Loan(
        int? Age,
        decimal Amount,
        Grade Grade,
        string Purpose,
        bool Owner,
        Guid Shop,
        long Account,
        DateTime At,
        DateOnly Day,
        float Rate,
        bool Y
    );

    private struct Fields
    {
        [Column("years")]
        public short Term;

        public double? LoanAmount;
    }

    [Fact]
    public void A_row_of_a_linear_probability_model_scores_as_its_batch_does()
    {
        using Table table = Data.Rows("y,x 0,0 0,0 1,0 0,1 1,1 1,1");
        LogisticModel model = LogisticRegression
            .Fit(table, "y ~ x", new() { Model = ModelKind.LinearProbability })
            .Model;

        Close(2.0 / 3, model.ForRows().Score([1]), 1e-7);
        Assert.Contains(
            "must have 1 and 0",
            Assert.Throws<ArgumentException>(() => model.ForRows().Score([1, 2])).Message
        );
    }
}
