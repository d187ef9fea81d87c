namespace VectorEngine.Solver;

/// <summary>Takes as much of a step as raises the objective.</summary>
internal static class LineSearch
{
    private const int MostTries = 60;

    /// <summary>The point reached, or null if no part of the step is an improvement.</summary>
    public static Point? Along(IObjective objective, Point from, double[] step, Pass pass, Trail trail)
    {
        double slope = Kernel.SumProd(from.Gradient, step), noise = 1e-13 * Math.Abs(from.Value), share = 1;
        for (int tries = 0; tries < MostTries && slope > 0; tries++)
        {
            double[] beta = Vectors.Plus(from.Beta, share, step);
            Point to = pass == Pass.Sketch ? objective.Sketch(beta) : objective.Evaluate(beta, withCurvature: pass == Pass.Hessian);
            double endSlope = Kernel.SumProd(to.Gradient, step), rise = to.Value - from.Value;

            // Near the top a rise drowns in the value's rounding, but the slopes still tell.
            if (double.IsFinite(rise) && (rise > noise + (1e-4 * share * slope) || (rise >= -noise && endSlope > -slope)))
            {
                return to;
            }

            trail.Setbacks += from.Curvature is null ? 1 : 0;
            double secant = double.IsFinite(rise) && endSlope < 0 ? slope / (slope - endSlope) : 0.5;
            share *= tries < 3 || rise > -Math.Abs(from.Value) || !double.IsFinite(rise) ? Math.Clamp(secant, 0.1, 0.5) : 0.01;
        }

        return null;
    }
}
