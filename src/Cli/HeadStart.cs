using System.Text.Json;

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

        bool Has(string option) => Array.IndexOf(args, option) >= 0;
        if (args is ["fit", ..])
        {
            Run(() =>
            {
                var result = new LogisticFit { Classes = ["0", "1"], Coefficients = [new Coefficient { P = Distributions.NormalTails(1) }], Separation = new() };
                _ = Has("--json") || Has("--output") ? result.ToJson() : null;
                _ = Has("--json") ? null : result.ToString();
            });
        }
        else if (args is ["score" or "evaluate", ..])
        {
            Run(() => DataFiles.Write(DataFiles.Open(new MemoryStream("x,g\n1.5,a\n"u8.ToArray())), Stream.Null, FileFormat.Csv));
        }

        if (args is ["score" or "evaluate", ..] || Has("--output"))
        {
            Run(() => ModelChecksum.Of(JsonElement.Parse("{\"a\": [1]}")));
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
