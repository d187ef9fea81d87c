using System.Runtime.InteropServices;

namespace VectorEngine.Benchmarks;

/// <summary>A design as the peers take it: compressed sparse rows, with no intercept.</summary>
/// <param name="Y">The response.</param>
/// <param name="Width">The number of columns.</param>
/// <param name="Starts">Where each row begins in the next two arrays, and where the last ends.</param>
/// <param name="Indices">The column of each cell.</param>
/// <param name="Values">The value of each cell.</param>
internal sealed record OneHot(double[] Y, int Width, int[] Starts, int[] Indices, double[] Values)
{
    /// <summary>For each column, our name for it, and the mean and the divisor that were applied to it.</summary>
    private (string Term, double Centre, double Spread)[] Columns { get; init; } = [];

    /// <summary>
    /// Numbers are standardised, and every level that occurs gets a column of ones and zeros.
    /// With <paramref name="ours"/>, only the levels that it has get one,
    /// divided by its standard deviation, so that a plain penalty on these columns is our penalty.
    /// </summary>
    public static OneHot Of(Table table, Workload workload, LogisticFit? ours = null)
    {
        int rows = (int)table.RowCount;
        HashSet<string>? kept = ours?.Coefficients.Select(coefficient => coefficient.Term).ToHashSet();
        List<(string Term, double Centre, double Spread)> columns = [];
        List<Func<int, (int Index, double Value)>> parts = [];
        foreach (string name in table.ColumnNames.Where(name => name != workload.Response))
        {
            bool isCoded = workload.Formula.Contains($"factor({name})", StringComparison.Ordinal);
            if (isCoded || table[name].Levels.Count > 0)
            {
                string term = isCoded ? $"factor({name})" : name;
                int[] index = AddFactor(table[name], term, isCoded, kept, columns);
                parts.Add(i => index[i] < 0 ? (-1, 0) : (index[i], 1 / columns[index[i]].Spread));
            }
            else
            {
                double[] x = Numbers(table[name]);
                (double mean, double spread) = Workload.MeanAndSpread(x);
                int index = columns.Count;
                columns.Add((name, mean, spread));
                parts.Add(i => (index, (x[i] - mean) / spread));
            }
        }

        int[] starts = new int[rows + 1],
            indices = new int[checked(rows * parts.Count)];
        double[] values = new double[indices.Length];
        for (int i = 0, cell = 0; i < rows; starts[++i] = cell)
        {
            foreach (Func<int, (int, double)> part in parts)
            {
                (indices[cell], values[cell]) = part(i);
                cell += indices[cell] < 0 ? 0 : 1;
            }
        }

        double[] y = Numbers(table[workload.Response]);
        return new(y, columns.Count, starts, indices, values) { Columns = [.. columns] };
    }

    public static OneHot Read(string path)
    {
        using FileStream file = File.OpenRead(path);
        T[] Next<T>(int count)
            where T : struct
        {
            var values = new T[count];
            file.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan()));
            return values;
        }

        int[] sizes = Next<int>(3);
        (int rows, int width, int cells) = (sizes[0], sizes[1], sizes[2]);
        return new(Next<double>(rows), width, Next<int>(rows + 1), Next<int>(cells), Next<double>(cells));
    }

    /// <summary>The numbers of rows, columns and cells, and then the four arrays.</summary>
    public void Write(string path)
    {
        using FileStream file = File.Create(path);
        int cells = Starts[^1];
        file.Write(MemoryMarshal.AsBytes<int>([Y.Length, Width, cells]));
        file.Write(MemoryMarshal.AsBytes(Y.AsSpan()));
        file.Write(MemoryMarshal.AsBytes(Starts.AsSpan()));
        file.Write(MemoryMarshal.AsBytes(Indices.AsSpan(0, cells)));
        file.Write(MemoryMarshal.AsBytes(Values.AsSpan(0, cells)));
        file.Flush(flushToDisk: true);
    }

    /// <summary>Our intercept and slopes, restated for these columns.</summary>
    public double[] Restated(LogisticFit fit)
    {
        Dictionary<string, double> estimates = fit.Coefficients.ToDictionary(c => c.Term, c => c.Estimate ?? 0);
        double intercept = estimates["(Intercept)"] + Columns.Sum(column => estimates[column.Term] * column.Centre);
        return [intercept, .. Columns.Select(column => estimates[column.Term] * column.Spread)];
    }

    /// <summary>−loglik + lasso·‖β‖₁ + ridge·‖β‖²/2. The intercept comes first, and is free.</summary>
    public double Objective(double[] estimates, double lasso, double ridge)
    {
        double sum = estimates.Skip(1).Sum(slope => (lasso * Math.Abs(slope)) + (ridge * slope * slope / 2));
        for (int i = 0; i < Y.Length; i++)
        {
            double t = estimates[0];
            for (int cell = Starts[i]; cell < Starts[i + 1]; cell++)
            {
                t += Values[cell] * estimates[1 + Indices[cell]];
            }

            sum += Math.Max(t, 0) + Math.Log(1 + Math.Exp(-Math.Abs(t))) - (Y[i] * t);
        }

        return sum;
    }

    private static double[] Numbers(Column column)
    {
        double[] values = new double[column.Length];
        column.CopyTo(0, values);
        return values;
    }

    /// <summary>Adds a factor's columns, and returns each row's column, or −1 if its level has none.</summary>
    private static int[] AddFactor(
        Column factor,
        string term,
        bool isCoded,
        HashSet<string>? kept,
        List<(string, double, double)> columns
    )
    {
        int rows = (int)factor.Length;
        string[] levels = [.. Enumerable.Range(0, rows).Select(i => isCoded ? $"{factor[i]}" : factor.GetText(i)!)];
        Dictionary<string, int> places = [];
        foreach ((string level, int count) in levels.CountBy(level => level))
        {
            string name = $"{term}[{level}]";
            double share = (double)count / rows;
            if (kept?.Contains(name) != false)
            {
                places[level] = columns.Count;
                columns.Add((name, 0, kept is null ? 1 : Math.Sqrt(share * (1 - share))));
            }
        }

        return Array.ConvertAll(levels, level => places.GetValueOrDefault(level, -1));
    }
}
