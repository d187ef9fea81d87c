namespace VectorEngine.Solver.Fitting.Classes;

/// <summary>
/// The maximum of a likelihood at the far end of a separating direction. The rows that it settles then weigh nothing,
/// and some parameters are left free. A ridge on just enough of those picks one maximum, and changes no other estimate.
/// </summary>
/// <param name="Ascent">The climb, whose parameters leave out the way along the direction.</param>
/// <param name="Beta">The estimate, with it.</param>
/// <param name="Free">Two arbitrary directions along which the likelihood is flat.</param>
internal sealed record LimitFit(Ascent Ascent, double[] Beta, double[][] Free)
{
    // At this gap in the predictor, a probability is far below the rounding of any sum.
    private const double Far = 60;

    // A parameter with less curvature than this share of its column's squared length has none but rounding.
    private const double Flat = 1e-10;

    // At the limit, going twice as far leaves the maximum where it was, to within this move of the predictor.
    private const double MostDrift = 1e-7;

    /// <summary>Null unless the comparisons that remain are proved to overlap.</summary>
    /// <param name="start">A point at which no probability is small.</param>
    /// <param name="direction">It opens every gap that it settles by 1 or more.</param>
    /// <param name="squares">Each parameter's column's squared length.</param>
    public static LimitFit? Of(
        IObjective likelihood,
        double[] start,
        double[] direction,
        double[] squares,
        Schedule schedule,
        Execution execution
    )
    {
        double[] origin = Vectors.Plus(start, Far, direction);
        var shifted = new Shifted(likelihood, origin);
        Point first = shifted.Evaluate(new double[start.Length], withCurvature: true);
        IFactor factor = first.Curvature!.Hessian.Factor(0, execution, Vectors.Times(squares, Flat));
        double[] pins = [.. squares.Select((square, j) => factor.IsLeftOut(j) ? square : 0)];
        first = first with
        {
            Curvature = first.Curvature with { Hessian = first.Curvature.Hessian.PlusDiagonal(pins) },
        };
        Ascent ascent = Newton.Maximise(new Ridged(shifted, pins), first, null, schedule, execution);
        if (!ascent.Converged || !ascent.ProvesOverlap())
        {
            return null;
        }

        // A climb along some further separation can bring settled rows back, and stop against them as if at a maximum.
        Point further = new Ridged(new Shifted(likelihood, Vectors.Plus(origin, Far, direction)), pins).Evaluate(
            ascent.Beta,
            withCurvature: false
        );
        if (!(ascent.Model.StepFrom(further).Size.Reach < MostDrift))
        {
            return null;
        }

        // Pulling on the pinned parameters moves the others just so that the likelihood stays the same.
        double[] FreeDirection(int seed) =>
            ascent.Model.Factor.Solve([
                .. Vectors
                    .Generic(pins.Length, seed)
                    .Select((pull, j) => pins[j] == 0 ? 0 : pull * pins[j] / Extent(ascent, j)),
            ]);
        return new(ascent, Vectors.Plus(origin, 1, ascent.Beta), [FreeDirection(1), FreeDirection(2)]);
    }

    private static double Extent(Ascent ascent, int parameter) =>
        ascent.Last.Curvature!.Extents[parameter] is > 0 and double extent ? extent : 1;

    private sealed class Shifted(IObjective inner, double[] origin) : IObjective
    {
        public double CurvatureCost => inner.CurvatureCost;

        public Point Evaluate(double[] beta, bool withCurvature) =>
            inner.Evaluate(Vectors.Plus(origin, 1, beta), withCurvature) with
            {
                Beta = beta,
            };
    }
}
