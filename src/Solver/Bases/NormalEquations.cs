namespace VectorEngine.Solver.Bases;

/// <summary>
/// What one pass tells about a design before any fit: XᵀX over the trials, each column's extent, and the totals.
/// </summary>
/// <remarks><c>Signal</c> is Xᵀ(events − trials/2), the logistic gradient at β = 0.</remarks>
internal sealed record NormalEquations(
    IGram Gram,
    double[] Signal,
    double[] Extents,
    double Trials,
    double Events,
    double OffsetSum
)
{
    public static NormalEquations Of(Design design, Execution execution, int stride = 1)
    {
        Layout layout = design.Layout;
        using Sums sums = design.Run(new NormalPass { Sample = new RowSample(stride) }, execution);
        Span<double> totals = sums.Totals;
        return new(
            layout.ToGram(totals),
            layout.ToColumns(totals[layout.GramLength..]),
            layout.ToColumns(sums.Maxima),
            totals[^3],
            totals[^2],
            totals[^1]
        );
    }

    /// <summary>Those of some of the columns, given their matrix.</summary>
    public NormalEquations Of(IReadOnlyList<int> columns, IGram gram) =>
        this with
        {
            Gram = gram,
            Signal = [.. columns.Select(j => Signal[j])],
            Extents = [.. columns.Select(j => Extents[j])],
        };

    private sealed class NormalPass : Pass<Sums>
    {
        public override double Grams => 1;

        public override Sums Start(Layout layout) => new(layout.GramLength + layout.SlotCount + 3, layout.SlotCount);

        public override void Add(Block block, Sums reply)
        {
            ReadOnlySpan<double> trials = block.TrialsOrOnes;
            Span<double> totals = reply.Totals,
                r = block.Vector();
            Kernel.VsMul(trials, -0.5, r);
            Kernel.VvAdd(r, block.Events.Span, r);
            block.SumProd(r, totals[block.Layout.GramLength..], reply.Maxima, trials);
            block.SumProd2(trials, totals);
            totals[^3] += Kernel.Sum(trials);
            totals[^2] += Kernel.Sum(block.Events.Span);
            totals[^1] += block.Offset.IsEmpty ? 0 : Kernel.SumProd(block.Offset.Span, trials);
        }
    }
}
