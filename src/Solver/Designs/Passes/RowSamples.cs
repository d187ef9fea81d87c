namespace VectorEngine.Solver.Designs.Passes;

/// <summary>A few rows from across a design, for sizes that an outlier cannot move.</summary>
internal sealed class RowSamples(Layout layout, FetchedRow[] rows)
{
    // A column lies far from zero when its values span less than this share of the smallest.
    private const double FarSpread = 0.25;

    public static RowSamples Of(Design design, Execution execution, int runs = 5, int runRows = 7)
    {
        long[] starts = new long[Math.Min(runs, (design.Rows + runRows - 1) / runRows)];
        for (int i = 0; i < starts.Length; i++)
        {
            starts[i] = i * Math.Max(runRows, design.Rows / runs);
        }

        return new(design.Layout, [.. FetchedRows.Of(design, starts, runRows, execution).Where(row => row.Trials > 0)]);
    }

    /// <summary>One of a dense column's values, if they lie far from zero for their spread; else 0.</summary>
    public double FarCentre(int column)
    {
        // The dense entries are a row's last.
        Index place = ^(layout.SlotCount - layout.Slots[column]);
        double low = double.PositiveInfinity,
            high = double.NegativeInfinity;
        foreach (FetchedRow row in rows)
        {
            low = double.MinNative(low, row.Values[place]);
            high = double.MaxNative(high, row.Values[place]);
        }

        return high - low < FarSpread * Math.Min(Math.Abs(low), Math.Abs(high)) && rows.Length > 0
            ? rows[0].Values[place]
            : 0;
    }

    /// <summary>Whether some group's entries differ, but by less than this share of their size.</summary>
    public bool HasNarrowGroup(double share) =>
        rows.Length > 0
        && Enumerable
            .Range(0, layout.Groups)
            .Any(g =>
                rows.Max(row => row.Values[g]) - rows.Min(row => row.Values[g]) is > 0 and double spread
                && spread < share * Math.Abs(rows[0].Values[g])
            );

    /// <summary>For each column, the median size of its values that are not zero, or 0 if none was met.</summary>
    public double[] TypicalSizes()
    {
        var bySlot = new List<double>?[layout.SlotCount];
        foreach (FetchedRow row in rows)
        {
            for (int k = 0; k < row.Values.Count; k++)
            {
                if (row.Values[k] != 0)
                {
                    (bySlot[row.Slots[k]] ??= new(rows.Length)).Add(Math.Abs(row.Values[k]));
                }
            }
        }

        return Array.ConvertAll(layout.Slots, slot => bySlot[slot] is { } sizes ? Median(sizes) : 0);
    }

    private static double Median(List<double> sizes)
    {
        sizes.Sort();
        return sizes[(sizes.Count - 1) / 2];
    }
}
