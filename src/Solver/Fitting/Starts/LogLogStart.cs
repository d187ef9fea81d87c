namespace VectorEngine.Solver.Fitting.Starts;

/// <summary>
/// Under the complementary log-log a non-event loses eᵗ, and Newton lowers such a t by only 1 a step. A wide offset can
/// start it hundreds of steps out, or beyond a float64.
/// </summary>
internal static class LogLogStart
{
    // No slopes at all lose under 1 for each trial, so a start that loses this much has rows far out.
    private const double MostLoss = 10;

    // An offset beyond this is reported as too large.
    private const double MostShift = 1e6;

    /// <summary>The start itself, or if it is far out, the same with its best intercept to within 1.</summary>
    public static Point Lowered(IObjective likelihood, Point start, double trials)
    {
        if (start.Value > -MostLoss * trials || double.IsNaN(start.Value))
        {
            return start;
        }

        double[] Shifted(double shift) => [start.Beta[0] - shift, .. start.Beta[1..]];
        (double tooLittle, double enough) = (0, MostShift);
        while (enough - tooLittle > 1)
        {
            double shift = Math.Min((2 * tooLittle) + 1, (tooLittle + enough) / 2);
            bool isLowEnough = likelihood.Evaluate(Shifted(shift), withCurvature: false).Gradient[0] >= 0;
            (tooLittle, enough) = isLowEnough ? (tooLittle, shift) : (shift, enough);
        }

        return likelihood.Evaluate(Shifted(enough), withCurvature: true);
    }
}
