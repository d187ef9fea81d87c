namespace VectorEngine.Benchmarks;

/// <summary>A table with every kind of column that the fits of fits.txt need.</summary>
internal static class MixedTable
{
    public static void Write(string path, int rows, int manyLevels)
    {
        var draws = new Draws(rows, seed: 5);
        double[] x = draws.Normals(),
            z = draws.Correlated(x, 0.3),
            predictor = draws.Column(i => (0.8 * x[i]) - (0.4 * z[i]));
        Column Factor(string name, int levels, double skew) => draws.Factor(name, levels, skew, 0.4, predictor);
        (string, Column)[] factors =
        [
            ("f", Factor("f", 4, 0.5)),
            ("h", Factor("h", 12, 1)),
            ("g", Factor("g", manyLevels, 0.8)),
            ("e", Factor("e", manyLevels, 0)),
        ];
        double[] y = draws.Outcomes(predictor, 0.3);
        (string Name, double[] Values)[] numbers =
        [
            ("id", draws.Column(i => i)),
            ("y", y),
            ("rare", draws.Outcomes(predictor, 0.02)),
            ("k", draws.Column(i => draws.Events(3, predictor[i]))),
            ("n", draws.Column(i => 3 + (i % 4))),
            ("w", draws.Column(i => i % 3)),
            ("x", x),
            ("z", z),
            ("amount", draws.Column(i => Math.Round(Math.Exp(6 + x[i] + (2 * draws.Normal())), 2) + 0.01)),
            ("heavy", draws.Column(_ => draws.Normal() / draws.Normal())),
            ("far", draws.Column(_ => 1.7e9 + (1e3 * draws.Normal()))),
            ("holes", draws.Column(i => i % 11 == 0 ? double.NaN : Math.Round(z[i] + draws.Normal(), 1))),
            ("leak", draws.Column(i => i % 7 == 0 ? y[i] : 0)),
        ];
        string[] stamps =
        [
            .. Enumerable.Range(0, 500).Select(day => $"{new DateTime(2023, 1, 1).AddHours(day * 29):s}"),
        ];
        using var table = new Table([
            .. numbers.Select(column => (column.Name, Column.Wrap(column.Values))),
            .. factors,
            ("t", Column.Wrap(Enumerable.Range(0, rows).Select(i => i * 7 % stamps.Length).ToArray(), stamps)),
        ]);
        DataFiles.Write(DataSource.From(table), path);
    }
}
