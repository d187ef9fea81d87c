namespace VectorEngine.Columnar.Programs;

/// <summary>The position of the bin that a number lies in, or NaN if it lies in none.</summary>
/// <param name="breaks">In ascending order, with the two ends.</param>
/// <param name="isRightClosed">Whether a bin has its upper break rather than its lower.</param>
/// <param name="takesBothEnds">Whether the outer break that would be left out is in its bin too.</param>
internal sealed class Bins(double[] breaks, bool isRightClosed, bool takesBothEnds) : Function("bin", 1)
{
    // Every kind of bin is restated as one that runs from above an edge, up to and with the next.
    private readonly double[] edges =
    [
        .. breaks.Select(
            (value, k) =>
                (isRightClosed ? takesBothEnds && k == 0 : !(takesBothEnds && k == breaks.Length - 1))
                    ? Math.BitDecrement(value)
                    : value
        ),
    ];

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

    public override ExtendedDouble Extended(ReadOnlySpan<ExtendedDouble> arguments) => Narrowed(arguments);

    public override Slope SlopeOf(Node value, Node[] arguments, Slope[] slopes) => default;

    public override Node Exported(Node[] arguments)
    {
        // An edge that stands just below a round number is written as that number.
        Node x = arguments[0];
        Node Beyond(double edge) =>
            double.IsInfinity(edge) || Math.Abs(edge) == double.MaxValue ? x.Is(edge < 0 ? "==" : "!=", x)
            : Show.Number(Math.BitIncrement(edge)).Length < Show.Number(edge).Length
                ? x.Is(">=", Math.BitIncrement(edge))
            : x.Is(">", edge);
        var sum = new MvMulFunction([.. Enumerable.Repeat(1.0, edges.Length - 2)]);
        return Node.If(
            Beyond(edges[0]) - Beyond(edges[^1]),
            Node.Call(sum, [.. edges[1..^1].Select(Beyond)]),
            double.NaN
        );
    }

    [MethodImpl(Compile.Inline)]
    private double BinOf(int below) => (uint)(below - 1) < (uint)(edges.Length - 1) ? below - 1 : double.NaN;
}
