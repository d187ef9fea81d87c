namespace VectorEngine.Regression.Families;

/// <summary>P(Y = k) = x·βₖ for each class after the first, which takes the remainder.</summary>
internal sealed class LinearProbabilityFamily : Family
{
    public const string Boundary =
        "The likelihood is greatest on the boundary, where some fitted probability is 0 or 1, "
        + "so there is no interior maximum and there are no standard errors. "
        + "The estimates lie just inside the boundary. Merge sparse levels, or fit a logistic or multinomial model.";

    public override ModelKind Kind => ModelKind.LinearProbability;

    public override string Name => "linear-probability";

    public override string Title => "Linear probability model";

    public override bool HasOddsRatios => false;

    public override bool IsBounded => false;

    public override bool TakesTrials => true;

    public override LinearModel ModelOf(int classes) => new(classes);

    public override Estimate Fit(Design design, double[] classTotals, double trials, SolverOptions options)
    {
        if (LinearFit.Find(design, classTotals, options) is not { } fit)
        {
            return new(Solution.NotFinite);
        }

        Solution solution = fit.Solution
            ?? throw new InputException(
                "No coefficients put every fitted probability inside (0, 1). "
                    + "Give the linear-probability model an intercept."
            );
        return new(solution) { LeastSquares = fit.LeastSquares, Warnings = fit.IsOnBoundary ? [Boundary] : [] };
    }

    public override double? LogLikelihoodAtZero(Design? withOffset, double[] classTotals, Execution execution) => null;

    public override ReadOnlySpan<Memory<double>> Probabilities(
        Block block,
        ReadOnlySpan<Memory<double>> t,
        double[] thresholds
    )
    {
        LinearModel.Remainder(t);
        return t;
    }

    public override void Probabilities(ReadOnlySpan<double> t, double[] thresholds, Span<double> p)
    {
        p[0] = 1 - Kernel.Sum(t);
        t.CopyTo(p[1..]);
    }

    public override Op[] Export(Op[] t, double[] thresholds) => [1 - Op.Total(t), .. t];
}
