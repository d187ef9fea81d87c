namespace VectorEngine.Tests;

/// <summary>A design to hand the solver, with its rows spelt out for plain arithmetic to check against.</summary>
internal sealed class Problem(Table table, string formula, ModelKind kind = ModelKind.Logistic) : IDisposable
{
    public static Execution Execution { get; } = new(2);

    public static SolverOptions Options => new(Execution);

    /// <summary>Its numbers are not scanned.</summary>
    public Design Design { get; } =
        Frame
            .Of(table, new Formula(formula, table.Names), new() { Model = kind }, trustNumbers: true, Execution)
            .Design;

    public Table Table => table;

    public double[][] X =>
        field ??= [
            .. FetchedRows.Of(Design, [0], (int)Design.Rows, Execution).Select(row => row.Spread(Design.Layout)),
        ];

    public double[] Column(int j) => Array.ConvertAll(X, row => row[j]);

    /// <summary>XᵀWX·v.</summary>
    public double[] GramTimes(double[] w, double[] v) =>
        [.. v.Select((_, j) => X.Select((row, i) => row[j] * w[i] * Dot(row, v)).Sum())];

    public static double Dot(IEnumerable<double> x, IEnumerable<double> y) => x.Zip(y, (a, b) => a * b).Sum();

    public void Dispose() => table.Dispose();
}
