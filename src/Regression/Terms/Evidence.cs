namespace VectorEngine.Regression.Terms;

/// <summary>A factor's levels or a number's bins, with the counts that their weights of evidence come from.</summary>
/// <param name="Levels">A factor's; else null.</param>
/// <param name="Breaks">For a number, the upper end of each bin but the last; else null.</param>
/// <param name="ByBin">For each level or bin.</param>
/// <param name="Missing">The rows with no value, which are a level of their own.</param>
internal sealed record Evidence(Levels? Levels, double[]? Breaks, Counts[] ByBin, Counts Missing)
{
    // The customs of credit scoring: 20 quantile bins, merged until each has 5% of the rows.
    private const int FineBins = 20;
    private const double LeastShare = 0.05;

    public Counts Total { get; } = Counts.Sum(ByBin) + Missing;

    public double InformationValue => ByBin.Append(Missing).Sum(InformationIn);

    public static Study<Evidence> Of(TermValue value, CountedRows rows, TermCompiler compiler, Learner learner)
    {
        double[] shares = [.. Enumerable.Range(1, FineBins - 1).Select(k => k / (double)FineBins)];
        return value.IsFactor
            ? Tally
                .Of(value, rows, compiler, learner)
                .Then(all => new Evidence(all.Levels, null, all.Counts, all.Missing))
            : Distribution.Of(compiler.Number(value), rows, compiler, shares).Then(all => Binned(all, shares));
    }

    /// <summary>ln(share of non-events / share of events), or 0 where there is nothing to go by.</summary>
    public double WeightOf(Counts counts) =>
        SharesOf(counts) is var (others, events) && Math.Log(others / events) is var weight && double.IsFinite(weight)
            ? weight
            : 0;

    public Lesson ToLesson() =>
        new()
        {
            Levels = Levels is null ? null : StoredLevels.Of(Levels),
            Breaks = Breaks,
            Evidence = Array.ConvertAll(ByBin, WeightOf),
            Missing = Missing.Rows > 0 ? WeightOf(Missing) : null,
        };

    private static Evidence Binned(Distribution all, double[] shares)
    {
        double[] breaks = all.IsEmpty ? [] : [.. shares.Select(all.Quantile).Distinct()];
        var fine = new Evidence(null, breaks, all.Between(breaks), all.Missing);
        int[] ends = new[] { fine.BestMerge(1), fine.BestMerge(-1) }.MaxBy(merge => merge.Information)!.Ends;
        return new(
            null,
            Array.ConvertAll(ends[..^1], end => breaks[end - 1]),
            [.. ends.Prepend(0).Zip(ends, (from, to) => Counts.Sum(fine.ByBin[from..to]))],
            all.Missing
        );
    }

    private (double Others, double Events) SharesOf(Counts counts)
    {
        double others = counts.Trials - counts.Events,
            extra = counts.Rows > 0 && (others <= 0 || counts.Events == 0) ? 0.5 : 0;
        return ((others + extra) / (Total.Trials - Total.Events), (counts.Events + extra) / Total.Events);
    }

    private double InformationIn(Counts counts) =>
        SharesOf(counts) is var (others, events) && WeightOf(counts) is not 0 and var weight
            ? (others - events) * weight
            : 0;

    /// <summary>
    /// Of the merges whose event rate only rises (1) or only falls (−1), that with the most information. The best for
    /// the first bins depends only on where its last merged bin starts, so each of those is worked out once.
    /// </summary>
    private Merge BestMerge(int direction)
    {
        List<Merge>[] upTo = [.. Enumerable.Range(0, ByBin.Length + 1).Select(_ => new List<Merge>())];
        upTo[0].Add(new Merge([], double.NegativeInfinity, 0));
        for (int to = 1; to <= ByBin.Length; to++)
        {
            for (int from = 0; from < to; from++)
            {
                var bin = Counts.Sum(ByBin[from..to]);
                double rate = direction * bin.Events / bin.Trials;
                if (
                    bin.Trials >= LeastShare * Total.Trials * (1 - 1e-12)
                    && upTo[from].Where(merge => merge.LastRate <= rate).MaxBy(merge => merge.Information) is { } before
                )
                {
                    upTo[to].Add(new Merge([.. before.Ends, to], rate, before.Information + InformationIn(bin)));
                }
            }
        }

        return upTo[^1].MaxBy(merge => merge.Information) ?? new Merge([ByBin.Length], 0, 0);
    }

    /// <param name="Ends">For each merged bin, one past its last fine bin.</param>
    /// <param name="LastRate">The last one's event rate, times the direction.</param>
    /// <param name="Information">Their information value.</param>
    private sealed record Merge(int[] Ends, double LastRate, double Information);
}
