namespace VectorEngine.Solver.Covariances;

/// <summary>The M of a sandwich, over the same columns as A.</summary>
internal interface IMeat
{
    /// <summary>The multiply-adds of a product, if they count beside those of a solve.</summary>
    double ProductCost => 0;

    /// <summary>M·x.</summary>
    double[] Times(double[] x);

    /// <summary>The upper triangle, not to be changed.</summary>
    Matrix ToDense();
}

/// <summary>An M that is summed over single rows, and so has the form of A.</summary>
internal sealed class RowMeat(IGram gram) : IMeat
{
    public double[] Times(double[] x) => gram.Times(x);

    public Matrix ToDense() => gram.ToDense();
}

/// <summary>The robust (HC0) covariance A⁻¹·M·A⁻¹, where M sums the outer product of each row's score.</summary>
internal static class Sandwich
{
    // M may be singular, and below this share of its diagonal a pivot is rounding.
    private const double LeastPivot = 1e-14;

    /// <summary>M for rows that are independent, in the same form and order as the Hessian.</summary>
    public static IMeat Meat(Design design, RowScores scores, Execution execution)
    {
        Layout layout = design.Layout;
        var pass = new MeatPass(scores);
        using Sums sums = design.Run(pass, execution);
        double[] Border(int k) =>
            [
                .. layout.ToColumns(pass.OfExtra(layout, sums, k)),
                .. pass.OfExtra(layout, sums, k).Slice(layout.SlotCount, k + 1),
            ];
        double[][] border = [.. Enumerable.Range(0, scores.Extras).Select(Border)];
        return new RowMeat(
            layout.Form.ReadBlocks(layout, scores.Equations, (e, f) => MeatPass.OfPair(layout, sums, e, f), border)
        );
    }

    /// <summary>Vectors whose inner products are the covariances, given those for A⁻¹.</summary>
    public static double[][] Root(IMeat meat, double[][] inverseRoot, Execution execution)
    {
        // With M = UᵀU, the vectors U·A⁻¹[j] have the inner products that are wanted.
        ReadOnlyMemory<double>[] meatRoot =
        [
            .. new Cholesky(meat.ToDense().Copy(), LeastPivot, execution).Root().Select(u => (ReadOnlyMemory<double>)u),
        ];
        Matrix bread = Matrix.Gram(inverseRoot, execution.Cancellation);
        double[][] root = new double[bread.Size][];
        execution.For(root.Length, j =>
            Kernel.MvMul(meatRoot, bread.SymmetricColumn(j), root[j] = new double[root.Length])
        );
        return root;
    }

    /// <summary>A matrix for each pair of equations, and a column for each extra parameter, beside one equation.</summary>
    private sealed class MeatPass(RowScores rows) : Pass<Sums>
    {
        public override double Grams => Pairs;

        private int Pairs => rows.Equations * (rows.Equations + 1) / 2;

        public static Span<double> OfPair(Layout layout, Sums sums, int e, int f) =>
            sums.Totals.Slice(((f * (f + 1) / 2) + e) * layout.GramLength, layout.GramLength);

        public Span<double> OfExtra(Layout layout, Sums sums, int k) =>
            sums.Totals[((Pairs * layout.GramLength) + (k * (layout.SlotCount + rows.Extras)))..];

        public override Sums Start(Layout layout) =>
            new(checked((Pairs * layout.GramLength) + (rows.Extras * (layout.SlotCount + rows.Extras))));

        public override void Add(Block block, Sums reply)
        {
            ReadOnlySpan<Memory<double>> scores = rows.Of(block);
            ReadOnlySpan<double> frequencies = block.Frequencies.Span;
            Span<double> product = block.Vector();
            for (int f = 0; f < scores.Length; f++)
            {
                for (int e = 0; e <= f; e++)
                {
                    // A row of frequency k is k rows, each with the score r / k.
                    Kernel.VvMul(scores[e].Span, scores[f].Span, product);
                    for (int i = 0; i < frequencies.Length; i++)
                    {
                        product[i] = frequencies[i] > 0 ? product[i] / frequencies[i] : 0;
                    }

                    if (f < rows.Equations)
                    {
                        block.SumProd2(product, OfPair(block.Layout, reply, e, f));
                    }
                    else if (e == 0)
                    {
                        block.SumProd(product, OfExtra(block.Layout, reply, f - 1));
                    }
                    else
                    {
                        OfExtra(block.Layout, reply, f - 1)[block.Layout.SlotCount + e - 1] += Kernel.Sum(product);
                    }
                }
            }
        }
    }
}
