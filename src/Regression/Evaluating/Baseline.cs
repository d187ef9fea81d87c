namespace VectorEngine.Regression.Evaluating;

/// <summary>Earlier data's probabilities, in bins at their deciles, for the population stability index.</summary>
/// <param name="Cuts">From the highest down. A bin holds what lies above its cut, and the last bin has none.</param>
/// <param name="Shares">Of the baseline's observations in each bin. None is 0.</param>
internal sealed record Baseline(double[] Cuts, double[] Shares)
{
    private const int Parts = 10;

    public static Baseline Of(BaselineScores scores, bool isSampled, Execution execution)
    {
        Ranking ranking = scores.Probabilities;
        ranking.MergeRuns(execution);
        double total = ranking.Events;
        InputException.Require(double.IsFinite(total), "The weights and trials are too extreme for counts of rows.");
        double[] cuts = ranking.Quantiles(ranking.Descending(), Parts, Unit(total, scores.Trials, isSampled))[1..^1],
            sizes = new double[Parts];
        foreach (Tie tie in ranking.Descending())
        {
            sizes[BinOf(cuts, tie.Score)] += tie.Total;
        }

        // Ties, or very few rows, leave bins empty. Each joins the next below it.
        int[] used = [.. Enumerable.Range(0, Parts).Where(bin => sizes[bin] > 0)];
        return new([.. used.SkipLast(1).Select(bin => cuts[bin])], [.. used.Select(bin => sizes[bin] / total)]);
    }

    /// <summary>Adds each row's size to its bin, and the trials to the last place.</summary>
    public static void Count(
        double[] cuts,
        ReadOnlySpan<double> probabilities,
        (ReadOnlyMemory<double> Sizes, double Trials) rows,
        double[] binned
    )
    {
        ReadOnlySpan<double> sizes = rows.Sizes.Span;
        for (int i = 0; i < sizes.Length; i++)
        {
            binned[BinOf(cuts, probabilities[i])] += sizes[i];
        }

        binned[^1] += rows.Trials;
    }

    /// <summary>The evaluation with its index, given what <see cref="Count"/> added up.</summary>
    public Evaluation Compare(Evaluation evaluation, double[] binned, bool isSampled)
    {
        if (Cuts.Length == 0)
        {
            const string Tied = "The baseline's scores are tied at every decile, so there is no PSI.";
            return evaluation with { Warnings = [.. evaluation.Warnings, Tied] };
        }

        double[] sizes = binned[..^1];
        double total = sizes.Sum(),
            halfOne = Unit(total, binned[^1], isSampled) / 2;
        StabilityBin Bin(double size, int bin)
        {
            double share = (size > 0 ? size : halfOne) / total;
            return new StabilityBin
            {
                Above = bin < Cuts.Length ? Cuts[bin] : null,
                BaselineShare = Shares[bin],
                Share = size / total,
                Psi = (share - Shares[bin]) * Math.Log(share / Shares[bin]),
            };
        }

        StabilityBin[] bins = [.. sizes.Select(Bin)];
        InputException.Require(
            Array.TrueForAll(bins, bin => double.IsFinite(bin.Psi + bin.Above.GetValueOrDefault())),
            "The weights or the scores are too extreme to compare with the baseline (ScoreOptions.Baseline)."
        );
        int empty = sizes.Count(size => size == 0);
        string warning =
            $"The data has no score in {Show.Count(empty)} of the baseline's {Show.Count(bins.Length)} bins. The PSI "
            + "counts half an observation in each, or it would be infinite.";
        return evaluation with
        {
            Psi = bins.Sum(bin => bin.Psi),
            PsiBins = bins,
            Warnings = empty == 0 ? evaluation.Warnings : [.. evaluation.Warnings, warning],
        };
    }

    /// <summary>The weight of one observation: 1 for counts, and the mean for weights that are not counts.</summary>
    private static double Unit(double total, double trials, bool isSampled) =>
        isSampled || total < trials ? total / trials : 1;

    private static int BinOf(double[] cuts, double probability)
    {
        int bin = 0;
        foreach (double cut in cuts)
        {
            bin += probability <= cut ? 1 : 0;
        }

        return bin;
    }
}
