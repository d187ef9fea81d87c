namespace VectorEngine.Solver;

/// <summary>A separating direction that was checked against every row, in the units of the original design.</summary>
/// <param name="Rows">The separated rows. On each, x·d has the sign of the outcome and a size of at least 1.</param>
/// <param name="Direction">d.</param>
/// <param name="Tolerance">On every other row, |x·d| is below this.</param>
internal sealed record Separator(RowSet Rows, double[] Direction, double Tolerance)
{
    /// <summary>Null if, as float64 computes it, the direction does not tell those rows from the others.</summary>
    public static Separator? Check(Design design, RowSet rows, double[] direction, Execution execution)
    {
        double[] d = design.Layout.ToSlots(direction);
        using Sums worst = design.Fold(execution, () => new Sums(0, 2), (block, sums) =>
        {
            Span<double> margins = block.Vector(), maxima = sums.Maxima;
            ReadOnlySpan<double> events = block.Events.Span, trials = block.TrialsOrOnes;
            block.MvMul(d, margins);
            for (int i = 0; i < margins.Length; i++)
            {
                if (rows.Contains(block.Start + i))
                {
                    maxima[0] = Math.Max(maxima[0], 1 / Math.Max(0, events[i] > 0 ? margins[i] : -margins[i]));
                }
                else if (trials[i] > 0)
                {
                    maxima[1] = Math.Max(maxima[1], Math.Abs(margins[i]));
                }
            }
        });

        double scale = worst.Maxima[0], stray = worst.Maxima[1] * scale;
        return stray < 0.1 ? new Separator(rows, Vectors.Times(direction, scale), Math.Max(1e-9, Math.Sqrt(stray))) : null;
    }
}
