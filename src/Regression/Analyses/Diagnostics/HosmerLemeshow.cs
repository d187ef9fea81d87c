namespace VectorEngine.Regression.Analyses.Diagnostics;

/// <summary>
/// Compares observed and expected events over tenths of the fitted probability, cut at R's default quantiles.
/// </summary>
internal static class HosmerLemeshow
{
    private const int Groups = 10;

    // Beyond this many rows, the cuts come from a systematic sample of them. The counts are always over all rows.
    private const int MostRowsToSort = 200_000;

    public static ChiSquareTest? Test(Frame frame, Equations equations, Execution execution)
    {
        int every = (int)((frame.Summary.Rows - 1) / MostRowsToSort) + 1;
        Ranking sample = frame.Design.Run(new SamplePass(equations, every), execution);
        double[] cuts = [.. sample.Quantiles(Groups, execution).Distinct().Skip(1)];
        if (cuts.Length < 3)
        {
            return null;
        }

        using Sums sums = frame.Design.Run(new TallyPass(equations, cuts), execution);
        double chiSquare = 0;
        int groups = 0;
        foreach (double[] group in sums.Totals.ToArray().Chunk(4).Where(group => group[0] + group[1] > 0))
        {
            chiSquare += Enumerable
                .Range(0, 2)
                .Sum(k => group[k] == group[2 + k] ? 0 : Math.Pow(group[k] - group[2 + k], 2) / group[2 + k]);
            groups++;
        }

        return Distributions.Test(chiSquare, groups - 2);
    }

    private sealed class SamplePass(Equations equations, int every) : Pass<Ranking>
    {
        public override Ranking Start(Layout layout) => new();

        public override void Add(Block block, Ranking ranking)
        {
            ReadOnlySpan<double> p = equations.Probabilities(block)[1].Span,
                trials = block.TrialsOrOnes;
            for (long run = block.FirstRow / every; run * every < block.FirstRow + block.Rows; run++)
            {
                // A scrambled place in each run, so that periodic data cannot beat against the sample.
                long i =
                    (run * every) + (long)((((ulong)run * 0x9E3779B97F4A7C15) >> 33) % (ulong)every) - block.FirstRow;
                if (i >= 0 && i < block.Rows)
                {
                    ranking.Add(p[(int)i], trials[(int)i], 0);
                }
            }
        }
    }

    /// <summary>For each group: the observed and then the expected counts of the two classes.</summary>
    private sealed class TallyPass(Equations equations, double[] cuts) : Pass<Sums>
    {
        public override Sums Start(Layout layout) => new(4 * cuts.Length);

        public override void Add(Block block, Sums reply)
        {
            Span<double> totals = reply.Totals;
            ReadOnlySpan<Memory<double>> fitted = equations.Probabilities(block);
            ReadOnlySpan<double> q = fitted[0].Span,
                p = fitted[1].Span,
                events = block.Events.Span,
                trials = block.TrialsOrOnes;
            for (int i = 0; i < p.Length; i++)
            {
                int group = 0;
                for (int c = 0; c < cuts.Length - 1; c++)
                {
                    group += p[i] > cuts[c] ? 4 : 0;
                }

                totals[group] += trials[i] - events[i];
                totals[group + 1] += events[i];
                totals[group + 2] += trials[i] * q[i];
                totals[group + 3] += trials[i] * p[i];
            }
        }
    }
}
