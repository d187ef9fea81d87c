namespace VectorEngine.Solver.Fitting.Separating;

/// <summary>
/// Judges every row against a direction: it lies in the span of rows that overlap, is separated, or is still
/// unexplained.
/// </summary>
/// <param name="direction">Over the slots, as are the other vectors.</param>
/// <param name="free">
/// One or two arbitrary directions off the span. All are zero on a row only if it lies in the span.
/// </param>
/// <param name="scales">What brings each slot near 1.</param>
/// <param name="noise">How far from the span a row of length 1 may lie by rounding alone.</param>
/// <param name="suspects">The only rows that need judging; null for all.</param>
/// <param name="most">How many of the worst rows to return.</param>
internal sealed class DirectionCheck(
    double[] direction,
    double[][] free,
    double[] scales,
    double noise,
    RowMask? suspects,
    int most
) : Pass<Violations>
{
    public override Violations Start(Layout layout) => new(most);

    public override void Add(Block block, Violations reply) => Judge(block, reply, null);

    /// <summary>The rows that are strictly on their own side.</summary>
    public RowMask SeparatedIn(Design design) => new Separated(design, this);

    [MethodImpl(Compile.Hot)]
    private void Judge(Block block, Violations? violations, RowBits? separated)
    {
        RowBits? judged = suspects?.For(block);
        if (judged?.MayTouch(block.Start, block.Rows) == false)
        {
            return;
        }

        Span<double> margins = block.Vector(),
            off = block.Vector(),
            alsoOff = free.Length > 1 ? block.Vector() : off;
        block.MvMul(direction, margins);
        block.MvMul(free[0], off);
        if (free.Length > 1)
        {
            block.MvMul(free[1], alsoOff);
        }

        Span<double> lengths = block.SquaredLengths(scales);
        Kernel.Sqrt(lengths, lengths);
        ReadOnlySpan<double> events = block.Events.Span,
            trials = block.TrialsOrOnes;
        for (int i = 0; i < events.Length; i++)
        {
            double tie = noise * lengths[i],
                size = Math.Max(Math.Max(Math.Abs(off[i]), Math.Abs(alsoOff[i])), Math.Abs(margins[i]));
            if (trials[i] == 0 || judged?.Contains(block.Start + i) == false || size <= 2 * tie)
            {
                continue;
            }

            // A row with both outcomes stands on both sides, and is judged by the worse.
            int sign =
                events[i] == 0 ? -1
                : events[i] == trials[i] ? 1
                : margins[i] > 0 ? -1
                : 1;
            if (sign * margins[i] > WorkingSet.Clearance / 2 * tie)
            {
                separated?.Add(block.Start + i);
            }
            else
            {
                double margin = Math.Abs(margins[i]) <= tie ? 0 : (float)(sign * margins[i] / lengths[i]);
                violations?.Add(margin, sign * off[i] / lengths[i], block.FirstRow + i, sign);
            }
        }
    }

    private sealed class Separated(Design design, DirectionCheck check) : RowMask(design)
    {
        protected override void Mark(Block block, RowBits bits) => check.Judge(block, null, bits);
    }
}
