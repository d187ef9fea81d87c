using System.Globalization;

namespace VectorEngine.Tests;

/// <summary>The cases of Fixtures/r-terms.R.</summary>
public class TermsAgainstRTests
{
    private static readonly string[] Rows = File.ReadAllLines(Data.Fixture("terms.csv"));
    private static readonly string[][] Answers =
    [
        .. File.ReadLines(Data.Fixture("r-terms.tsv")).Select(line => line.Split('\t')),
    ];

    public static TheoryData<int, string> Cases => [.. Answers.Select((cells, line) => (line, cells[0]))];

    public static DataSource Training => Data.Source(string.Join('\n', Rows[..501]));

    public static DataSource Others => Data.Source(string.Join('\n', [Rows[0], .. Rows[501..]]));

    /// <summary>The linear predictors that a <see cref="RowScorer"/> gives, which must allocate nothing.</summary>
    public static double[] OneByOne(LogisticModel model, Table table, ScoreOptions options = null)
    {
        RowScorer scorer = model.ForRows(options: options);
        double Score(int row)
        {
            double[] numbers = [.. scorer.NumberColumns.Select(name => table[name][row])];
            string[] texts = [.. scorer.TextColumns.Select(name => table[name].GetText(row))];
            AllocatesNothing(() => scorer.LinearPredictor(numbers, texts));
            return scorer.LinearPredictor(numbers, texts);
        }

        return [.. Enumerable.Range(0, (int)table.RowCount).Select(Score)];
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void Coefficients_and_new_rows_scores_are_Rs(int line, string terms)
    {
        string[] answer = Answers[line];
        var options = new FitOptions { Weights = answer[1] == "TRUE" ? "w" : null, Diagnostics = true };
        LogisticFit fit = LogisticRegression.Fit(Training, "y ~ " + terms, options);
        Close(Numbers(answer[2]), fit.Coefficients.Select(c => c.Estimate ?? double.NaN), 1e-6, 1e-9);
        Close(Numbers(answer[3]), [fit.Deviance], 1e-10);

        LogisticModel loaded = ModelFileTests.Load(ModelFileTests.Save(fit.Model));
        using Table others = Others.ToTable(),
            scores = loaded.Score(Others, new() { LinearPredictor = true }).ToTable();
        Close(Numbers(answer[4]), scores["linear_predictor"].Values(), 1e-6, 1e-7);
        Close(scores["linear_predictor"].Values(), OneByOne(loaded, others), 1e-10, 1e-10);
        Assert.Equal(fit.Model.Scores(others), loaded.Scores(others));
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void Tiny_blocks_on_disk_and_remote_partitions_give_the_same(int line, string terms)
    {
        var options = new FitOptions { Weights = Answers[line][1] == "TRUE" ? "w" : null };
        double[] expected = Numbers(Answers[line][2]);
        void Agrees(LogisticFit fit) =>
            Close(expected, fit.Coefficients.Select(c => c.Estimate ?? double.NaN), 1e-6, 1e-9);
        using (Table table = Training.ToTable())
        {
            Agrees(
                LogisticRegression.Fit(
                    table,
                    "y ~ " + terms.Replace("ok", "(ok == 1)"),
                    options with
                    {
                        Executor = all => new RemoteExecutor(all),
                    }
                )
            );
            Agrees(LogisticRegression.Fit(table, "y ~ " + terms, options with { Tuning = SparseTests.Sparse }));
        }

        using Swap leaks = Swap.NoLeaks(),
            blocks = Swap.BlockRows(7),
            chunks = Swap.ChunkBytes(900);
        Agrees(LogisticRegression.Fit(Training, "y ~ " + terms, options with { MemoryBudget = 1000 }));
    }

    private static double[] Numbers(string text) =>
        [
            .. text.Split(' ')
                .Select(word => word == "NA" ? double.NaN : double.Parse(word, CultureInfo.InvariantCulture)),
        ];
}
