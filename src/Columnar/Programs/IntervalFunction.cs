using System.Runtime.CompilerServices;

namespace VectorEngine.Columnar;

/// <summary>The number, from 0, of the interval (a, b] between two breaks that x lies in.</summary>
internal sealed class IntervalFunction : Function
{
    private readonly double[] breaks;

    public IntervalFunction(double[] breaks)
        : base("cut", 1)
    {
        static string Spelt(double end) => double.IsInfinity(end) ? (end < 0 ? "-Inf" : "Inf") : Show.Number(end);
        if (breaks.Length < 2 || !breaks.Zip(breaks.Skip(1)).All(ends => ends.First < ends.Second))
        {
            throw new InputException(
                $"Bins need two or more breaks, each above the one before, not [{Show.List(breaks.Select(Spelt))}]."
            );
        }

        this.breaks = breaks;
        Labels = [.. breaks.Zip(breaks.Skip(1), (low, high) => $"({Spelt(low)},{Spelt(high)}]")];
    }

    public string[] Labels { get; }

    public override double Apply(ReadOnlySpan<double> arguments) => IntervalOf(arguments[0]);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Apply(ReadOnlySpan<ReadOnlyMemory<double>> arguments, Span<double> result)
    {
        ReadOnlySpan<double> x = arguments[0].Span;
        for (int i = 0; i < result.Length; i++)
        {
            result[i] = IntervalOf(x[i]);
        }
    }

    /// <summary>A binary search whose steps do not branch on x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double IntervalOf(double x)
    {
        int low = 0;
        for (int left = Labels.Length; left > 1; left -= left / 2)
        {
            low += left / 2 * (breaks[low + (left / 2)] < x ? 1 : 0);
        }

        return x > breaks[0] && x <= breaks[^1] ? low : double.NaN;
    }
}
