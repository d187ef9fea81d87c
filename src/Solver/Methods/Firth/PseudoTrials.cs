namespace VectorEngine.Solver.Methods.Firth;

/// <summary>
/// Adds h/2 events and h/2 non-events to each row, where h is its leverage under random weights. The likelihood then
/// has one finite maximum. Each of Firth's maxima is such a one for some weights, so these make starts that spread over
/// them all. Most draws take only a share of h, which reaches the maxima that lie far out along a separating direction.
/// </summary>
internal sealed class PseudoTrials : DerivedDesign
{
    // The weights span e^14: wide enough that a few rows take each direction, and narrow enough to factor.
    private const double Spread = 14;

    // Seeds take turns at h, and at each further power of this share of it.
    private const double Share = 0.15;
    private const int Powers = 4;

    // Below this pivot the leverages would be mostly rounding.
    private const double LeastPivot = 1e-13;

    private readonly int seed;
    private readonly RowVariances variances;

    private PseudoTrials(Design inner, int seed, RowVariances variances)
        : base(inner, inner.Layout)
    {
        this.seed = seed;
        this.variances = variances;
    }

    /// <summary>
    /// Seed 0 weighs rows by their trials. Null if the weights leave a column with nothing of its own.
    /// </summary>
    public static PseudoTrials? Of(Design inner, int seed, Execution execution)
    {
        using Sums gram = inner.Run(new WeightedPass(seed), execution);
        IFactor factor = inner.Layout.ToGram(gram.Totals).Factor(LeastPivot, execution);
        return factor.IsComplete
            ? new PseudoTrials(inner, seed, new(inner.Layout, new(factor.InverseRoot(execution))))
            : null;
    }

    protected override void Change(Block block)
    {
        Span<double> h = variances.Of(block);
        Kernel.VvMul(h, Weights(block, seed), h);
        Kernel.VsMul(h, Math.Pow(Share, seed % Powers), h);
        Memory<double> events = block.Scratch.Doubles(block.Rows),
            trials = block.Scratch.Doubles(block.Rows);
        Kernel.VvAdd(block.TrialsOrOnes, h, trials.Span);
        block.Events.CopyTo(events);
        Kernel.AddScaled(h, 0.5, events.Span);
        (block.Events, block.Trials) = (events, trials);
    }

    private static ReadOnlySpan<double> Weights(Block block, int seed)
    {
        ReadOnlySpan<double> trials = block.TrialsOrOnes;
        Span<double> weights = block.Vector();
        for (int i = 0; i < weights.Length && seed > 0; i++)
        {
            weights[i] = trials[i] > 0 ? Math.Exp(Spread * Scramble.Uniform(block.FirstRow + i, seed)) : 0;
        }

        return seed > 0 ? weights : trials;
    }

    private sealed class WeightedPass(int seed) : Pass<Sums>
    {
        public override double Grams => 1;

        public override Sums Start(Layout layout) => new(layout.GramLength);

        public override void Add(Block block, Sums reply) => block.SumProd2(Weights(block, seed), reply.Totals);
    }
}
