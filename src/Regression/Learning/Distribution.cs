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
    private const int SampleSize = 1024;

    // Up to so many rows, sorting them all is quicker than a sample and a count.
    private const int MostRowsAtFirst = 1 << 14;

    // Some megabytes. The cells of twenty quantiles of five million rows fit.
    private const int MostRowsGathered = 1 << 18;

    // In ascending order, and none is empty.
    private readonly Cell[] cells;

    // The trials up to the end of each cell.
    private readonly double[] reached;

    private Distribution(IEnumerable<Cell> found, Counts missing)
    {
        cells = [.. found.Where(cell => cell.Counts.Rows > 0).OrderBy(cell => cell.Low).ThenBy(cell => cell.High)];
        (reached, Missing) = (new double[cells.Length], missing);
        for (int c = 0; c < cells.Length; c++)
        {
            Total += cells[c].Counts;
            reached[c] = Total.Trials;
        }
    }

    /// <summary>The rows that have a finite value.</summary>
    public Counts Total { get; }

    public Counts Missing { get; }

    public bool IsEmpty => cells.Length == 0;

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
        Array.ForEach(cells, cell => counts[Search.Below(quantiles, cell.High)] += cell.Counts);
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
        int CellOf(double whole) => Math.Min(Search.Below(reached, (whole + 0.5) * unit), cells.Length - 1);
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
        Study<Distribution> Next(IEnumerable<Cell> found, Counts missing) =>
            new Distribution(found, missing).Refine(subject, shares, round + 1);
        if (rows <= (round == 0 ? MostRowsAtFirst : MostRowsGathered))
        {
            return new(new Gather(subject, bounds, 1, round), found =>
                Next(
                    cells.Except(open).Concat(found.Numbers.Select(each => new Cell(each.Key, each.Key, each.Value))),
                    found.Missing
                )
            );
        }

        return new(new Gather(subject, bounds, (long)(rows / SampleSize), round), sample =>
        {
            IEnumerable<double> known = cells.SelectMany(cell => new[] { cell.Low, cell.High }).Where(double.IsFinite);
            double[] edges = [.. known.Union(sample.Numbers.Keys).Order()],
                ends = [double.NegativeInfinity, .. edges, double.PositiveInfinity];
            return new(new Count(subject, edges), found =>
                Next(
                    found.Cells.Select((counts, c) => new Cell(ends[(c + 1) / 2], ends[(c / 2) + 1], counts)),
                    found.Missing
                )
            );
        });
    }

    /// <summary>One value, or all that lie strictly between two.</summary>
    private sealed record Cell(double Low, double High, Counts Counts);

    /// <summary>The distinct values strictly inside pairs of bounds, from one row in each stride.</summary>
    private sealed class Gather(Subject subject, double[] bounds, long stride, int seed) : Question
    {
        public override Finding Answer(Partition partition, Execution execution)
        {
            BoundCalculation bound = subject.Bind(partition);
            return subject.Rows.Fold(partition, execution, 0, 0, (in block, finding) =>
                Add(bound, block, Scramble.Of(partition.FirstRow + block.Start, seed) % stride, finding)
            );
        }

        [MethodImpl(Compile.Hot)]
        private void Add(BoundCalculation bound, in CountedBlock block, long first, Finding finding)
        {
            if (first >= block.Length)
            {
                return;
            }

            Span<ReadOnlyMemory<double>> results = block.Run(bound);
            ReadOnlySpan<double> x = results[0].Span;
            Span<int> places = block.Scratch.Integers(x.Length).Span;
            if (stride == 1)
            {
                finding.Missing += block.Where(results[1].Span);
                Search.Below(bounds, x, places);
            }

            for (long row = first; row < x.Length; row += stride)
            {
                int i = (int)row,
                    place = stride == 1 ? places[i] : Search.Below(bounds, x[i]);
                if ((place & 1) == 1 && x[i] < bounds[place] && block.Trials[i] > 0)
                {
                    finding.Add(x[i], block[i]);
                }
            }
        }
    }

    /// <summary>The counts below the first edge, at it, between it and the second, at the second, and so on.</summary>
    private sealed class Count(Subject subject, double[] edges) : Question
    {
        public override Finding Answer(Partition partition, Execution execution)
        {
            BoundCalculation bound = subject.Bind(partition);
            return subject.Rows.Fold(partition, execution, (2 * edges.Length) + 1, 0, (in block, finding) =>
                Add(bound, block, finding)
            );
        }

        [MethodImpl(Compile.Hot)]
        private void Add(BoundCalculation bound, in CountedBlock block, Finding finding)
        {
            Span<ReadOnlyMemory<double>> results = block.Run(bound);
            finding.Missing += block.Where(results[1].Span);
            ReadOnlySpan<double> x = results[0].Span;
            Span<int> places = block.Scratch.Integers(x.Length).Span;
            Search.Below(edges, x, places);
            Counts[] counts = finding.Cells;
            for (int i = 0; i < x.Length; i++)
            {
                if (double.IsFinite(x[i]))
                {
                    int place = places[i];
                    counts[(2 * place) + Unsafe.BitCast<bool, byte>(place < edges.Length && x[i] == edges[place])] +=
                        block[i];
                }
            }
        }
    }
}
