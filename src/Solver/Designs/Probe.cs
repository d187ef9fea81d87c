namespace VectorEngine.Solver;

/// <summary>A few rows from across a design, for sizes that an outlier cannot move.</summary>
internal sealed class Probe
{
    private readonly List<double[]> rows = [];

    public Probe(Design design, int runs = 5, int runRows = 7)
    {
        long[] starts = new long[Math.Min(runs, (design.Rows + runRows - 1) / runRows)];
        for (int i = 0; i < starts.Length; i++)
        {
            starts[i] = i * Math.Max(runRows, design.Rows / runs);
        }

        design.Visit(starts, runRows, block =>
        {
            for (int i = 0; i < block.Rows; i++)
            {
                if (block.TrialsOrOnes[i] > 0)
                {
                    rows.Add(block.Row(i));
                }
            }
        });
    }

    /// <summary>One of the column's values, if they lie far from zero for their spread; else 0.</summary>
    public double FarCentre(int column)
    {
        double low = double.PositiveInfinity, high = double.NegativeInfinity;
        foreach (double[] row in rows)
        {
            (low, high) = (Math.Min(low, row[column]), Math.Max(high, row[column]));
        }

        return high - low < Math.Min(Math.Abs(low), Math.Abs(high)) / 4 && rows.Count > 0 ? rows[0][column] : 0;
    }

    /// <summary>The median size of the column's values that are not zero, or 0 if the probe met none.</summary>
    public double TypicalSize(int column)
    {
        double[] sizes = new double[rows.Count];
        int count = 0;
        foreach (double[] row in rows)
        {
            sizes[count] = Math.Abs(row[column]);
            count += row[column] == 0 ? 0 : 1;
        }

        Array.Sort(sizes, 0, count);
        return count == 0 ? 0 : sizes[(count - 1) / 2];
    }
}
