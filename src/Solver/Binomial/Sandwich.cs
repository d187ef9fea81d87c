namespace VectorEngine.Solver;

/// <summary>The robust (HC0) covariance A⁻¹·M·A⁻¹, where M sums the outer product of each row's score.</summary>
internal static class Sandwich
{
    public static double[][] Root(FiniteFit fit, Execution execution)
    {
        Layout layout = fit.Working.Layout;
        double[] beta = layout.ToSlots(fit.Ascent.Beta);
        using Sums sums = fit.Working.Fold(execution, () => new Sums(layout.GramLength), (block, meat) => Add(block, beta, meat.Totals), matrices: 1);

        // With M = UᵀU, the vectors U·A⁻¹[j] have the inner products that are wanted.
        ReadOnlyMemory<double>[] meatRoot = [.. new Cholesky(layout.ToMatrix(sums.Totals), 1e-14, execution).Root().Select(u => (ReadOnlyMemory<double>)u)];
        Matrix bread = Matrix.Gram(fit.Ascent.InverseRoot);
        double[][] root = new double[bread.Size][];
        Workers.For(root.Length, execution.Threads, j => Kernel.MvMul(meatRoot, bread.SymmetricColumn(j), root[j] = new double[root.Length]));
        return root;
    }

    private static void Add(Block block, double[] beta, Span<double> meat)
    {
        Span<double> r = block.Vector();
        Kernel.LogitTerms(block.LinearPredictor(beta), block.Events.Span, block.Trials.Span, r, []);
        Kernel.VvMul(r, r, r);

        // A row of frequency k is k rows, each with the residual r / k.
        ReadOnlySpan<double> frequencies = block.Frequencies.Span;
        for (int i = 0; i < frequencies.Length; i++)
        {
            r[i] = frequencies[i] > 0 ? r[i] / frequencies[i] : 0;
        }

        block.SumProd2(r, meat);
    }
}
