using static VectorEngine.Benchmarks.FitRaces;
using static VectorEngine.Benchmarks.Race;

namespace VectorEngine.Benchmarks;

/// <summary>What is asked of a fit beyond its table of coefficients, against the fit alone.</summary>
internal static class InferenceRaces
{
    private const int Clusters = 1_000_000;

    public static void Clustered(Race race)
    {
        (double[] y, double[][] x) = Shape.Narrow.Make();
        using Table plain = Shape.TableOf(y, x);

        // Each cluster's rows are scattered over the whole table, which is the slowest order.
        int[] ids = [.. y.Select((_, i) => i % Clusters)];
        new Random(1).Shuffle(ids);
        (string Work, double? Target, Func<Column> Ids)[] cases =
        [
            ("", 3, () => Column.Wrap(ids)),
            (", text ids", 3, () => Column.From([.. ids.Select(id => $"c{id}")])),
            (", 12-digit ids far apart", null, () =>
                Column.Wrap(ids.Select(id => 100_000_000_000 + (id * 899_981L)).ToArray())
            ),
        ];
        FitOptions options = Options with { ClusterBy = "id" };
        foreach ((string work, double? target, Func<Column> column) in cases)
        {
            using var table = new Table([.. plain.ColumnNames.Select(name => (name, plain[name])), ("id", column())]);
            Verify(Fit(table, options));
            (double clustered, double alone) = Time(() => Fit(table, options), () => Fit(plain), 7);
            race.Within($"Clustered errors with 1M clusters, narrow{work}", clustered, target, new("one fit", alone));
        }

        void Verify(LogisticFit fit)
        {
            // The first slope's error, from its definition.
            double[] beta = Estimates(fit),
                sums = new double[Clusters];
            CovarianceMatrix bread = Fit(plain).CovarianceMatrix();
            double[] row = [.. beta.Select((_, j) => bread[1, j]!.Value)];
            for (int i = 0; i < y.Length; i++)
            {
                (double t, double along) = (beta[0], row[0]);
                for (int j = 0; j < x.Length; j++)
                {
                    (t, along) = (t + (beta[j + 1] * x[j][i]), along + (row[j + 1] * x[j][i]));
                }

                sums[ids[i]] += along * (y[i] - (1 / (1 + Math.Exp(-t))));
            }

            double error = Math.Sqrt(sums.Sum(s => s * s) * Clusters / (Clusters - 1));
            if (!(Math.Abs((fit.Coefficients[1].StdError!.Value / error) - 1) < 1e-8))
            {
                throw new InvalidOperationException($"The error is {fit.Coefficients[1].StdError}, not {error}.");
            }
        }
    }
}
