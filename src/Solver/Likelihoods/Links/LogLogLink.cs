namespace VectorEngine.Solver.Likelihoods.Links;

/// <summary>The complementary log-log: p = 1 − exp(−eᵗ).</summary>
internal sealed class LogLogLink : CurveLink<LogLogCurve>
{
    public override (double Low, double High) Unsaturated => (-33.7, 3.52);

    /// <summary>The quotient undoes the rounding of 1 − p.</summary>
    public override double Predictor(double probability) =>
        1 - probability is < 1 and double rest
            ? Math.Log(-Math.Log(rest) * (probability / (1 - rest)))
            : Math.Log(probability);
}
