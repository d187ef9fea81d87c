using System.Runtime.CompilerServices;

namespace VectorEngine.Regression;

/// <summary>
/// A number's distribution, known exactly where some quantiles lie and only by counts elsewhere, in bounded memory.
/// </summary>
/// <remarks>
/// A sample's values cut the line into cells, and a pass counts the rows in each. The cells that hold a wanted rank are
/// then read in full, or if they are still too large, cut again. The sample decides only how long that takes.
/// </remarks>
internal sealed class Distribution
{
    private const int SampleSize = 2048;

    // Up to so many rows, sorting them all is quicker than a sample and a count.
    private const int MostRowsAtFirst = 1 << 14;

    // Some megabytes. The cells of twenty quantiles of ten million rows fit.
    private const int MostRowsGathered = 1 << 18;

    // In ascending order, and none is empty.
    private readonly List<Cell> cells;

    // The trials up to the end of each cell.
    private readonly double[] reached;

    private Distribution(List<Cell> found, Counts missing)
    {
        found.RemoveAll(cell => cell.Counts.Rows == 0);
        (cells, reached, Missing) = (found, new double[found.Count], missing);
        for (int c = 0; c < cells.Count; c++)
        {
            Total += cells[c].Counts;
            reached[c] = Total.Trials;
        }
    }

    /// <summary>The rows that have a finite value.</summary>
    public Counts Total { get; }

    public Counts Missing { get; }

    public bool IsEmpty => cells.Count == 0;

    /// <param name="x">The number.</param>
    /// <param name="rows">Which rows count, and how much.</param>
    /// <param name="compiler">That made the number.</param>
    /// <param name="shares">The quantiles that will be asked for.</param>
    public static Study<Distribution> Of(Value.Numeric x, Rows rows, TermCompiler compiler, double[] shares)
    {
        Cell all = new(double.NegativeInfinity, double.PositiveInfinity, new(rows.Count, rows.Count, 0));
        return new Distribution([all], default).Refine(compiler.SubjectOf(rows, x.Node, x.Gaps.Missing), shares, 0);
    }

    /// <summary>R's default quantile, of the data with each row repeated as often as it counts.</summary>
    public double Quantile(double share)
    {
        (int below, int above, double between) = Around(share);
        (double low, double high) = (cells[below].Low, cells[above].Low);
        return low == high ? low : Math.Clamp(((1 - between) * low) + (between * high), low, Math.BitDecrement(high));
    }

    /// <summary>
    /// The counts up to and with each of some ascending quantiles, from the one before; then the rest.
    /// </summary>
    public Counts[] Between(double[] quantiles)
    {
        var counts = new Counts[quantiles.Length + 1];
        int bin = 0;
        foreach (Cell cell in cells)
        {
            while (bin < quantiles.Length && quantiles[bin] < cell.High)
            {
                bin++;
            }

            counts[bin] += cell.Counts;
        }

        return counts;
    }

    /// <summary>
    /// The cells of the two ranks that a quantile lies between, and how far it is towards the second.
    /// </summary>
    private (int Below, int Above, double Between) Around(double share)
    {
        // Weights that average less than 1 cannot be counts of copies, so they are scaled up until they average 1.
        double unit = Math.Min(1, Total.Trials / Total.Rows),
            rank = ((Total.Trials / unit) - 1) * share;
        rank = Math.Abs(rank - Math.Round(rank)) <= 1e-14 * rank ? Math.Round(rank) : rank;
        int CellOf(double whole) => Math.Min(Search.Below(reached, (whole + 0.5) * unit), cells.Count - 1);
        return (CellOf(Math.Floor(rank)), CellOf(Math.Ceiling(rank)), rank - Math.Floor(rank));
    }

    private Study<Distribution> Refine(Subject subject, double[] shares, int round)
    {
        IEnumerable<int> wanted = IsEmpty ? [] : shares.Select(Around).SelectMany(at => new[] { at.Below, at.Above });
        Cell[] open = [.. wanted.Distinct().Order().Select(c => cells[c]).Where(cell => cell.Low < cell.High)];
        if (open.Length == 0)
        {
            return new(this);
        }

        double[] bounds = [.. open.SelectMany(cell => new[] { cell.Low, cell.High })];
        double rows = open.Sum(cell => cell.Counts.Rows);
        Study<Distribution> Next(List<Cell> found, Counts missing) =>
            new Distribution(found, missing).Refine(subject, shares, round + 1);
        if (rows <= (round == 0 ? MostRowsAtFirst : MostRowsGathered))
        {
            return new(new Gather(subject, bounds, 1, round), found =>
                Next(Opened(open, found.Sorted()), found.Missing)
            );
        }

        return new(new Gather(subject, bounds, (long)(rows / SampleSize), round), sample =>
        {
            IEnumerable<double> known = cells.SelectMany(cell => new[] { cell.Low, cell.High }).Where(double.IsFinite);
            double[] edges = [.. known.Union(sample.Values)];
            Array.Sort(edges);
            double[] ends = [double.NegativeInfinity, .. edges, double.PositiveInfinity];
            return new(new Count(subject, edges), found =>
                Next(
                    [.. found.Cells.Select((counts, c) => new Cell(ends[(c + 1) / 2], ends[(c / 2) + 1], counts))],
                    found.Missing
                )
            );
        });
    }

    /// <summary>The cells, with one for each value in place of those that were read in full.</summary>
    private List<Cell> Opened(Cell[] open, Finding found)
    {
        var all = new List<Cell>(cells.Count + found.Values.Count);
        (int next, int row) = (0, 0);
        foreach (Cell cell in cells)
        {
            if (next == open.Length || cell != open[next])
            {
                all.Add(cell);
                continue;
            }

            for (next++; row < found.Values.Count && found.Values[row] < cell.High; row++)
            {
                all.Add(new(found.Values[row], found.Values[row], found.Sizes[row]));
            }
        }

        return all;
    }

    /// <summary>Rows of one value, or all that lie strictly between two.</summary>
    private readonly record struct Cell(double Low, double High, Counts Counts);

    /// <summary>The values strictly inside pairs of bounds, from one row in each stride.</summary>
    private sealed class Gather(Subject subject, double[] bounds, long stride, int seed) : Question
    {
        public override Finding Answer(Partition partition, Execution execution)
        {
            BoundCalculation bound = subject.Bind(partition);
            var search = new GuidedSearch(bounds);
            bool[] mayHold = search.MayBeOdd();
            void Each(in CountedBlock block, Finding finding) =>
                Add(
                    bound,
                    search,
                    mayHold,
                    block,
                    Scramble.Of(partition.FirstRow + block.Start, seed) % stride,
                    finding
                );
            return subject.Rows.Fold(partition, execution, 0, 0, Each).Sorted();
        }

        [MethodImpl(Compile.Hot)]
        private void Add(
            BoundCalculation bound,
            GuidedSearch search,
            bool[] mayHold,
            in CountedBlock block,
            long first,
            Finding finding
        )
        {
            if (first >= block.Length)
            {
                return;
            }

            Span<ReadOnlyMemory<double>> results = block.Run(bound);
            ReadOnlySpan<double> x = results[0].Span;
            if (stride > 1)
            {
                for (long row = first; row < x.Length; row += stride)
                {
                    Take(x[(int)row], block[(int)row], finding);
                }

                return;
            }

            finding.Missing += block.Where(results[1].Span);
            Span<int> buckets = block.Scratch.Integers(x.Length).Span;
            search.Buckets(x, buckets);
            for (int i = 0; i < buckets.Length; i++)
            {
                if (mayHold[buckets[i]])
                {
                    Take(x[i], block[i], finding);
                }
            }
        }

        private void Take(double x, Counts counts, Finding finding)
        {
            int place = Search.Below(bounds, x);
            if (int.IsOddInteger(place) && x < bounds[place] && counts.Rows > 0)
            {
                finding.Values.Add(x + 0.0);
                finding.Sizes.Add(counts);
            }
        }
    }

    /// <summary>The counts below the first edge, at it, between it and the second, at the second, and so on.</summary>
    private sealed class Count(Subject subject, double[] edges) : Question
    {
        public override Finding Answer(Partition partition, Execution execution)
        {
            BoundCalculation bound = subject.Bind(partition);
            var search = new GuidedSearch(edges);
            return subject.Rows.Fold(partition, execution, (2 * edges.Length) + 1, 0, (in block, finding) =>
                Add(bound, search, block, finding)
            );
        }

        [MethodImpl(Compile.Hot)]
        private static void Add(BoundCalculation bound, GuidedSearch search, in CountedBlock block, Finding finding)
        {
            Span<ReadOnlyMemory<double>> results = block.Run(bound);
            finding.Missing += block.Where(results[1].Span);
            ReadOnlySpan<double> x = results[0].Span;
            Span<int> places = block.Scratch.Integers(x.Length).Span;
            search.Below(x, places);
            ReadOnlySpan<double> padded = search.Edges;
            Counts[] counts = finding.Cells;
            for (int i = 0; i < x.Length; i++)
            {
                if (double.IsFinite(x[i]))
                {
                    int place = places[i];
                    counts[(2 * place) + Unsafe.BitCast<bool, byte>(x[i] == padded[place])] += block[i];
                }
            }
        }
    }
}
