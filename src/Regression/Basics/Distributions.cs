using MathNet.Numerics;

namespace VectorEngine.Regression.Basics;

/// <summary>Tail probabilities, found directly so that they keep their digits down to 1e-300.</summary>
internal static class Distributions
{
    /// <summary>The normal quantile for a 95% interval.</summary>
    public const double Z95 = 1.959963984540054;

    /// <summary>A value that does not exist is null, never NaN or an infinity.</summary>
    public static double? Finite(double? value) => value is double x && double.IsFinite(x) ? x : null;

    public static double? NormalTails(double? z) =>
        z is double x ? SpecialFunctions.Erfc(Math.Abs(x) / Math.Sqrt(2)) : null;

    public static double? ChiSquareTail(double? chiSquare, double df) =>
        chiSquare is double x && df > 0
            ? Finite(x <= 0 ? 1 : SpecialFunctions.GammaUpperRegularized(df / 2, x / 2))
            : null;

    public static ChiSquareTest? Test(double chiSquare, int df) =>
        ChiSquareTail(Finite(chiSquare), df) is double p
            ? new ChiSquareTest
            {
                ChiSquare = Math.Max(0, chiSquare),
                Df = df,
                P = p,
            }
            : null;

    /// <summary>count · log(count / expected), which is 0 for no count.</summary>
    public static double LogRatio(double count, double expected) => count > 0 ? count * Math.Log(count / expected) : 0;

    /// <summary>The binomial log-likelihood, less its constant, at the observed rate.</summary>
    public static double BestLogLikelihood(double events, double trials) =>
        LogRatio(events, trials) + LogRatio(trials - events, trials);
}
