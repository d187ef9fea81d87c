namespace VectorEngine.Solver.Methods.Penalties;

/// <summary>An objective that answers with the last curvature it built, for as long as that is nearly exact.</summary>
internal sealed class ReusedCurvature(IObjective inner) : IObjective
{
    // A move of δ changes a row's weight by at most a share δ, so a step from the old curvature is off by no more than
    // that.
    private const double MostReach = 0.2;

    private Point? built;

    public double CurvatureCost => inner.CurvatureCost;

    public Point Evaluate(double[] beta, bool withCurvature)
    {
        if (!withCurvature)
        {
            return inner.Evaluate(beta, withCurvature: false);
        }

        if (built?.Curvature is { } curvature)
        {
            double[] moves = Vectors.Plus(beta, -1, built.Beta);
            Kernel.VvMul(moves, curvature.Extents, moves);
            if (curvature.Operator.Reach(moves) <= MostReach)
            {
                return inner.Evaluate(beta, withCurvature: false) with { Curvature = curvature };
            }
        }

        return built = inner.Evaluate(beta, withCurvature: true);
    }
}
