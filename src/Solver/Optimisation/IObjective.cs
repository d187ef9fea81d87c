namespace VectorEngine.Solver;

/// <summary>A concave function to maximise. A new model is a new one of these, not a new loop.</summary>
internal interface IObjective
{
    /// <summary>What an evaluation with curvature costs, in evaluations without.</summary>
    double CurvatureCost { get; }

    /// <summary>One pass over the data. The value is −∞ or NaN where β is not feasible.</summary>
    Point Evaluate(double[] beta, bool withCurvature);
}

/// <summary>The objective at β: its value, its gradient b and, if asked for, its curvature.</summary>
internal sealed record Point(double[] Beta, double Value, double[] Gradient, Curvature? Curvature);

/// <summary>The negative Hessian, and what it takes to say how far a step moves the linear predictor.</summary>
/// <param name="Hessian">The upper triangle A.</param>
/// <param name="Extents">Each column's largest |x| over the rows that still count.</param>
/// <param name="Information">Σ w.</param>
/// <param name="ResidualMass">Σ |r|, which scales the rounding error of b.</param>
/// <param name="SaturatedRows">Rows whose fitted probability is 0 or 1 to working precision.</param>
internal sealed record Curvature(Matrix Hessian, double[] Extents, double Information, double ResidualMass, long SaturatedRows = 0);
