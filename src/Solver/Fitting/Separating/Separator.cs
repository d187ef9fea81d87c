namespace VectorEngine.Solver.Fitting.Separating;

/// <summary>A separating direction that was checked against every row, in the units of the original design.</summary>
/// <param name="Rows">The separated rows. On each, x·d has the sign of the outcome and a size of at least 1.</param>
/// <param name="Direction">d.</param>
/// <param name="Tolerance">On every other row, |x·d| is below this.</param>
internal sealed record Separator(RowSet Rows, double[] Direction, double Tolerance)
{
    // The other rows must stray less than this from the boundary, where the separated ones are at 1 or more.
    private const double MostStray = 0.1;

    // New rows are computed with other rounding, so the tolerance is never less than this.
    private const double LeastTolerance = 1e-9;

    /// <summary>The same rows, where they live.</summary>
    public RowMask? Mask { get; private init; }

    /// <summary>
    /// For each group, how many of its levels counting found to have one class only; null if none was counted.
    /// </summary>
    public int[]? OneClassLevels { get; init; }

    /// <summary>
    /// Null if, as float64 computes it, the direction does not tell the rows of the mask from the others.
    /// </summary>
    public static Separator? Check(Design design, RowMask mask, RowSet rows, double[] direction, Execution execution)
    {
        using Sums worst = design.Run(new MarginPass(design.Layout.ToSlots(direction), mask), execution);
        double scale = worst.Maxima[0],
            stray = worst.Maxima[1] * scale;
        return stray < MostStray
            ? new Separator(rows, Vectors.Times(direction, scale), Math.Max(LeastTolerance, Math.Sqrt(stray)))
            {
                Mask = mask,
            }
            : null;
    }

    /// <summary>
    /// Joins this with a separator of the rows that it left, by going far enough that the other cannot undo it.
    /// </summary>
    public Separator? Around(Separator inner, Design design, Execution execution)
    {
        using Sums worst = design.Run(new MarginPass(design.Layout.ToSlots(inner.Direction), inner.Mask!), execution);
        var both = new EitherRows(design, Mask!, inner.Mask!);
        return Check(
            design,
            both,
            both.Gather(execution),
            Vectors.Plus(inner.Direction, 1 + worst.Maxima[1], Direction),
            execution
        );
    }

    private sealed class EitherRows(Design design, RowMask one, RowMask other) : RowMask(design)
    {
        protected override void Mark(Block block, RowBits bits)
        {
            RowBits first = one.For(block),
                second = other.For(block);
            for (long row = block.Start; row < block.Start + block.Rows; row++)
            {
                if (first.Contains(row) || second.Contains(row))
                {
                    bits.Add(row);
                }
            }
        }
    }

    /// <summary>Finds the reciprocal of the least margin in the mask, and the largest |margin| outside it.</summary>
    private sealed class MarginPass(double[] direction, RowMask mask) : Pass<Sums>
    {
        public override Sums Start(Layout layout) => new(0, 2);

        [MethodImpl(Compile.Hot)]
        public override void Add(Block block, Sums reply)
        {
            Span<double> margins = block.Vector(),
                maxima = reply.Maxima;
            ReadOnlySpan<double> events = block.Events.Span,
                trials = block.TrialsOrOnes;
            RowBits separated = mask.For(block);
            block.MvMul(direction, margins);
            for (int i = 0; i < margins.Length; i++)
            {
                if (separated.Contains(block.Start + i))
                {
                    maxima[0] = Math.Max(maxima[0], 1 / Math.Max(0, events[i] > 0 ? margins[i] : -margins[i]));
                }
                else if (trials[i] > 0 && !(Math.Abs(margins[i]) <= maxima[1]))
                {
                    maxima[1] = Math.Max(maxima[1], Math.Abs(margins[i]));
                }
            }
        }
    }
}
