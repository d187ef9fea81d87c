using static VectorEngine.Benchmarks.Race;

namespace VectorEngine.Benchmarks;

/// <summary>Scoring an object, against scoring the same values in the two lists that are ready for it.</summary>
internal static class RecordRaces
{
    private const int Times = 1000;

    public static void Run(Race race)
    {
        (double[] y, double[][] x) = (Shape.Narrow with { Rows = 5000 }).Make();
        string[] purposes = ["car", "education", "furniture", "repairs"];
        Row[] rows =
        [
            .. y.Select(
                (_, i) =>
                    new Row(
                        x[0][i],
                        x[1][i],
                        x[2][i],
                        x[3][i],
                        x[4][i],
                        x[5][i],
                        x[6][i],
                        x[7][i],
                        x[8][i],
                        x[9][i],
                        purposes[i % 4],
                        y[i]
                    )
            ),
        ];
        foreach (
            (string work, string formula) in new[]
            {
                ("10 numbers", "Y ~ . - Purpose"),
                ("10 numbers and a factor", "Y ~ ."),
            }
        )
        {
            LogisticModel model = LogisticRegression.Fit(DataSources.FromRecords(rows), formula).Model;
            (RecordScorer<Row> typed, RowScorer plain) = (model.ForRecords<Row>(), model.ForRows());
            double[][] numbers = [.. Enumerable.Range(0, Times).Select(i => Array.ConvertAll(x, column => column[i]))];
            string?[][] texts =
            [
                .. rows.Take(Times).Select(row => plain.TextColumns.Select(_ => row.Purpose).ToArray()),
            ];
            (double one, double other) = (0, 0);
            void Typed()
            {
                one = 0;
                for (int i = 0; i < Times; i++)
                {
                    one += typed.Score(rows[i]);
                }
            }

            void Plain()
            {
                other = 0;
                for (int i = 0; i < Times; i++)
                {
                    other += plain.Score(numbers[i], texts[i]);
                }
            }

            (double ours, double yardstick) = Time(Typed, Plain, 31, 300);
            long before = GC.GetAllocatedBytesForCurrentThread();
            Typed();
            long bytes = GC.GetAllocatedBytesForCurrentThread() - before;
            race.Within(
                $"Scoring a record of {work} ({bytes} bytes)",
                Math.Abs(one - other) < 1e-9 ? ours / Times : throw new InvalidOperationException("The scores differ."),
                2,
                new("`RowScorer`", yardstick / Times)
            );
        }
    }

    /// <summary>A batch adds a row's terms one after another, so a row alone would have to, for the same bits.</summary>
    public static void InOrder(Race race)
    {
        (double[] y, double[][] x) = (Shape.Tall with { Rows = 5000 }).Make();
        using Table table = Shape.TableOf(y, x);
        LogisticFit fit = FitRaces.Fit(table);
        (RowScorer scorer, double[] beta) = (fit.Model.ForRows(), Estimates(fit));
        double[][] rows = [.. Enumerable.Range(0, 50).Select(i => Array.ConvertAll(x, column => column[i]))];
        double Ordered(double[] row)
        {
            double t = beta[0];
            for (int j = 0; j < row.Length; j++)
            {
                t = Math.FusedMultiplyAdd(row[j], beta[j + 1], t);
            }

            return scorer.Plain!.Logit(t);
        }

        (double ordered, double own) = Time(
            () => _ = rows.Sum(Ordered),
            () => _ = rows.Sum(row => scorer.Score(row)),
            31,
            3000
        );
        race.Within(
            "One row of 100 columns, summed in a batch's order",
            ordered / rows.Length,
            null,
            new("`RowScorer`", own / rows.Length)
        );
    }

    private sealed record Row(
        double A,
        double B,
        double C,
        double D,
        double E,
        double F,
        double G,
        double H,
        double I,
        double J,
        string Purpose,
        double Y
    );
}
