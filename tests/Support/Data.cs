using System.Text;

namespace VectorEngine.Tests;

/// <summary>Tables for tests.</summary>
internal static class Data
{
    public static string Example(string name) => Path.Combine(AppContext.BaseDirectory, "examples", name);

    public static string Fixture(string name) => Path.Combine(AppContext.BaseDirectory, "Fixtures", name);

    public static Table Loans() => Csv.Read(Example("loans.csv"));

    public static DataSource Source(string text, CsvOptions options = null) =>
        Source(Encoding.UTF8.GetBytes(text), options);

    public static DataSource Source(byte[] bytes, CsvOptions options = null) =>
        DataFiles.Open(new MemoryStream(bytes), "data", options);

    /// <summary>CSV with a space or a line end between rows.</summary>
    public static Table Rows(string text) => Source(text.Replace(' ', '\n')).ToTable();

    public static LogisticFit Fit(string rows, string formula, FitOptions options = null)
    {
        using Table table = Rows(rows);
        return LogisticRegression.Fit(table, formula, options);
    }

    public static Table Of(double[] y, params double[][] x) =>
        new([("y", Column.Wrap(y)), .. x.Select((column, j) => ($"x{j + 1}", Column.Wrap(column)))]);

    public static LogisticFit Fit(double[] y, double[][] x, FitOptions options = null, string formula = "y ~ .")
    {
        using Table table = Of(y, x);
        return LogisticRegression.Fit(table, formula, options);
    }

    public static double Normal(this Random random) =>
        Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());

    public static double[] Normals(this Random random, int count) =>
        [.. Enumerable.Range(0, count).Select(_ => random.Normal())];

    public static double[][] Columns(this Random random, int rows, int columns) =>
        [.. Enumerable.Range(0, columns).Select(_ => random.Normals(rows))];

    public static double[] Outcomes(this Random random, int rows, Func<int, double> predictor) =>
        [.. Enumerable.Range(0, rows).Select(i => random.NextDouble() < 1 / (1 + Math.Exp(-predictor(i))) ? 1.0 : 0)];

    public static (double[] Y, double[][] X) Logistic(int rows, int columns, int seed = 1)
    {
        var random = new Random(seed);
        double[][] x = random.Columns(rows, columns);
        return (random.Outcomes(rows, i => 0.3 + x[0][i] - (0.5 * x[^1][i])), x);
    }

    public static double[] Values(this Column column)
    {
        double[] values = new double[column.Length];
        column.CopyTo(0, values);
        return values;
    }

    public static string[] Texts(this Column column) =>
        [.. Enumerable.Range(0, (int)column.Length).Select(row => column.GetText(row))];

    /// <summary>All of a table on one line, for comparing.</summary>
    public static string Dump(this Table table) =>
        string.Join(
            ' ',
            table.ColumnNames.Select(name =>
                $"{name}:{table[name].Kind.ToString()[0]}={string.Join('|', table[name].Texts())}"
            )
        );

    public static string Dump(this DataSource source)
    {
        using Table table = source.ToTable();
        return table.Dump();
    }

    public static double[] Scores(this LogisticModel model, Table table, ScoreOptions options = null)
    {
        double[] scores = new double[table.RowCount * (model.Classes.Count == 2 ? 1 : model.Classes.Count)];
        model.Score(table, scores, options);
        return scores;
    }
}
