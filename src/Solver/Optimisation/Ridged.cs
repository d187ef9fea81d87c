namespace VectorEngine.Solver;

/// <summary>An objective less ½ Σ ridge[j]·β[j]², which always has a finite maximum.</summary>
internal sealed class Ridged(IObjective inner, double[] ridge) : IObjective
{
    public double CurvatureCost => inner.CurvatureCost;

    public Point Evaluate(double[] beta, bool withCurvature)
    {
        Point point = inner.Evaluate(beta, withCurvature);
        for (int j = 0; j < beta.Length; j++)
        {
            point.Gradient[j] -= ridge[j] * beta[j];
            point.Curvature?.Hessian[j, j] += ridge[j];
        }

        return point with { Value = point.Value - (Kernel.SumProd2(beta, ridge, beta) / 2) };
    }
}
