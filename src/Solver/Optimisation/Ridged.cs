namespace VectorEngine.Solver.Optimisation;

/// <summary>An objective less ½ Σ ridge[j]·β[j]², which always has a finite maximum.</summary>
internal sealed class Ridged(IObjective inner, double[] ridge) : IObjective
{
    public double CurvatureCost => inner.CurvatureCost;

    /// <summary>
    /// Ridge continuation: follows the maximum from a point while the ridge fades through these shares of itself. The
    /// ridge keeps the steps sane while rows are saturated, and the end is near the objective's own maximum.
    /// </summary>
    public static double[] Fade(
        IObjective objective,
        double[] ridge,
        IEnumerable<double> shares,
        double[] beta,
        Func<IObjective, double[], double[]> climb
    ) => shares.Aggregate(beta, (from, share) => climb(new Ridged(objective, Vectors.Times(ridge, share)), from));

    public Point Evaluate(double[] beta, bool withCurvature)
    {
        Point point = inner.Evaluate(beta, withCurvature);
        double penalty = 0;
        for (int j = 0; j < beta.Length; j++)
        {
            penalty += ridge[j] * beta[j] * beta[j];
            point.Gradient[j] -= ridge[j] * beta[j];
        }

        Curvature? curvature = point.Curvature is { } own
            ? own with
            {
                Hessian = own.Hessian.PlusDiagonal(ridge),
            }
            : null;
        return point with { Value = point.Value - (penalty / 2), Curvature = curvature };
    }
}
