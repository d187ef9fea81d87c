namespace VectorEngine.Regression.Families;

/// <summary>log(P(Y = k) / P(Y = first)) = x·βₖ.</summary>
internal sealed class MultinomialFamily : Family
{
    public override ModelKind Kind => ModelKind.Multinomial;

    public override string Name => "multinomial";

    public override string Title => "Multinomial logistic regression";

    public override Family For(int classes) => classes == 2 ? Of(ModelKind.Logistic) : this;

    public override MultinomialModel ModelOf(int classes) => new(classes);

    public override Estimate Fit(Design design, double[] classTotals, double trials, SolverOptions options) =>
        new(ClassFit.Find(design, ModelOf(classTotals.Length), classTotals, options));

    public override ReadOnlySpan<Memory<double>> Probabilities(
        Block block,
        ReadOnlySpan<Memory<double>> t,
        double[] thresholds
    )
    {
        ReadOnlySpan<Memory<double>> p = block.Vectors(t.Length);
        MultinomialModel.Softmax(block, t, p);
        return p;
    }

    public override void Probabilities(ReadOnlySpan<double> t, double[] thresholds, Span<double> p)
    {
        double largest = 0;
        foreach (double value in t)
        {
            largest = Math.Max(largest, value);
        }

        for (int k = 0; k < p.Length; k++)
        {
            p[k] = Math.Exp((k == 0 ? 0 : t[k - 1]) - largest);
        }

        Kernel.VsMul(p, 1 / Kernel.Sum(p), p);
    }

    public override Op[] Export(Op[] t, double[] thresholds)
    {
        Op largest = t.Aggregate((Op)0, (most, next) => Op.If(most.Is("<", next), next, most));
        Op[] odds = [.. t.Prepend(0).Select(each => Op.Of("exp", each - largest))];
        Op total = Op.Total(odds);
        return Array.ConvertAll(odds, each => each / total);
    }
}
