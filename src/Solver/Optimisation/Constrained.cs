namespace VectorEngine.Solver.Optimisation;

/// <summary>Any objective, climbed under a constraint from a start that meets it.</summary>
/// <param name="inner">Over all the parameters.</param>
/// <param name="constraint">With a curvature from near the climb.</param>
internal sealed class Constrained(IObjective inner, Constraint constraint) : IObjective
{
    public double CurvatureCost => inner.CurvatureCost;

    public bool HasExactCurvature => inner.HasExactCurvature;

    /// <summary>Whether some curvature on the way could not hold every combination, so that the end may be off.</summary>
    public bool HasSlipped { get; private set; }

    /// <summary>The gradient comes without its parts along the contrasts, so that it is 0 at the held maximum.</summary>
    public Point Evaluate(double[] beta, bool withCurvature)
    {
        Point point = inner.Evaluate(beta, withCurvature);
        double[] slopes = constraint.Slopes(point.Gradient);
        return new ConstrainedPoint(
            point with
            {
                Gradient = Vectors.Less(point.Gradient, slopes, constraint.Contrasts),
            },
            slopes
        );
    }

    public ILocalModel ModelAt(Curvature curvature, Execution execution)
    {
        QuadraticModel model = QuadraticModel.At(curvature, execution).Holding(constraint.Contrasts);
        HasSlipped |= !model.Constraint!.IsComplete;
        return model;
    }
}

/// <summary>A point of a constrained climb.</summary>
internal sealed record ConstrainedPoint : Point
{
    public ConstrainedPoint(Point point, double[] slopes)
        : base(point) => Slopes = slopes;

    /// <inheritdoc cref="Constraint.Slopes"/>
    public double[] Slopes { get; }
}
