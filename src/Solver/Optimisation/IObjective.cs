namespace VectorEngine.Solver.Optimisation;

/// <summary>A concave function to maximise. A new model is a new one of these, not a new loop.</summary>
internal interface IObjective
{
    /// <summary>What an evaluation with curvature costs, in evaluations without.</summary>
    double CurvatureCost { get; }

    /// <summary>False where the curvature is only near the Hessian, and must be corrected by the gradients.</summary>
    bool HasExactCurvature => true;

    /// <summary>The share of the rows that <see cref="Sketch"/> takes; 0 if there is no such thing.</summary>
    double SketchShare => 0;

    /// <summary>One pass over the data. The value is −∞ or NaN where β is not feasible.</summary>
    Point Evaluate(double[] beta, bool withCurvature);

    /// <summary>A pass for the value and the gradient, which estimates the curvature on the way.</summary>
    Point Sketch(double[] beta) => Evaluate(beta, withCurvature: false);

    /// <summary>What chooses steps from a curvature of this objective.</summary>
    ILocalModel ModelAt(Curvature curvature, Execution execution) => QuadraticModel.At(curvature, execution);
}

/// <summary>An approximation of the objective near a point, simple enough to maximise outright.</summary>
internal interface ILocalModel
{
    /// <summary>
    /// Whether the Hessian was singular to working precision, and a ridge was added to get a step at all.
    /// </summary>
    bool IsDamped { get; }

    /// <summary>The step to the approximation's maximum, and its size.</summary>
    (double[] Step, StepSize Size) StepFrom(Point here);

    /// <summary>
    /// The approximation at the second point, corrected by the change in the gradient on the way there. It may be this
    /// one.
    /// </summary>
    ILocalModel Learn(Point from, Point to);
}

/// <summary>
/// Knows more of an objective than its quadratic does. It changes the path, never the test for the end.
/// </summary>
internal interface IStepGuide
{
    /// <summary>A step to try in place of the history's last; null if that will do.</summary>
    double[]? Improve(Point here, StepHistory history);
}

/// <summary>The objective at β: its value, its gradient b and, if asked for, its curvature.</summary>
internal record Point(double[] Beta, double Value, double[] Gradient, Curvature? Curvature)
{
    // The share of a sum over the rows that may be rounding.
    private const double SumRounding = 1e-13;

    /// <summary>An estimate of the Hessian and of Σ w, fit only to choose steps with.</summary>
    public Curvature? Sketch { get; init; }

    /// <summary>The rounding in the value, beyond that of a plain sum over the rows.</summary>
    public double Rounding { get; init; }

    /// <summary>A change in the value that is too small to believe.</summary>
    public double Noise => (SumRounding * Math.Abs(Value)) + Rounding;

    /// <summary>Whether the value and the gradient are.</summary>
    public bool IsFinite => double.IsFinite(Value + Kernel.SumAbs(Gradient));
}

/// <summary>The negative Hessian, and what it takes to say how far a step moves the linear predictor.</summary>
/// <param name="Operator">A.</param>
/// <param name="Extents">Each column's largest |x| over the rows that still count.</param>
/// <param name="Information">Σ w.</param>
/// <param name="ResidualMass">Σ |r|, which scales the rounding error of b.</param>
/// <param name="SaturatedRows">Rows whose fitted probability is 0 or 1 to working precision.</param>
internal sealed record Curvature(
    ICurvature Operator,
    double[] Extents,
    double Information,
    double ResidualMass,
    long SaturatedRows = 0
)
{
    /// <summary>A with its entries. Every objective stores them, unless its own local model asks only for products.</summary>
    public IGram Hessian
    {
        get => (IGram)Operator;
        init => Operator = value;
    }

    /// <summary>A bound on w / |r| over the rows with one outcome only, which the proof of overlap needs.</summary>
    public double Stiffness { get; init; } = 1;

    /// <summary>Whether A is the expected information, in place of the negative Hessian.</summary>
    public bool IsExpected { get; init; }

    /// <inheritdoc cref="ICurvature.Restraint"/>
    public double[]? Restraint { get; init; }
}
