using BenchmarkDotNet.Attributes;

namespace VectorEngine.Benchmarks;

/// <summary>The whole fit beside ML.NET, on the three shapes.</summary>
public class FitBenchmarks
{
    private Table? table;
    private MlNet? peer;

    [Params("narrow", "tall", "wide")]
    public string Name { get; set; } = "";

    [GlobalSetup]
    public void Make()
    {
        (double[] y, double[][] x) = new[] { Shape.Narrow, Shape.Tall, Shape.Wide }
            .Single(shape => shape.Name == Name)
            .Make();
        (table, peer) = (Shape.TableOf(y, x), new MlNet(y, x));
    }

    [GlobalCleanup]
    public void Release() => table?.Dispose();

    [Benchmark(Baseline = true)]
    public double[] MlNet() => peer!.Fit();

    [Benchmark]
    public LogisticFit VectorEngine() => LogisticRegression.Fit(table!, "y ~ .", Race.Options);
}
