namespace VectorEngine.Solver.Likelihoods;

/// <summary>XᵀWX at some β, of which only an outline is stored. A product with a vector is one pass.</summary>
internal sealed class ImplicitCurvature(Design design, Link link, double[] beta, Outline outline, Execution execution)
    : ICurvature
{
    private readonly Layout layout = design.Layout;

    public int Size => beta.Length;

    public double[] Diagonal() => [.. outline.Diagonal];

    public double[] Times(ReadOnlySpan<double> x)
    {
        double[] product = new double[Size];
        Times(x, product);
        return product;
    }

    [MethodImpl(Compile.Hot)]
    public void Times(ReadOnlySpan<double> x, Span<double> product)
    {
        int[] slots = layout.Slots;
        double[] pairs = ArrayPool<double>.Shared.Rent(2 * layout.SlotCount);
        Array.Clear(pairs);
        for (int j = 0; j < slots.Length; j++)
        {
            pairs[2 * slots[j]] = beta[j];
            pairs[(2 * slots[j]) + 1] = x[j];
        }

        using Sums sums = design.Run(new ProductPass(link, pairs), execution);
        ArrayPool<double>.Shared.Return(pairs);
        Scatter.Pick(sums.Totals, slots, product);
    }

    public double Reach(ReadOnlySpan<double> moves) => layout.Reach(moves);

    public Outline ToOutline(bool hasIntercept) => outline;

    /// <summary>Xᵀ·(w · X·v). The weights are worked out again, so nothing is kept for each row.</summary>
    /// <param name="pairs">Each slot's β and v side by side, so that one cache miss fetches both.</param>
    private sealed class ProductPass(Link link, double[] pairs) : Pass<Sums>
    {
        public override Sums Start(Layout layout) => new(layout.SlotCount);

        public override void Add(Block x, Sums reply)
        {
            Span<double> t = x.Vector(),
                move = x.Vector(),
                r = x.Vector(),
                w = x.Vector();
            x.MvMulPairs(pairs, t, move);

            if (!x.Offset.IsEmpty)
            {
                Kernel.VvAdd(t, x.Offset.Span, t);
            }

            link.Terms(t, x.Events.Span, x.Trials.Span, r, w);
            Kernel.VvMul(w, move, move);
            x.SumProd(move, reply.Totals);
        }
    }
}
