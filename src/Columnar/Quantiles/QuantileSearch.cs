namespace VectorEngine.Columnar.Quantiles;

/// <summary>
/// A number's distribution, known exactly at some positions and only by counts elsewhere, in bounded memory. A position
/// is an amount of trials, counted from the least value up. Only finite values take part.
/// </summary>
/// <remarks>
/// A sample's values cut the line into cells, and a look counts the rows in each. The cells that hold a wanted position
/// are then read in full, or if they are still too large, cut again. The sample decides only how long that takes.
/// Whoever has the rows takes each <see cref="Look"/> at them, so they may be in a file or on workers.
/// </remarks>
/// <param name="rows">About how many there are.</param>
/// <param name="sampleSize">A larger one costs more to sort, and leaves smaller cells.</param>
internal sealed class QuantileSearch(long rows, int sampleSize = QuantileSearch.FullSample)
{
    /// <summary>Enough for any number of rows.</summary>
    public const int FullSample = 2048;

    /// <summary>Some megabytes. The cells of twenty quantiles of ten million rows fit.</summary>
    public const int MostRowsGathered = 1 << 18;

    // Up to so many samples' worth of rows, sorting them all is quicker than a sample and a count.
    private const int SamplesAtFirst = 8;

    // In ascending order, and none is empty.
    private List<Cell> cells =
        rows == 0 ? [] : [new(double.NegativeInfinity, double.PositiveInfinity, new(rows, rows, 0))];

    // The trials up to the end of each cell.
    private double[] reached = [rows];
    private Cell[] open = [];
    private Look? count;
    private int round;

    public Counts Total { get; private set; } = new(rows, rows, 0);

    public bool IsEmpty => cells.Count == 0;

    /// <summary>The value at one of the positions, once no look is left.</summary>
    public double ValueAt(double position) => cells[CellAt(position)].Low;

    /// <summary>The counts up to and with each of some ascending quantiles, from the one before; then the rest.</summary>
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

    /// <summary>The next look to take; null if the values at these positions are known.</summary>
    public Look? Next(IEnumerable<double> positions)
    {
        if (count is not null || IsEmpty)
        {
            return count;
        }

        open =
        [
            .. positions.Select(CellAt).Distinct().Order().Select(c => cells[c]).Where(cell => cell.Low < cell.High),
        ];
        double inside = open.Sum(cell => cell.Counts.Rows);
        bool fit = inside <= (round == 0 ? SamplesAtFirst * sampleSize : MostRowsGathered);
        return open.Length == 0 ? null : new Look.Gather([.. Ends(open)], fit ? 1 : (long)(inside / sampleSize), round);
    }

    /// <summary>Learns from what the look found in all the rows.</summary>
    public void Take(Look look, Haul found)
    {
        if (look.IsSample)
        {
            double[] edges = [.. Ends(cells).Where(double.IsFinite).Union(found.Values)];
            Array.Sort(edges);
            count = new Look.Count(edges);
            return;
        }

        cells = count is null ? Opened(found) : Counted(look.Edges, found.Tallies);
        cells.RemoveAll(cell => cell.Counts.Rows == 0);
        (count, reached, Total, round) = (null, new double[cells.Count], default, round + 1);
        for (int c = 0; c < cells.Count; c++)
        {
            Total += cells[c].Counts;
            reached[c] = Total.Trials;
        }
    }

    private static IEnumerable<double> Ends(IEnumerable<Cell> some) =>
        some.SelectMany(cell => new[] { cell.Low, cell.High });

    private static List<Cell> Counted(double[] edges, Counts[] counts)
    {
        double[] ends = [double.NegativeInfinity, .. edges, double.PositiveInfinity];
        return [.. counts.Select((own, c) => new Cell(ends[(c + 1) / 2], ends[(c / 2) + 1], own))];
    }

    private int CellAt(double position) => Math.Min(Search.Below(reached, position), cells.Count - 1);

    /// <summary>The cells, with one for each value in place of those that were read in full.</summary>
    private List<Cell> Opened(Haul found)
    {
        found.Sort();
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
}
