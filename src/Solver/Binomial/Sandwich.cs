namespace VectorEngine.Solver;

/// <summary>The M of a sandwich, over the same columns as A.</summary>
internal interface IMeat
{
    /// <summary>The multiply-adds of a product, if they count beside those of a solve.</summary>
    double ProductCost => 0;

    /// <summary>M·x, where A is sparse.</summary>
    double[] Times(double[] x);

    /// <summary>The upper triangle, not to be changed.</summary>
    Matrix ToDense();
}

/// <summary>An M that is summed over single rows, and so has the form of A.</summary>
internal sealed class RowMeat(IGram gram) : IMeat
{
    public double[] Times(double[] x) => ((SparseGram)gram).Times(x);

    public Matrix ToDense() => gram.ToDense();
}

/// <summary>The robust (HC0) covariance A⁻¹·M·A⁻¹, where M sums the outer product of each row's score.</summary>
internal static class Sandwich
{
    // M may be singular, and below this share of its diagonal a pivot is rounding.
    private const double LeastPivot = 1e-14;

    /// <summary>M for the binomial likelihood.</summary>
    public static IMeat Meat(Design design, double[] beta, SolverOptions options)
    {
        if (options.Clusters is { } clusters)
        {
            return ClusteredMeat.Of(
                design,
                new BinomialScores(options.Link, design.Layout.ToSlots(beta)),
                clusters,
                options
            );
        }

        using Sums sums = design.Run(new MeatPass(options.Link, design.Layout.ToSlots(beta)), options.Execution);
        return new RowMeat(design.Layout.ToGram(sums.Totals));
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
        Workers.For(root.Length, execution.Threads, j =>
        {
            execution.Cancellation.ThrowIfCancellationRequested();
            Kernel.MvMul(meatRoot, bread.SymmetricColumn(j), root[j] = new double[root.Length]);
        });
        return root;
    }

    private sealed class MeatPass(Link link, double[] beta) : Pass<Sums>
    {
        public override double Grams => 1;

        public override Sums Start(Layout layout) => new(layout.GramLength);

        public override void Add(Block block, Sums reply)
        {
            Span<double> r = block.Vector();
            link.Terms(block.LinearPredictor(beta), block.Events.Span, block.Trials.Span, r, []);
            Kernel.VvMul(r, r, r);

            // A row of frequency k is k rows, each with the residual r / k.
            ReadOnlySpan<double> frequencies = block.Frequencies.Span;
            for (int i = 0; i < frequencies.Length; i++)
            {
                r[i] = frequencies[i] > 0 ? r[i] / frequencies[i] : 0;
            }

            block.SumProd2(r, reply.Totals);
        }
    }
}
