namespace VectorEngine.Solver;

/// <summary>The robust (HC0) covariance A⁻¹·M·A⁻¹, where M sums the outer product of each row's score.</summary>
internal static class Sandwich
{
    /// <summary>For the logistic likelihood, given the root of A⁻¹.</summary>
    public static double[][] Root(Design design, double[] beta, double[][] inverseRoot, Execution execution)
    {
        double[] slots = design.Layout.ToSlots(beta);
        return Root(design, (block, meat) => Add(block, slots, meat.Totals), inverseRoot, execution);
    }

    /// <summary>For rows that each count once.</summary>
    public static double[][] Root(ScoreRows scores, double[][] inverseRoot, Execution execution) =>
        Root(scores, (block, meat) => block.SumProd2(block.OrOnes(default), meat.Totals), inverseRoot, execution);

    private static double[][] Root(Design design, Action<Block, Sums> add, double[][] inverseRoot, Execution execution)
    {
        Layout layout = design.Layout;
        using Sums sums = design.Fold(execution, () => new Sums(layout.GramLength), add, matrices: 1);

        // With M = UᵀU, the vectors U·A⁻¹[j] have the inner products that are wanted.
        ReadOnlyMemory<double>[] meatRoot = [.. new Cholesky(layout.ToMatrix(sums.Totals), 1e-14, execution).Root().Select(u => (ReadOnlyMemory<double>)u)];
        Matrix bread = Matrix.Gram(inverseRoot, execution.Cancellation);
        double[][] root = new double[bread.Size][];
        Workers.For(root.Length, execution.Threads, j =>
        {
            execution.Cancellation.ThrowIfCancellationRequested();
            Kernel.MvMul(meatRoot, bread.SymmetricColumn(j), root[j] = new double[root.Length]);
        });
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
