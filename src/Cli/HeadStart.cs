namespace VectorEngine.Cli;

/// <summary>
/// On a small file, compiling the code is most of a run. A spare thread goes through the later steps on toy data,
/// so that those are compiled while the arguments and the data are read.
/// </summary>
internal static class HeadStart
{
    private const string ThreadsFlag = "--threads";

    public static void Start(string[] args)
    {
        if (IsAllowed(args, Environment.ProcessorCount) && WorkFor(args) is { } work)
        {
            new Thread(() => Quietly(work)) { IsBackground = true }.Start();
        }
    }

    /// <summary>
    /// The command may use all of its threads at any moment. So there is room for another only if it was given every
    /// processor, since no more than that can run at once. The parser is too slow to wait for.
    /// </summary>
    public static bool IsAllowed(string[] args, int processors)
    {
        for (int i = 0; i < args.Length; i++)
        {
            if (args[i].StartsWith(ThreadsFlag, StringComparison.Ordinal))
            {
                // The value is the next argument, or follows = or : in this one.
                string? value =
                    args[i] != ThreadsFlag ? args[i][(ThreadsFlag.Length + 1)..]
                    : i + 1 < args.Length ? args[i + 1]
                    : null;
                if (!int.TryParse(value, CultureInfo.InvariantCulture, out int threads) || threads < processors)
                {
                    return false;
                }
            }
        }

        return processors > 1;
    }

    /// <summary>What to do ahead of this command, if anything.</summary>
    public static Action? WorkFor(string[] args) =>
        args switch
        {
            ["fit", ..] => () => Fit(json: Has(args, "--json"), save: Has(args, "--output")),
            ["score" or "evaluate", ..] => CopyCsv,
            _ => null,
        };

    private static bool Has(string[] args, string flag) => Array.IndexOf(args, flag) >= 0;

    private static void Fit(bool json, bool save)
    {
        using Column y = Column.From([0.0, 1, 0, 1, 1, 0, 1, 0]),
            x = Column.From([1.0, 2, 3, 4, 5, 6, 7, 2]);
        using var table = new Table(("y", y), ("x", x));
        LogisticFit fit = LogisticRegression.Fit(table, "y ~ .", new FitOptions { Diagnostics = true, Threads = 1 });
        if (save)
        {
            fit.Model.Save(Stream.Null);
        }

        _ = json ? fit.ToJson() : fit.ToString();
    }

    private static void CopyCsv() =>
        DataFiles.Write(DataFiles.Open(new MemoryStream("x,g\n1.5,a\n"u8.ToArray())), Stream.Null, FileFormat.Csv);

    private static void Quietly(Action work)
    {
        try
        {
            work();
        }
        catch (Exception)
        {
            // The real run meets the same failure, and reports it.
        }
    }
}
