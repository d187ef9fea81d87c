namespace VectorEngine.Benchmarks;

/// <summary>Random columns, all from one seeded stream.</summary>
internal sealed class Draws(int rows, int seed)
{
    private readonly Random random = new(seed);

    public double[] Column(Func<int, double> value) => [.. Enumerable.Range(0, rows).Select(value)];

    public double Normal() =>
        Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());

    public double[] Normals() => Column(_ => Normal());

    /// <summary>Standard normals, of which any two with the same shared column have this correlation.</summary>
    public double[] Correlated(double[] shared, double correlation) =>
        Column(i => (Math.Sqrt(correlation) * shared[i]) + (Math.Sqrt(1 - correlation) * Normal()));

    /// <summary>The events in some trials with these log-odds.</summary>
    public double Events(int trials, double predictor)
    {
        int events = 0;
        for (int trial = 0; trial < trials; trial++)
        {
            events += random.NextDouble() < Logistic(predictor) ? 1 : 0;
        }

        return events;
    }

    /// <summary>Shares are ∝ rank^−skew. Each level adds an effect from N(0, spread²) to the predictor.</summary>
    public Column Factor(string prefix, int levels, double skew, double spread, double[] predictor)
    {
        double total = 0;
        double[] bounds = [.. Enumerable.Range(1, levels).Select(rank => total += Math.Pow(rank, -skew))];
        double[] effects = [.. bounds.Select(_ => spread * Normal())];
        int[] codes = new int[rows];
        for (int i = 0; i < rows; i++)
        {
            int found = Array.BinarySearch(bounds, random.NextDouble() * total);
            codes[i] = found < 0 ? ~found : found;
            predictor[i] += effects[codes[i]];
        }

        // Padded names sort by rank, so the commonest level is the reference.
        string format = $"D{Math.Max(3, $"{levels - 1}".Length)}";
        IEnumerable<string> names = Enumerable.Range(0, levels).Select(level => prefix + level.ToString(format, null));
        return Columnar.Column.Wrap(codes, names);
    }

    /// <summary>Outcomes of 0 and 1, with the intercept that gives this share of events.</summary>
    public double[] Outcomes(double[] predictor, double share)
    {
        const int Halvings = 16;
        (double low, double high) = (-20, 20);
        for (int i = 0; i < Halvings; i++)
        {
            double middle = (low + high) / 2;
            (low, high) = predictor.Average(value => Logistic(middle + value)) < share ? (middle, high) : (low, middle);
        }

        return Column(i => Events(1, low + predictor[i]));
    }

    private static double Logistic(double predictor) => 1 / (1 + Math.Exp(-predictor));
}
