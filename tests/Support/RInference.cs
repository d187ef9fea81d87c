using System.Globalization;

namespace VectorEngine.Tests;

/// <summary>The answers of Fixtures/r-inference.R, and results laid out as R has them.</summary>
internal static class RInference
{
    public const string LoanFormula = "default ~ age + log(amount) + housing + I(2 * age)";

    private static readonly Dictionary<string, double[]> Answers = File.ReadLines(Data.Fixture("r-inference.tsv"))
        .Select(line => line.Split('\t'))
        .ToDictionary(cells => cells[0], cells => cells[1].Split(' ').Select(Parse).ToArray());

    public static double[] R(string name) => Answers[name];

    public static DataSource Loans => DataFiles.Open(Data.Example("loans.csv"));

    public static double[] Entries(this CovarianceMatrix matrix) =>
        [.. matrix.Terms.SelectMany((_, j) => matrix.Terms.Select((_, k) => matrix[j, k] ?? double.NaN))];

    /// <summary>Column after column.</summary>
    public static double[] Numbers(this DataSource source, Func<string, bool> wanted, int rows = int.MaxValue)
    {
        using Table table = source.ToTable();
        return [.. table.ColumnNames.Where(wanted).SelectMany(name => table[name].Values().Take(rows))];
    }

    public static double[] Bounds(this LogisticModel model, DataSource data, int rows = int.MaxValue) =>
        model
            .Score(data, new() { Interval = 0.9 })
            .Numbers(name => name.StartsWith("probability_", StringComparison.Ordinal), rows);

    public static LogisticModel Reloaded(this LogisticModel model) => ModelFileTests.Load(ModelFileTests.Save(model));

    /// <summary>Each entry on the scale of its two standard errors, since it may be nearly 0.</summary>
    public static void SameCovariance(double[] expected, double[] actual, double tolerance = 1e-7, double floor = 0)
    {
        Assert.Equal(expected.Length, actual.Length);
        int size = (int)Math.Sqrt(expected.Length);
        double Error(int j) => Math.Sqrt(Math.Abs(expected[j * (size + 1)]));
        for (int i = 0; i < expected.Length; i++)
        {
            Close(expected[i], actual[i], 0, (tolerance * Error(i / size) * Error(i % size)) + floor);
        }
    }

    private static double Parse(string text) =>
        text == "NA" ? double.NaN : double.Parse(text, CultureInfo.InvariantCulture);
}
