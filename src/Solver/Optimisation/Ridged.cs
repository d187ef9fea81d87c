namespace VectorEngine.Solver;

/// <summary>An objective less ½ Σ ridge[j]·β[j]², which always has a finite maximum.</summary>
internal sealed class Ridged(IObjective inner, double[] ridge) : IObjective
{
    public double CurvatureCost => inner.CurvatureCost;

    public Point Evaluate(double[] beta, bool withCurvature)
    {
        Point point = inner.Evaluate(beta, withCurvature);

        // Summed here, since a first fit would otherwise compile sumprod2 for this alone.
        double penalty = 0;
        for (int j = 0; j < beta.Length; j++)
        {
            penalty += ridge[j] * beta[j] * beta[j];
            point.Gradient[j] -= ridge[j] * beta[j];
            point.Curvature?.Hessian[j, j] += ridge[j];
        }

        return point with { Value = point.Value - (penalty / 2) };
    }
}
