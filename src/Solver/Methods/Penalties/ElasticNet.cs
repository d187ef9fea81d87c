namespace VectorEngine.Solver.Methods.Penalties;

/// <summary>A log-likelihood less Σ lasso[j]·|β[j]| + ½ ridge[j]·β[j]².</summary>
internal sealed class ElasticNet(IObjective likelihood, bool hasIntercept, double[] deviations, double alpha)
    : IObjective
{
    public double[] Lasso { get; private set; } = [];

    public double[] Ridge { get; private set; } = [];

    /// <summary>The multiple of the usual tolerance that the climb in hand asks for.</summary>
    public double Slack { get; set; } = 1;

    /// <summary>The largest <see cref="ProjectedGradients.Stretch"/> of that climb's steps so far.</summary>
    public double Stretch { get; set; } = 1;

    public double CurvatureCost => likelihood.CurvatureCost;

    /// <summary>
    /// Sets N·λ. A penalty on a standardised coefficient is one on the raw coefficient times the column's deviation.
    /// </summary>
    public void SetStrength(double strength) =>
        (Lasso, Ridge) = (
            Vectors.Times(deviations, strength * alpha),
            Array.ConvertAll(deviations, s => strength * (1 - alpha) * s * s)
        );

    public Point Evaluate(double[] beta, bool withCurvature) => Penalise(likelihood.Evaluate(beta, withCurvature));

    /// <summary>At a kink, the gradient given is that of steepest ascent.</summary>
    [MethodImpl(Compile.Hot)]
    public PenalisedPoint Penalise(Point smooth)
    {
        double[] beta = smooth.Beta,
            gradient = new double[beta.Length];
        double penalty = 0;
        for (int j = 0; j < beta.Length; j++)
        {
            penalty += (Lasso[j] * Math.Abs(beta[j])) + (Ridge[j] * beta[j] * beta[j] / 2);
            gradient[j] =
                beta[j] == 0
                    ? Shrink(smooth.Gradient[j], Lasso[j])
                    : smooth.Gradient[j] - (Ridge[j] * beta[j]) - Math.CopySign(Lasso[j], beta[j]);
        }

        return new PenalisedPoint(smooth, smooth.Value - penalty, gradient);
    }

    public ILocalModel ModelAt(Curvature curvature, Execution execution) =>
        curvature.Operator.ToOutline(hasIntercept) is { } outline
            ? new IterativeModel(this, curvature, outline, execution)
            : new PenalisedModel(this, curvature, execution);

    /// <summary>x moved towards 0 by up to this much.</summary>
    public static double Shrink(double x, double by) => Math.Abs(x) <= by ? 0 : x - Math.CopySign(by, x);
}

/// <summary>A point of the penalised objective, which remembers the likelihood's own.</summary>
internal sealed record PenalisedPoint(Point Smooth, double Value, double[] Gradient)
    : Point(Smooth.Beta, Value, Gradient, Smooth.Curvature);
