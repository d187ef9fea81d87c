using System.Runtime.CompilerServices;

namespace VectorEngine.Regression;

/// <summary>The position of the bin that a number lies in, or NaN if it lies in none.</summary>
/// <param name="breaks">In ascending order, with the two ends.</param>
/// <param name="isRightClosed">Whether a bin has its upper break rather than its lower.</param>
/// <param name="takesBothEnds">Whether the outer break that would be left out is in its bin too.</param>
internal sealed class Bins(double[] breaks, bool isRightClosed, bool takesBothEnds) : Function("bin", 1)
{
    // Every kind of bin is restated as one that has its upper break.
    private readonly double[] edges =
    [
        .. breaks.Select(
            (value, k) =>
                (isRightClosed ? takesBothEnds && k == 0 : !(takesBothEnds && k == breaks.Length - 1))
                    ? Math.BitDecrement(value)
                    : value
        ),
    ];

    /// <summary>A bin runs from above one, up to and with the next.</summary>
    public double[] Edges => edges;

    public override double Apply(ReadOnlySpan<double> arguments) => BinOf(Search.Below(edges, arguments[0]));

    [MethodImpl(Compile.Hot)]
    public override void Apply(ReadOnlySpan<ReadOnlyMemory<double>> arguments, Span<double> result)
    {
        const int Run = 256;
        Span<int> places = stackalloc int[Run];
        ReadOnlySpan<double> x = arguments[0].Span;
        for (int start = 0; start < result.Length; start += Run)
        {
            int count = Math.Min(Run, result.Length - start);
            Search.Below(edges, x.Slice(start, count), places[..count]);
            for (int i = 0; i < count; i++)
            {
                result[start + i] = BinOf(places[i]);
            }
        }
    }

    [MethodImpl(Compile.Inline)]
    private double BinOf(int below) => (uint)(below - 1) < (uint)(edges.Length - 1) ? below - 1 : double.NaN;
}

/// <summary>The table's entry at a position, and another value for −1.</summary>
internal sealed class Lookup(double[] table, double unseen) : Function("lookup", 1)
{
    public int Count => table.Length;

    public override double Apply(ReadOnlySpan<double> arguments) => At(arguments[0]);

    [MethodImpl(Compile.Hot)]
    public override void Apply(ReadOnlySpan<ReadOnlyMemory<double>> arguments, Span<double> result)
    {
        ReadOnlySpan<double> places = arguments[0].Span;
        for (int i = 0; i < result.Length; i++)
        {
            result[i] = At(places[i]);
        }
    }

    [MethodImpl(Compile.Inline)]
    private double At(double place) =>
        place >= 0 ? table[double.ConvertToIntegerNative<int>(place)]
        : place < 0 ? unseen
        : double.NaN;
}

/// <summary>A number's position among some levels, or −1.</summary>
internal sealed class LevelOf(Levels levels) : Function("level", 1)
{
    public Levels Levels => levels;

    public override double Apply(ReadOnlySpan<double> arguments) => Of(levels.ByValue, arguments[0]);

    [MethodImpl(Compile.Hot)]
    public override void Apply(ReadOnlySpan<ReadOnlyMemory<double>> arguments, Span<double> result)
    {
        LevelsByValue byValue = levels.ByValue;
        ReadOnlySpan<double> x = arguments[0].Span;
        for (int i = 0; i < result.Length; i++)
        {
            result[i] = Of(byValue, x[i]);
        }
    }

    [MethodImpl(Compile.Inline)]
    private static double Of(LevelsByValue byValue, double x) => double.IsNaN(x) ? x : Math.Max(-1, byValue.Find(x));
}

/// <summary>A cubic for each piece between edges, of the piece's position and x.</summary>
/// <param name="edges">In ascending order.</param>
/// <param name="coefficients">Four for each piece, by rising power of the share of the way through it.</param>
internal sealed class Cubics(double[] edges, double[] coefficients) : Function("cubics", 2)
{
    private readonly double[] scales = [.. edges.Zip(edges[1..], (from, to) => 1 / (to - from))];

    public int Pieces => scales.Length;

    public double StartOf(int piece) => edges[piece];

    public double ScaleOf(int piece) => scales[piece];

    public double CoefficientOf(int piece, int power) => coefficients[(4 * piece) + power];

    /// <summary>The derivative in x.</summary>
    public Cubics Slope() =>
        new(
            edges,
            [.. coefficients.Select((_, i) => i % 4 == 3 ? 0 : ((i % 4) + 1) * coefficients[i + 1] * scales[i / 4])]
        );

    public override double Apply(ReadOnlySpan<double> arguments) => At(arguments[0], arguments[1]);

    [MethodImpl(Compile.Hot)]
    public override void Apply(ReadOnlySpan<ReadOnlyMemory<double>> arguments, Span<double> result)
    {
        ReadOnlySpan<double> pieces = arguments[0].Span,
            x = arguments[1].Span;
        for (int i = 0; i < result.Length; i++)
        {
            result[i] = At(pieces[i], x[i]);
        }
    }

    [MethodImpl(Compile.Inline)]
    private double At(double piece, double x)
    {
        if (double.IsNaN(piece))
        {
            return double.NaN;
        }

        int k = double.ConvertToIntegerNative<int>(piece);
        ReadOnlySpan<double> c = coefficients.AsSpan(4 * k, 4);
        double u = (x - edges[k]) * scales[k];
        return c[0] + (u * (c[1] + (u * (c[2] + (u * c[3])))));
    }
}
