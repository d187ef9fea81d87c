namespace VectorEngine.Solver;

/// <summary>
/// A likelihood that is climbed only where contrast·β stays as it starts. It needs nothing of the curvature but solves,
/// so it serves for every kind.
/// </summary>
/// <param name="likelihood">Over all the parameters.</param>
/// <param name="contrast">The combination that is held.</param>
/// <param name="tangent">A direction that raises it by 1, and near which the best parameters move.</param>
internal sealed class HeldLikelihood(IObjective likelihood, double[] contrast, double[] tangent) : IObjective
{
    public double CurvatureCost => likelihood.CurvatureCost;

    /// <summary>The direction that raises contrast·β by 1 at the least loss, and the combination's variance.</summary>
    public static (double[] Tangent, double Variance) Tangent(ILocalModel model, double[] contrast)
    {
        double[] pull = model.StepFrom(new Point([], 0, contrast, null)).Step;
        double variance = Kernel.SumProd(pull, contrast);
        return (Vectors.Times(pull, 1 / variance), variance);
    }

    /// <summary>The gradient comes without its part along the contrast, so that it is 0 at the held maximum.</summary>
    public Point Evaluate(double[] beta, bool withCurvature)
    {
        Point point = likelihood.Evaluate(beta, withCurvature);
        double slope = Kernel.SumProd(point.Gradient, tangent);
        return new HeldPoint(beta, point.Value, Vectors.Plus(point.Gradient, -slope, contrast), point.Curvature, slope);
    }

    public ILocalModel ModelAt(Curvature curvature, Execution execution) =>
        new HeldModel(QuadraticModel.At(curvature, execution), contrast);
}

/// <summary>A point of a held climb, with the likelihood's slope along the tangent.</summary>
internal sealed record HeldPoint(double[] Beta, double Value, double[] Gradient, Curvature? Curvature, double Slope)
    : Point(Beta, Value, Gradient, Curvature);

/// <summary>Steps to a quadratic's maximum within the plane where contrast·β does not change.</summary>
internal sealed record HeldModel(QuadraticModel Free, double[] Contrast) : ILocalModel
{
    public bool IsDamped => Free.IsDamped;

    public (double[] Step, StepSize Size) StepFrom(Point here)
    {
        double[] tangent = HeldLikelihood.Tangent(Free, Contrast).Tangent;
        double multiplier = Kernel.SumProd(here.Gradient, tangent);
        (double[] step, StepSize size) = Free.StepFrom(
            new Point(here.Beta, here.Value, Vectors.Plus(here.Gradient, -multiplier, Contrast), null)
        );

        // Rounding must not carry the climb off the plane.
        return (Vectors.Plus(step, -Kernel.SumProd(step, Contrast), tangent), size);
    }

    public ILocalModel Learn(Point from, Point to) => this with { Free = (QuadraticModel)Free.Learn(from, to) };
}
