namespace VectorEngine.Regression.Families;

/// <summary>Proportional odds: logit P(Y ≤ k) = ζₖ − x·β.</summary>
/// <remarks>
/// A class's σ(a) − σ(b) is taken as the product σ(a)·σ(−b)·(1 − e^(b − a)), which keeps its digits in the tails.
/// </remarks>
internal sealed class OrdinalFamily : Family
{
    public override ModelKind Kind => ModelKind.Ordinal;

    public override string Name => "ordinal";

    public override string Title => "Proportional-odds regression";

    public override bool IsOrdered => true;

    public override bool TakesOffset => true;

    public override OrdinalModel ModelOf(int classes) => new(classes);

    public override Estimate Fit(Design design, double[] classTotals, double trials, SolverOptions options) =>
        new(ClassFit.Find(design, ModelOf(classTotals.Length), classTotals, options));

    public override ReadOnlySpan<Memory<double>> Probabilities(
        Block block,
        ReadOnlySpan<Memory<double>> t,
        double[] thresholds
    )
    {
        ReadOnlySpan<Memory<double>> p = block.Vectors(t.Length);
        Span<double> buffer = block.Vector();
        p[0].Span.Fill(1);
        for (int k = 0; k < thresholds.Length; k++)
        {
            Kernel.VsAdd(t[1].Span, -thresholds[k], buffer);
            Kernel.Logit(buffer, p[k + 1].Span);
            Link.Logit.Complements(buffer, buffer);
            Kernel.VsMul(buffer, GapFactor(thresholds, k), buffer);
            Kernel.VvMul(p[k].Span, buffer, p[k].Span);
        }

        return p;
    }

    public override void Probabilities(ReadOnlySpan<double> t, double[] thresholds, Span<double> p)
    {
        for (int k = 0; k < p.Length; k++)
        {
            double below = k == thresholds.Length ? 1 : Link.Logit.Probability(thresholds[k] - t[0]);
            double above = k == 0 ? 1 : Link.Logit.Probability(t[0] - thresholds[k - 1]);
            p[k] = below * above * GapFactor(thresholds, k);
        }
    }

    public override Op[] Export(Op[] t, double[] thresholds)
    {
        Op Between(int k) =>
            (k == thresholds.Length ? 1 : LogitFamily.Logistic(thresholds[k] - t[0]))
            * (k == 0 ? 1 : LogitFamily.Logistic(t[0] - thresholds[k - 1]))
            * GapFactor(thresholds, k);
        return [.. Enumerable.Range(0, thresholds.Length + 1).Select(Between)];
    }

    private static double GapFactor(double[] thresholds, int k) =>
        k == 0 || k == thresholds.Length ? 1 : OrdinalModel.OneLessExp(thresholds[k] - thresholds[k - 1]);
}
