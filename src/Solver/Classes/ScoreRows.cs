namespace VectorEngine.Solver;

/// <summary>Each row's share of the gradient, as a row with a column for each parameter.</summary>
internal sealed class ScoreRows(Design inner, ClassModel model, double[] beta)
    : DerivedDesign(inner, LayoutFor(inner.Layout, model.Equations, beta.Length - (model.Equations * inner.Columns)))
{
    private readonly double[][] spread = model.Spread(beta);
    private readonly int equations = model.Equations;

    protected override void Change(Block block)
    {
        Layout layout = Inner.Layout;
        ReadOnlySpan<Memory<double>> scores = model.Scores(block, spread);
        for (int k = equations; k < scores.Length; k++)
        {
            block.Dense[(equations * layout.Dense) + k - equations] = scores[k];
        }

        // The first equation's columns take the place of the design's own, so they come last.
        for (int e = equations - 1; e >= 0; e--)
        {
            for (int j = 0; j < layout.Dense; j++)
            {
                block.Dense[(e * layout.Dense) + j] = Product(block.Dense[j].Span, scores[e].Span, block);
            }

            for (int g = 0; g < layout.Groups; g++)
            {
                block.Codes[(e * layout.Groups) + g] = block.Codes[g];
                block.Values[(e * layout.Groups) + g] = Product(block.OrOnes(block.Values[g]), scores[e].Span, block);
            }
        }
    }

    private static Memory<double> Product(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Block block)
    {
        Memory<double> product = block.Scratch.Doubles(block.Rows);
        Kernel.VvMul(x, y, product.Span);
        return product;
    }

    private static Layout LayoutFor(Layout inner, int equations, int thresholds)
    {
        int firstDense = equations * inner.FirstDense, dense = equations * inner.Dense;
        int SlotOf(int equation, int slot) => slot < inner.FirstDense
            ? (equation * inner.FirstDense) + slot
            : firstDense + (equation * inner.Dense) + slot - inner.FirstDense;
        int[] slots =
        [
            .. Enumerable.Range(0, equations).SelectMany(e => inner.Slots.Select(slot => SlotOf(e, slot))),
            .. Enumerable.Range(firstDense + dense, thresholds),
        ];
        int[] widths = [.. Enumerable.Repeat(inner.GroupWidths, equations).SelectMany(width => width)];
        return new Layout(widths, dense + thresholds, slots, hasIntercept: false);
    }
}
