namespace VectorEngine.Regression.Families;

/// <summary>Two classes, where a link turns one linear predictor into the probability of the event.</summary>
internal abstract class BinomialFamily(LinkFunction function, string name, string title, Link link) : Family
{
    public override ModelKind Kind => ModelKind.Logistic;

    public override string Name => name;

    public override string Title => title;

    public override Link Link => link;

    public override LinkFunction? LinkName => function;

    public override bool HasOddsRatios => IsLogistic;

    public override bool TakesTrials => true;

    public override bool TakesOffset => true;

    public override BinomialModel ModelOf(int classes) => new(link);

    public override Estimate Fit(Design design, double[] classTotals, double trials, SolverOptions options)
    {
        options = options with { Link = link };
        return new(BinomialFit.Find(design, trials, options)?.ToSolution(options) ?? Solution.NotFinite);
    }

    public override double? LogLikelihoodAtZero(Design? withOffset, double[] classTotals, Execution execution) =>
        withOffset is null
            ? link.Terms([0], [classTotals[1]], [classTotals.Sum()], new double[1], new double[1])
            : new BinomialLikelihood(withOffset, execution) { Link = link }
                .Evaluate([0], withCurvature: false)
                .Value;

    public override ReadOnlySpan<Memory<double>> Probabilities(
        Block block,
        ReadOnlySpan<Memory<double>> t,
        double[] thresholds
    )
    {
        ReadOnlySpan<Memory<double>> p = block.Vectors(2);
        link.Complements(t[1].Span, p[0].Span);
        link.Probabilities(t[1].Span, p[1].Span);
        return p;
    }

    public override void Probabilities(ReadOnlySpan<double> t, double[] thresholds, Span<double> p)
    {
        p[0] = link.Complement(t[0]);
        p[1] = link.Probability(t[0]);
    }

    public override Op[] Export(Op[] t, double[] thresholds)
    {
        Op p = Export(t[0]);
        return [1 - p, p];
    }

    /// <summary>The probability of the event, in a form that keeps its digits where it is small.</summary>
    protected abstract Op Export(Op t);
}
