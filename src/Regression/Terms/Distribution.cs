namespace VectorEngine.Regression.Terms;

/// <summary>A number's distribution over the rows, wherever they are, known exactly where some quantiles lie.</summary>
internal sealed class Distribution
{
    // The share of a rank by which a sum of weights may miss a whole one.
    private const double Rounding = 1e-14;

    private readonly QuantileSearch search;

    private Distribution(long rows) => search = new(rows);

    public Counts Missing { get; private set; }

    /// <summary>Whether no row has a finite value.</summary>
    public bool IsEmpty => search.IsEmpty;

    // Weights that average less than 1 cannot be counts of copies, so they are scaled up until they average 1.
    private double Unit => Math.Min(1, search.Total.Trials / search.Total.Rows);

    /// <param name="shares">The quantiles that will be asked for.</param>
    public static Study<Distribution> Of(
        TermValue.Numeric x,
        CountedRows rows,
        TermCompiler compiler,
        double[] shares
    ) => new Distribution(rows.Count).Refine(compiler.SubjectOf(rows, x.Node, x.Gaps.Missing), shares);

    /// <summary>R's default quantile, of the data with each row repeated as often as it counts.</summary>
    public double Quantile(double share)
    {
        QuantileRank rank = RankOf(share);
        (double low, double high) = (search.ValueAt(PositionOf(rank.Below)), search.ValueAt(PositionOf(rank.Above)));
        return low == high ? low : Math.Clamp(rank.Between(low, high), low, Math.BitDecrement(high));
    }

    /// <inheritdoc cref="QuantileSearch.Between"/>
    public Counts[] Between(double[] quantiles) => search.Between(quantiles);

    private QuantileRank RankOf(double share)
    {
        double rank = ((search.Total.Trials / Unit) - 1) * share;
        return QuantileRank.Near(rank, Rounding * rank);
    }

    private double PositionOf(double rank) => (rank + 0.5) * Unit;

    private Study<Distribution> Refine(Subject subject, double[] shares) =>
        search.Next(shares.Select(RankOf).SelectMany(rank => new[] { rank.Below, rank.Above }).Select(PositionOf))
            is not { } look
            ? new(this)
            : new(new Looking(subject, look), found =>
            {
                search.Take(look, found);
                Missing = found.Missing;
                return Refine(subject, shares);
            });

    private sealed class Looking(Subject subject, Look look) : Question
    {
        public override Finding Answer(Partition partition, Execution execution)
        {
            BoundCalculation bound = subject.Bind(partition);
            Finding found = subject.Rows.Fold(partition, execution, look.Tallies, 0, (in block, finding) =>
            {
                long firstRow = partition.FirstRow + block.Start;
                if (look.Takes(firstRow, block.Length))
                {
                    Span<ReadOnlyMemory<double>> results = bound.Run(block.Start, block.Length, block.Scratch);
                    finding.Missing += look.IsSample ? default : block.Where(results[1].Span);
                    look.Add(firstRow, results[0].Span, block, finding);
                }
            });
            found.Sort();
            return found;
        }
    }
}
