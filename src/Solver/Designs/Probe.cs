namespace VectorEngine.Solver;

/// <summary>A few rows from across a design, for sizes that an outlier cannot move.</summary>
internal sealed class Probe
{
    private readonly double[] values;
    private readonly Layout layout;
    private readonly int room;
    private int rows;

    public Probe(Design design, int runs = 5, int runRows = 7)
    {
        (layout, room, values) = (design.Layout, runs * runRows, new double[design.Layout.SlotCount * runs * runRows]);
        long[] starts = new long[Math.Min(runs, (design.Rows + runRows - 1) / runRows)];
        for (int i = 0; i < starts.Length; i++)
        {
            starts[i] = i * Math.Max(runRows, design.Rows / runs);
        }

        design.Visit(starts, runRows, block =>
        {
            ReadOnlySpan<double> trials = block.TrialsOrOnes;
            for (int first = 0, end; first < trials.Length; first = end + 1)
            {
                end = first;
                while (end < trials.Length && trials[end] > 0)
                {
                    end++;
                }

                block.CopyRows(first, end - first, values.AsSpan(rows), room);
                rows += end - first;
            }
        });
    }

    /// <summary>One of the column's values, if they lie far from zero for their spread; else 0.</summary>
    public double FarCentre(int column)
    {
        double low = double.PositiveInfinity, high = double.NegativeInfinity;
        foreach (double value in Values(column))
        {
            (low, high) = (double.MinNative(low, value), double.MaxNative(high, value));
        }

        return high - low < Math.Min(Math.Abs(low), Math.Abs(high)) / 4 && rows > 0 ? Values(column)[0] : 0;
    }

    /// <summary>The median size of the column's values that are not zero, or 0 if the probe met none.</summary>
    public double TypicalSize(int column)
    {
        Span<double> sizes = stackalloc double[room];
        int count = 0;
        foreach (double value in Values(column))
        {
            sizes[count] = Math.Abs(value);
            count += value == 0 ? 0 : 1;
        }

        sizes[..count].Sort();
        return count == 0 ? 0 : sizes[(count - 1) / 2];
    }

    private ReadOnlySpan<double> Values(int column) => values.AsSpan(layout.Slots[column] * room, rows);
}
