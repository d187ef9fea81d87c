namespace VectorEngine.Solver;

/// <summary>What one pass tells about a design before any fit: XᵀX over the trials, each column's extent, and the totals.</summary>
/// <remarks><c>Signal</c> is Xᵀ(events − trials/2), the gradient at β = 0.</remarks>
internal sealed record Survey(Matrix Gram, double[] Signal, double[] Extents, double Trials, double Events, double OffsetSum)
{
    public static Survey Of(Design design, Execution execution, int stride = 1)
    {
        Layout layout = design.Layout;
        using Sums sums = design.Fold(execution, () => new Sums(layout.GramLength + layout.SlotCount + 3, layout.SlotCount), Add, matrices: 1, new RowSample(stride));
        Span<double> totals = sums.Totals;
        return new Survey(layout.ToMatrix(totals), layout.ToColumns(totals[layout.GramLength..]), layout.ToColumns(sums.Maxima), totals[^3], totals[^2], totals[^1]);
    }

    private static void Add(Block block, Sums sums)
    {
        ReadOnlySpan<double> trials = block.TrialsOrOnes;
        Span<double> totals = sums.Totals, r = block.Vector();
        Kernel.VsMul(trials, -0.5, r);
        Kernel.VvAdd(r, block.Events.Span, r);
        block.SumProd(r, totals[block.Layout.GramLength..], sums.Maxima, trials);
        block.SumProd2(trials, totals);
        totals[^3] += Kernel.Sum(trials);
        totals[^2] += Kernel.Sum(block.Events.Span);
        totals[^1] += block.Offset.IsEmpty ? 0 : Kernel.SumProd(block.Offset.Span, trials);
    }
}

/// <summary>A design holds NaN or an infinity. The caller, who knows the columns' names, finds where.</summary>
internal sealed class NonFiniteDesignException() : ArithmeticException("The design holds a value that is not finite.");
