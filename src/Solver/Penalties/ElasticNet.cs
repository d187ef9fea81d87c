namespace VectorEngine.Solver;

/// <summary>The logistic log-likelihood less Σ lasso[j]·|β[j]| + ½ ridge[j]·β[j]².</summary>
internal sealed class ElasticNet(Design design, double[] deviations, double alpha, Execution execution) : IObjective
{
    private readonly BinomialLikelihood likelihood = new(design, execution);

    public double[] Lasso { get; private set; } = [];

    public double[] Ridge { get; private set; } = [];

    public double CurvatureCost => likelihood.CurvatureCost;

    /// <summary>Sets N·λ. A penalty on a standardised coefficient is one on the raw coefficient times the column's deviation.</summary>
    public void SetStrength(double strength) =>
        (Lasso, Ridge) = (Vectors.Times(deviations, strength * alpha), Array.ConvertAll(deviations, s => strength * (1 - alpha) * s * s));

    public Point Evaluate(double[] beta, bool withCurvature) => Penalise(likelihood.Evaluate(beta, withCurvature));

    /// <summary>At a kink, the gradient given is that of steepest ascent.</summary>
    public PenalisedPoint Penalise(Point smooth)
    {
        double[] beta = smooth.Beta, gradient = new double[beta.Length];
        double value = smooth.Value;
        for (int j = 0; j < beta.Length; j++)
        {
            value -= (Lasso[j] * Math.Abs(beta[j])) + (Ridge[j] * beta[j] * beta[j] / 2);
            gradient[j] = beta[j] == 0 ? Shrink(smooth.Gradient[j], Lasso[j]) : smooth.Gradient[j] - (Ridge[j] * beta[j]) - Math.CopySign(Lasso[j], beta[j]);
        }

        return new PenalisedPoint(smooth, value, gradient);
    }

    public ILocalModel ModelAt(Curvature curvature, Execution execution) => new PenalisedModel(this, curvature, execution);

    /// <summary>x moved towards 0 by up to this much.</summary>
    public static double Shrink(double x, double by) => Math.Abs(x) <= by ? 0 : x - Math.CopySign(by, x);
}

/// <summary>A point of the penalised objective, which remembers the likelihood's own.</summary>
internal sealed record PenalisedPoint(Point Smooth, double Value, double[] Gradient) : Point(Smooth.Beta, Value, Gradient, Smooth.Curvature);
