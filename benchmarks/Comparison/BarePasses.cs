namespace VectorEngine.Benchmarks;

/// <summary>The gradient and XᵀWX, without what a fit's pass also gathers for the verdict.</summary>
internal sealed class BareNewtonPass(double[] beta) : Pass<Sums>
{
    public override double Grams => 1;

    public override Sums Start(Layout layout) => new(layout.Columns + layout.GramLength);

    public override void Add(Block block, Sums reply)
    {
        Span<double> residuals = block.Vector(),
            weights = block.Vector();
        Kernel.LogitTerms(block.LinearPredictor(beta), block.Events.Span, [], residuals, weights);
        block.SumProd(residuals, reply.Totals);
        block.SumProd2(weights, reply.Totals[beta.Length..]);
    }
}

/// <summary>XᵀWX alone, with the response for weights.</summary>
internal sealed class BareGramPass : Pass<Sums>
{
    public override double Grams => 1;

    public override Sums Start(Layout layout) => new(layout.GramLength);

    public override void Add(Block block, Sums reply) => block.SumProd2(block.Events.Span, reply.Totals);
}
