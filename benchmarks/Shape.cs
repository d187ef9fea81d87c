namespace VectorEngine.Benchmarks;

/// <summary>Made-up data. Each column is a·w + z, with w shared by the row; the intercept is 1, and the first five slopes are b.</summary>
internal sealed record Shape(string Name, int Rows, int Columns, double A, double B)
{
    public static Shape Narrow { get; } = new("narrow", 4_000_000, 10, 0.5, 0.5);

    public static Shape Tall { get; } = new("tall", 1_000_000, 100, 2, 1.5);

    public static Shape Wide { get; } = new("wide", 100_000, 1000, 2, 1.5);

    public static double[] Normals(int count, int seed)
    {
        var random = new Random(seed);
        double[] values = new double[count];
        for (int i = 0; i < count; i++)
        {
            values[i] = Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());
        }

        return values;
    }

    public static double[] Outcomes(int rows, Func<int, double> predictor)
    {
        var random = new Random(99_999);
        return
        [
            .. Enumerable.Range(0, rows).Select(i => random.NextDouble() * (1 + Math.Exp(-predictor(i))) < 1 ? 1.0 : 0),
        ];
    }

    public static Table TableOf(double[] y, double[][] x) =>
        new([("y", Column.From(y)), .. x.Select((column, j) => ($"x{j + 1}", Column.From(column)))]);

    public double[][] Predictors()
    {
        double[] shared = Normals(Rows, 12_345);
        double[][] x = new double[Columns][];
        Parallel.For(0, Columns, j =>
        {
            // Seeds that follow one another give related streams.
            x[j] = Normals(Rows, (int)(((ulong)(j + 1) * 0x9E3779B97F4A7C15 >> 17) * 0xBF58476D1CE4E5B9 >> 33));
            for (int i = 0; i < Rows; i++)
            {
                x[j][i] += A * shared[i];
            }
        });
        return x;
    }

    public double Predictor(double[][] x, int row) =>
        1 + (B * (x[0][row] + x[1][row] + x[2][row] + x[3][row] + x[4][row]));

    public (double[] Y, double[][] X) Make()
    {
        double[][] x = Predictors();
        return (Outcomes(Rows, i => Predictor(x, i)), x);
    }
}
