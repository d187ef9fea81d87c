namespace VectorEngine.Solver.Optimisation;

/// <summary>Takes as much of a step as raises the objective.</summary>
internal static class LineSearch
{
    private const int MostTries = 60,
        MostTriesAtWall = 8;

    // On separated data the objective rises for ever.
    private const int MostDoublings = 4;

    // Armijo's condition, with its usual constant: a step must give this share of the rise that its slope promises.
    private const double LeastRise = 1e-4;

    // The usual bounds on a cut, so that a poor interpolation neither stalls the search nor collapses the step.
    private const double LeastKept = 0.1,
        MostKept = 0.5;

    // A step that still doubles the loss after this many cuts is out by orders of magnitude, and is cut harder.
    private const int GentleCuts = 3;
    private const double HardCut = 0.01;

    // A step that promises less than this is near the top, where a wall is not worth the passes to find it.
    private const double LeastSlopeAtWall = 1;

    // The wall is found once the slope is within this share of the first, either way: Wolfe's strong condition.
    private const double FlatAtWall = 0.5;

    /// <summary>The point reached, or null if no part of the step is an improvement.</summary>
    public static Point? Along(IObjective objective, Point from, double[] step, PassKind pass, StepHistory history)
    {
        double slope = Kernel.SumProd(from.Gradient, step),
            noise = from.Noise,
            share = 1;
        Trial Try(double part, PassKind kind)
        {
            double[] beta = Vectors.Plus(from.Beta, part, step);
            Point point =
                kind == PassKind.Sketch
                    ? objective.Sketch(beta)
                    : objective.Evaluate(beta, withCurvature: kind == PassKind.Hessian);
            return new Trial(part, point, point.Value - from.Value, Kernel.SumProd(point.Gradient, step));
        }

        for (int tries = 0; tries < MostTries && slope > 0; tries++)
        {
            Trial to = Try(share, pass);
            if (
                tries == 0
                && from.Curvature is not null
                && objective.HasExactCurvature
                && double.IsFinite(to.Rise)
                && to.Slope < -slope
                && slope > LeastSlopeAtWall
                && ToWall(new Trial(0, from, 0, slope), to, part => Try(part, PassKind.Gradient)) is { } wall
            )
            {
                return pass == PassKind.Gradient ? wall.Point : Try(wall.Share, pass).Point;
            }

            // Near the top a rise drowns in the value's rounding, but the slopes still tell.
            if (
                double.IsFinite(to.Rise)
                && (to.Rise > noise + (LeastRise * share * slope) || (to.Rise >= -noise && to.Slope > -slope))
            )
            {
                return to.Point;
            }

            history.Cuts++;
            history.Setbacks += from.Curvature is null ? 1 : 0;
            double secant = double.IsFinite(to.Rise) && to.Slope < 0 ? slope / (slope - to.Slope) : MostKept;
            bool isFarOut = tries >= GentleCuts && double.IsFinite(to.Rise) && to.Rise <= -Math.Abs(from.Value);
            share *= isFarOut ? HardCut : Math.Clamp(secant, LeastKept, MostKept);
        }

        return null;
    }

    /// <summary>The step, doubled for as long as the objective still rises at its end.</summary>
    public static double[] Stretch(IObjective objective, Point from, double[] step)
    {
        for (int doublings = 0; doublings < MostDoublings; doublings++)
        {
            Point further = objective.Evaluate(Vectors.Plus(from.Beta, 2, step), withCurvature: false);
            if (!(Kernel.SumProd(further.Gradient, step) > 0))
            {
                break;
            }

            step = Vectors.Times(step, 2);
        }

        return step;
    }

    /// <summary>
    /// An outlier that is fitted perfectly adds no curvature, so Newton's step runs into it as into a wall. Stopping
    /// short leaves the next step just as blind, so this finds the wall itself, where the tangents from either side
    /// meet.
    /// </summary>
    private static Trial? ToWall(Trial start, Trial far, Func<double, Trial> attempt)
    {
        (Trial near, Trial best) = (start, start);
        for (int tries = 0; tries < MostTriesAtWall; tries++)
        {
            double share =
                near.Share
                + ((far.Rise - near.Rise - (far.Slope * (far.Share - near.Share))) / (near.Slope - far.Slope));
            if (!(share > near.Share && share < far.Share))
            {
                break;
            }

            Trial here = attempt(share);
            best = here.Rise > best.Rise ? here : best;
            if (here == best && Math.Abs(here.Slope) < FlatAtWall * start.Slope)
            {
                break;
            }

            (near, far) = here.Slope > 0 ? (here, far) : (near, here);
        }

        return best == start ? null : best;
    }

    /// <summary>A share of the step, with the objective's rise there and its slope along the whole step.</summary>
    private sealed record Trial(double Share, Point Point, double Rise, double Slope);
}
