using System.Globalization;

namespace VectorEngine.Benchmarks;

/// <summary>The hosts that .ci/memory runs, each in a process of its own. They return 0 if memory behaved.</summary>
internal static class MemoryChecks
{
    private const int Predictors = 20,
        RowBytes = (Predictors + 1) * sizeof(double);
    private const long MB = 1 << 20;

    public static int Run(string[] args) =>
        args switch
        {
            ["write", string rows, string path] => Write(Number(rows), path),
            ["together", .. string[] paths] => FitTogether(paths),
            ["host", string rows] => Host(Number(rows)),
            _ => 2,
        };

    private static int Number(string text) => int.Parse(text, CultureInfo.InvariantCulture);

    private static int Write(int rows, string path)
    {
        DataFiles.Write(new Generated(rows), path);
        return 0;
    }

    /// <summary>Fits all files at once with the default budget, and prints a line of estimates for each.</summary>
    private static int FitTogether(string[] paths)
    {
        Task<LogisticFit>[] fits = Array.ConvertAll(paths, path =>
            Task.Factory.StartNew(
                () => LogisticRegression.Fit(DataFiles.Open(path), "y ~ ."),
                TaskCreationOptions.LongRunning
            )
        );
        foreach (LogisticFit fit in Task.WhenAll(fits).Result)
        {
            Console.WriteLine($"{fit.Status} {string.Join(' ', fit.Coefficients.Select(term => term.Estimate))}");
        }

        return 0;
    }

    /// <summary>Forty fits of mixed sizes, and then a rest, with no collection asked for.</summary>
    private static int Host(int mostRows)
    {
        LogisticRegression.Fit(new Generated(1000), "y ~ .");
        (long before, long largest) = (Environment.WorkingSet, (long)mostRows * RowBytes);
        var random = new Random(1);
        for (int job = 0; job < 40; job++)
        {
            int rows = job == 7 ? mostRows : (int)(mostRows * Math.Pow(0.02, random.NextDouble()));
            if (job % 2 == 0)
            {
                LogisticRegression.Fit(new Generated(rows), "y ~ .");
                continue;
            }

            // Whole columns, whose sizes no other job shares.
            using Table table = Generated.Rows(0, rows);
            LogisticRegression.Fit(table, "y ~ .");
        }

        using var process = System.Diagnostics.Process.GetCurrentProcess();
        long peak = process.PeakWorkingSet64,
            resting = before + (largest / 8);
        for (int second = 0; second < 10 && Environment.WorkingSet > resting; second++)
        {
            Thread.Sleep(1000);
        }

        long after = Environment.WorkingSet;
        Console.WriteLine(
            $"Largest job {largest / MB} MB. Resident: {before / MB} MB before, {peak / MB} MB at most, {after / MB} MB at rest."
        );
        return peak <= 2 * largest && after <= resting ? 0 : 1;
    }

    /// <summary>Rows that follow from their numbers, and that are quick to make and short to write.</summary>
    private sealed class Generated(int rows) : DataSource
    {
        private const int BatchRows = 10_000;

        private static readonly string[] All = ["y", .. Enumerable.Range(1, Predictors).Select(j => $"x{j}")];

        internal override ColumnNames Names { get; } = new(All);

        public static Table Rows(int start, int count) => new(All.Select((name, j) => (name, Values(j, start, count))));

        internal override IEnumerable<Table> Read(ReadRequest request)
        {
            for (int start = 0; start < rows; start += BatchRows)
            {
                (int first, int count) = (start, Math.Min(BatchRows, rows - start));
                yield return new Table(
                    request.Columns.Select(c => (c.Name, Values(Names.Require(c.Source), first, count)))
                );
            }
        }

        private static Column Values(int column, int start, int count)
        {
            Lease<double> lease = ColumnPool.Shared.Rent<double>(count);
            Span<double> values = lease.Span;
            for (int i = 0; i < count; i++)
            {
                double own = Cell(start + i, column);
                values[i] =
                    column > 0 ? own
                    : 3 * own < Cell(start + i, 1) + Cell(start + i, 2) ? 1
                    : 0;
            }

            return Column.Of(ColumnKind.Number, lease);
        }

        private static double Cell(int row, int column) => ((Scramble.Of(row, column) & 31) - 15.5) / 2;
    }
}
