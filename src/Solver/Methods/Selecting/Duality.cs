namespace VectorEngine.Solver.Methods.Selecting;

/// <summary>Bounds a model's greatest log-likelihood from one point, without climbing to it.</summary>
/// <remarks>
/// A step s moves a row's predictor by δ and, to first order, its residual to r − wδ. If those residuals are orthogonal
/// to a model's columns, they are a point of its dual problem, and so bound its maximum. While no |δ| exceeds a reach
/// ρ ≤ 1, a row keeps at least 1 − ρ of its w on the way, and adds at most wδ²·h(ρ) to the bound, where
/// h(ρ) = ((1 − ρ)·ln(1 − ρ) + ρ) / ρ². For a link other than the logit, ρ is the reach times the link's stiffness.
/// </remarks>
internal static class Duality
{
    // A reach of exactly 1 is that of a separated level, so the bound stops short of it by more than any rounding.
    private const double MostReach = 0.99;

    /// <summary>The most that the log-likelihood can rise, given the score statistic and its step's reach.</summary>
    public static double MostRise(double score, double reach) =>
        reach <= MostReach ? score * Gap(reach) : double.PositiveInfinity;

    /// <summary>
    /// The least that it can fall when some coefficients go from their maximum to 0, given their Wald statistic and the
    /// reach of the step there. Any share of that step gives a bound, so a long one is cut.
    /// </summary>
    public static double LeastFall(double wald, double reach)
    {
        if (!double.IsFinite(reach))
        {
            return 0;
        }

        double longest = Math.Min(1, MostReach / reach);
        double Fall(double share) => share * wald * (1 - (share * Gap(share * reach)));
        return Math.Max(Fall(longest), Fall(0.7 * longest));
    }

    /// <summary>At least h(ρ) = 1/2 + ρ/6 + ρ²/12 + …, whose coefficients add up to 1.</summary>
    private static double Gap(double reach) => 0.5 + (reach / 6) + (reach * reach / 3);
}
