using MathNet.Numerics;

namespace VectorEngine.Solver.Likelihoods.Links;

/// <summary>p = Φ(t), the standard normal distribution function.</summary>
internal sealed class ProbitLink : CurveLink<ProbitCurve>
{
    public override (double Low, double High) Unsaturated => (-7.84, 7.84);

    public override double Predictor(double probability) => -Math.Sqrt(2) * SpecialFunctions.ErfcInv(2 * probability);
}
