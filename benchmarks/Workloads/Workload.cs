namespace VectorEngine.Benchmarks;

/// <summary>Multiplies a workload's rows, and the levels of its large factors.</summary>
internal sealed record Scale(double OfRows, double OfLevels)
{
    /// <summary>A factor with no more levels than this keeps them all at any scale.</summary>
    private const int SmallFactor = 100;

    public int Rows(int full) => (int)Math.Ceiling(full * OfRows);

    public int Levels(int full) => full <= SmallFactor ? full : Math.Max(SmallFactor, (int)(full * OfLevels));
}

/// <summary>A table with many levels, rare levels or skew, and its formula. benchmarks/README.md defines each.</summary>
internal sealed record Workload(string Name, string Formula, Func<Scale, Table> Make)
{
    public static Workload Flights { get; } = new("flights", "late ~ factor(hour) + day + route", FlightData.Load);

    public static Workload Book { get; } = new("book", "y ~ .", scale => MakeBook(scale, null));

    public static Workload Book5000 { get; } = new("book5000", "y ~ .", scale => MakeBook(scale, 5000));

    public static Workload Book100000 { get; } = new("book100000", "y ~ .", scale => MakeBook(scale, 100_000));

    public static Workload Crossed { get; } = new("crossed", "y ~ .", MakeCrossed);

    public static Workload Clicks { get; } = new("clicks", "y ~ .", MakeClicks);

    public static Workload Classes { get; } = new("classes", "k ~ x0 + x1 + x2 + x3 + m + h + g", MakeClasses);

    public static Workload[] All { get; } = [Flights, Book, Book5000, Book100000, Crossed, Clicks, Classes];

    public string Response => Formula[..Formula.IndexOf(' ', StringComparison.Ordinal)];

    /// <summary>The mean, and the standard deviation with 1/N.</summary>
    public static (double Mean, double Spread) MeanAndSpread(double[] values)
    {
        double mean = values.Average();
        return (mean, Math.Sqrt(values.Average(value => (value - mean) * (value - mean))));
    }

    /// <summary>A fit that gives up has no time worth reporting.</summary>
    public LogisticFit Fit(Table table, FitOptions options)
    {
        LogisticFit fit = LogisticRegression.Fit(table, Formula, options);
        return fit.Status != FitStatus.NotConverged
            ? fit
            : throw new InvalidOperationException("Our fit did not converge.");
    }

    public (double Seconds, LogisticFit Fit) Time(Table table, FitOptions options, int runs)
    {
        LogisticFit? fit = null;
        double seconds = Race.Time(() => fit = Fit(table, options), runs);
        string size = $"{fit!.Rows} rows, {fit.Coefficients.Count} columns";
        Console.WriteLine($"{Name}: {size}, {fit.Status}, deviance {fit.Deviance}");
        return (seconds, fit);
    }

    public void Write(Scale scale, string path)
    {
        using Table table = Make(scale);
        DataFiles.Write(DataSource.From(table), path);
    }

    private static Table MakeBook(Scale scale, int? largest)
    {
        // A normal is above this in a tenth of the rows.
        const double TopTenth = 1.2816;
        (string Name, Func<double, double> Of)[] kinds =
        [
            ("amount", z => Math.Exp(1.5 * z)),
            ("count", z => Math.Floor(Math.Exp(0.5 + (0.8 * z)))),
            ("normal", z => z),
            ("sparse", z => z > TopTenth ? Math.Exp(z - TopTenth) : 0),
        ];
        var draws = new Draws(scale.Rows(1_000_000), seed: 1);
        double[] shared = draws.Normals(),
            predictor = new double[shared.Length];
        List<(string, Column)> columns = [];
        foreach ((string name, Func<double, double> of) in kinds)
        {
            for (int j = 1; j <= 5; j++)
            {
                double[] values = Array.ConvertAll(draws.Correlated(shared, 0.3), z => of(z));
                AddEffect(predictor, values, 0.15 * draws.Normal());
                columns.Add(($"{name}{j}", Column.Wrap(values)));
            }
        }

        int[] levels = largest is { } count ? [5, 12, 50, scale.Levels(count)] : [5, 12, 50];
        foreach ((char name, int size) in "abcg".Zip(levels))
        {
            columns.Add(($"{name}", draws.Factor($"{name}", size, skew: 1.1, spread: 0.4, predictor)));
        }

        return new Table([("y", Column.Wrap(draws.Outcomes(predictor, 0.06))), .. columns]);
    }

    private static Table MakeCrossed(Scale scale)
    {
        var draws = new Draws(scale.Rows(1_000_000), seed: 2);
        double[] x = draws.Normals(),
            predictor = new double[x.Length];
        AddEffect(predictor, x, 0.5);
        Column g = draws.Factor("g", scale.Levels(100_000), skew: 0, spread: 0.4, predictor);
        Column h = draws.Factor("h", scale.Levels(5000), skew: 0, spread: 0.4, predictor);
        return new Table(("y", Column.Wrap(draws.Outcomes(predictor, 0.5))), ("x", Column.Wrap(x)), ("g", g), ("h", h));
    }

    private static Table MakeClicks(Scale scale)
    {
        const int Counts = 13,
            Factors = 26;
        const double Fewest = 3,
            Most = 400_000;
        var draws = new Draws(scale.Rows(5_000_000), seed: 3);
        double[] shared = draws.Normals(),
            predictor = new double[shared.Length];
        List<(string, Column)> columns = [];
        for (int j = 1; j <= Counts; j++)
        {
            double[] values = Array.ConvertAll(draws.Correlated(shared, 0.3), z => Math.Floor(Math.Exp(1 + (1.5 * z))));
            AddEffect(predictor, values, 0.15 * draws.Normal());
            columns.Add(($"count{j}", Column.Wrap(values)));
        }

        for (int f = 0; f < Factors; f++)
        {
            int levels = (int)Math.Round(Fewest * Math.Pow(Most / Fewest, f / (Factors - 1.0)));
            columns.Add(($"f{f + 1}", draws.Factor("v", scale.Levels(levels), skew: 1, spread: 0.2, predictor)));
        }

        return new Table([("y", Column.Wrap(draws.Outcomes(predictor, 0.25))), .. columns]);
    }

    private static Table MakeClasses(Scale scale)
    {
        var draws = new Draws(scale.Rows(200_000), seed: 4);
        double[][] x = [.. Enumerable.Range(0, 4).Select(_ => draws.Column(_ => Math.Round(draws.Normal(), 3)))];
        double[] m = draws.Column(_ => Math.Round(Math.Exp(6 + (3 * draws.Normal())), 2));
        double[] predictor = draws.Column(i => 0.6 * x[0][i]);
        Column g = draws.Factor("g", 100, skew: 1.85, spread: 0.2, predictor);
        Column h = draws.Factor("h", 12, skew: 1, spread: 0.2, predictor);
        double mean = predictor.Average();
        double[] k = draws.Column(i => draws.Events(4, predictor[i] - mean - 1.55));
        return new Table([
            .. x.Select((values, j) => ($"x{j}", Column.Wrap(values))),
            ("m", Column.Wrap(m)),
            ("g", g),
            ("h", h),
            ("k", Column.Wrap(k)),
            ("y", Column.Wrap(draws.Outcomes(predictor, 0.018))),
        ]);
    }

    /// <summary>Adds a slope that is given for one standard deviation.</summary>
    private static void AddEffect(double[] predictor, double[] values, double slope)
    {
        (double mean, double spread) = MeanAndSpread(values);
        for (int i = 0; i < predictor.Length; i++)
        {
            predictor[i] += spread > 0 ? slope * ((values[i] - mean) / spread) : 0;
        }
    }
}
