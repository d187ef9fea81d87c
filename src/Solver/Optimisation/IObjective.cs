namespace VectorEngine.Solver;

/// <summary>A concave function to maximise. A new model is a new one of these, not a new loop.</summary>
internal interface IObjective
{
    /// <summary>What an evaluation with curvature costs, in evaluations without.</summary>
    double CurvatureCost { get; }

    /// <summary>One pass over the data. The value is −∞ or NaN where β is not feasible.</summary>
    Point Evaluate(double[] beta, bool withCurvature);

    /// <summary>What chooses steps from a curvature of this objective.</summary>
    ILocalModel ModelAt(Curvature curvature, Execution execution) => QuadraticModel.At(curvature, execution);
}

/// <summary>An approximation of the objective near a point, simple enough to maximise outright.</summary>
internal interface ILocalModel
{
    /// <summary>Whether the Hessian was singular to working precision, and a ridge was added to get a step at all.</summary>
    bool IsDamped { get; }

    /// <summary>The step to the approximation's maximum, and its size.</summary>
    (double[] Step, StepSize Size) StepFrom(Point here);

    /// <summary>Corrects the curvature by the change in the gradient between two points.</summary>
    void Learn(Point from, Point to);
}

/// <summary>The objective at β: its value, its gradient b and, if asked for, its curvature.</summary>
internal record Point(double[] Beta, double Value, double[] Gradient, Curvature? Curvature);

/// <summary>The negative Hessian, and what it takes to say how far a step moves the linear predictor.</summary>
/// <param name="Hessian">The upper triangle A.</param>
/// <param name="Extents">Each column's largest |x| over the rows that still count.</param>
/// <param name="Information">Σ w.</param>
/// <param name="ResidualMass">Σ |r|, which scales the rounding error of b.</param>
/// <param name="SaturatedRows">Rows whose fitted probability is 0 or 1 to working precision.</param>
internal sealed record Curvature(Matrix Hessian, double[] Extents, double Information, double ResidualMass, long SaturatedRows = 0);
