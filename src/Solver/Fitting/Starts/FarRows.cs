namespace VectorEngine.Solver.Fitting.Starts;

/// <summary>Finds the rows that lie furthest out, by Σ (x / the column's typical size)².</summary>
internal static class FarRows
{
    // A row is not far unless it is about this many typical sizes out.
    private const double LeastDistance = 30;

    // Squared distances are counted by their binary exponent, and the last bin takes all beyond it.
    private const int Bins = 128;

    // Enough rows for the median of a column that is mostly zero.
    private const int SampleRuns = 32,
        SampleRunRows = 8;

    /// <summary>A copy of at most so many of them; null if no row is far.</summary>
    /// <param name="extents">Each column's largest |x|.</param>
    /// <param name="most">The most rows to copy.</param>
    public static DenseCopy? Copy(Design design, double[] extents, long most, Execution execution)
    {
        double[] sizes = RowSamples.Of(design, execution, SampleRuns, SampleRunRows).TypicalSizes();
        double[] scales = [.. sizes.Select((size, j) => size > 0 && extents[j] > LeastDistance * size ? 1 / size : 0)];
        if (!scales.AsSpan().ContainsAnyExcept(0))
        {
            return null;
        }

        scales = design.Layout.ToSlots(scales);
        using Sums counts = design.Run(new DistancePass(scales), execution);
        (int bin, double taken) = (Bins, 0);
        while (bin > Math.ILogB(LeastDistance * LeastDistance) && taken + counts.Totals[bin - 1] <= most)
        {
            taken += counts.Totals[--bin];
        }

        return taken == 0 ? null : DenseCopy.OfRowsInUse(new Beyond(design, scales, Math.ScaleB(1, bin)), execution);
    }

    private sealed class DistancePass(double[] scales) : Pass<Sums>
    {
        public override Sums Start(Layout layout) => new(Bins);

        public override void Add(Block block, Sums reply)
        {
            ReadOnlySpan<double> squares = block.SquaredLengths(scales),
                trials = block.TrialsOrOnes;
            Span<double> counts = reply.Totals;
            for (int i = 0; i < squares.Length; i++)
            {
                if (squares[i] >= LeastDistance * LeastDistance / 2 && trials[i] > 0)
                {
                    counts[Math.Min(Math.ILogB(squares[i]), Bins - 1)]++;
                }
            }
        }
    }

    /// <summary>Leaves no trials to the rows whose squared distance is below the least.</summary>
    private sealed class Beyond(Design inner, double[] scales, double least) : DerivedDesign(inner, inner.Layout)
    {
        protected override void Change(Block block)
        {
            ReadOnlySpan<double> squares = block.SquaredLengths(scales),
                trials = block.TrialsOrOnes;
            Memory<double> kept = block.Scratch.Doubles(block.Rows);
            Span<double> values = kept.Span;
            for (int i = 0; i < values.Length; i++)
            {
                values[i] = squares[i] >= least ? trials[i] : 0;
            }

            block.Trials = kept;
        }
    }
}
