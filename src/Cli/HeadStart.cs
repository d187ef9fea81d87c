namespace VectorEngine.Cli;

/// <summary>
/// On a small file, compiling the code is most of a run. Spare threads go through the later steps on toy data, so that
/// those are compiled while the earlier ones run.
/// </summary>
internal static class HeadStart
{
    public static void Start(string[] args)
    {
        if (Environment.ProcessorCount == 1)
        {
            return;
        }

        if (args is ["fit", ..])
        {
            Run(() => Rehearsal.RunFit(diagnostics: true));
            Run(() =>
            {
                var result = new LogisticFit { Classes = ["0", "1"], Coefficients = [new Coefficient { P = Distributions.NormalTails(1) }], Separation = new() };
                _ = Array.IndexOf(args, "--json") >= 0 ? result.ToJson() : result.ToString();
            });
        }
        else if (args is ["score" or "evaluate", ..])
        {
            Run(() => _ = JsonReading.Default.StoredFile.Properties);
            Run(() => DataFiles.Write(DataFiles.Open(new MemoryStream("x,g\n1.5,a\n"u8.ToArray())), Stream.Null, FileFormat.Csv));
        }
    }

    private static void Run(Action step) => new Thread(() =>
    {
        try
        {
            step();
        }
        catch (Exception)
        {
            // The real run meets the same failure, and reports it.
        }
    })
    { IsBackground = true }.Start();
}
