namespace VectorEngine.Solver.Methods.Penalties;

/// <summary>
/// Each column's sum over the non-events and over the events, from which a large penalised fit starts.
/// </summary>
internal sealed class LevelCounts(Layout layout, double[] nonEvents, double[] events)
{
    // Newton needs no help with a move shorter than this.
    private const double LeastMove = 2;

    /// <summary>Of all the rows; 0 without an intercept.</summary>
    public double LogOdds =>
        layout.HasIntercept && Math.Log(events[0] / nonEvents[0]) is var t && double.IsFinite(t) ? t : 0;

    public static LevelCounts Of(Design design, Execution execution)
    {
        Layout layout = design.Layout;
        using Sums sums = Totals.BySlotAndClass(design, 2, execution);
        return new(layout, layout.ToColumns(sums.Totals), layout.ToColumns(sums.Totals[layout.SlotCount..]));
    }

    /// <summary>
    /// Puts each level that has one class only about where the penalty will stop it. A weak one lets it go far, and
    /// Newton would take it there by 1 at each step.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    public void PlaceOneClassLevels(double[] beta, Moments moments, double lasso, double ridge)
    {
        double logOdds = LogOdds;
        for (int j = 0; j < beta.Length; j++)
        {
            (double mean, double deviation) = (moments.Means[j], moments.Deviations[j]);
            bool isIndicator = Math.Abs((mean * (1 - mean)) - (deviation * deviation)) < 1e-9 * mean;
            if (layout.IsDense(j) || !isIndicator || (events[j] == 0) == (nonEvents[j] == 0))
            {
                continue;
            }

            // Its n rows pull with n / (1 + e^margin), and the penalty pulls back. A few substitutions balance the two.
            double sign = events[j] > 0 ? 1 : -1,
                move = LeastMove;
            for (int round = 0; round < 3 && move >= LeastMove; round++)
            {
                double pullBack = deviation * (lasso + (ridge * deviation * move));
                move = Math.Log(((events[j] + nonEvents[j]) / pullBack) - 1) - (sign * logOdds);
            }

            beta[j] = move >= LeastMove && double.IsFinite(move) ? sign * move : 0;
        }
    }
}
