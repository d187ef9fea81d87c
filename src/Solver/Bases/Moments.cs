namespace VectorEngine.Solver.Bases;

/// <summary>
/// A design's columns, made safe to square, with their means and their 1/N standard deviations over the trials.
/// </summary>
/// <param name="Design">The design, centred and scaled where its values are extreme.</param>
/// <param name="Deviations">Each column's standard deviation; 0 for a constant one.</param>
/// <param name="Trials">N.</param>
internal sealed record Moments(Design Design, double[] Means, double[] Deviations, double Trials)
{
    // A variance below this share of the mean square is the rounding of the sums.
    private const double LeastVariance = 1e-13;

    /// <summary>Null if the design is not finite.</summary>
    public static Moments? Find(Design original, Execution execution) =>
        Find(CentredDesign.Of(original, execution), execution, mayScale: true);

    /// <summary>
    /// The means and deviations of the columns that these were made from, the first being the intercept.
    /// </summary>
    public (double[] Means, double[] Deviations) For(Design original)
    {
        double[][] both = Design.ColumnsFor(
            original,
            [.. Means.Zip(Deviations, (mean, spread) => new[] { mean, spread })],
            2
        );
        return (Array.ConvertAll(both, pair => pair[0]), Array.ConvertAll(both, pair => pair[1]));
    }

    private static Moments? Find(Design design, Execution execution, bool mayScale)
    {
        Layout layout = design.Layout;
        using Sums sums = design.Run(new MomentsPass(), execution);
        if (mayScale && ScaledDesign.ForExtremes(design, layout.ToColumns(sums.Maxima)) is { } scaled)
        {
            return Find(scaled, execution, mayScale: false);
        }

        double total = sums.Totals[^1];
        double[] means = Vectors.Times(layout.ToColumns(sums.Totals), 1 / total),
            deviations = layout.ToColumns(sums.Totals[layout.SlotCount..]);
        for (int j = 0; j < means.Length; j++)
        {
            double square = deviations[j] / total,
                variance = square - (means[j] * means[j]);
            if (!double.IsFinite(variance))
            {
                return null;
            }

            deviations[j] = variance > LeastVariance * square ? Math.Sqrt(variance) : 0;
        }

        return new Moments(design, means, deviations, total);
    }

    private sealed class MomentsPass : Pass<Sums>
    {
        public override Sums Start(Layout layout) => new((2 * layout.SlotCount) + 1, layout.SlotCount);

        public override void Add(Block block, Sums reply)
        {
            ReadOnlySpan<double> trials = block.TrialsOrOnes;
            block.SumProd(trials, reply.Totals, reply.Maxima);
            block.SumSquares(trials, reply.Totals[block.Layout.SlotCount..]);
            reply.Totals[^1] += Kernel.Sum(trials);
        }
    }
}
