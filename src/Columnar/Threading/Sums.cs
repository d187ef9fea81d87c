namespace VectorEngine.Columnar.Threading;

/// <summary>The usual summary: numbers that merge by addition, and others that merge by taking the larger.</summary>
internal sealed class Sums : ISummary<Sums>, IReusable, IDisposable
{
    private readonly Lease<double> values;
    private readonly int totals;

    public Sums(int totals, int maxima = 0)
    {
        this.totals = totals;
        values = ColumnPool.Shared.Rent<double>(checked(totals + maxima));
        Clear();
    }

    public Span<double> Totals => values.Span[..totals];

    /// <summary>Maxima of values that are not negative.</summary>
    public Span<double> Maxima => values.Span[totals..];

    public void Clear() => values.Span.Clear();

    public void Merge(Sums later)
    {
        Kernel.VvAdd(Totals, later.Totals, Totals);
        Span<double> maxima = Maxima,
            others = later.Maxima;
        for (int i = 0; i < maxima.Length; i++)
        {
            maxima[i] = Math.Max(maxima[i], others[i]);
        }
    }

    public void Dispose() => values.Dispose();
}
