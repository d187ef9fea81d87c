using System.Diagnostics;
using System.Globalization;
using System.Runtime.InteropServices;

namespace VectorEngine.Benchmarks;

/// <summary>A peer's median time, and how far its estimates lie from the exact ones.</summary>
internal sealed record Entry(string Name, double Value, double? Error = null);

/// <summary>Times work, runs the peers outside .NET, and gathers the rows of the tables.</summary>
internal sealed class Race : IDisposable
{
    public const int Threads = 2;

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("vengine-benchmarks-");

    public static FitOptions Options { get; } = new() { Threads = Threads };

    /// <summary>Leaves out the peers, for tuning.</summary>
    public static bool Alone => Environment.GetEnvironmentVariable("ALONE") == "1";

    public List<string> Rows { get; } = [];

    public List<string> Peers { get; } = [];

    public List<string> Limits { get; } = [];

    public List<(string Shape, Entry[] Entries)> Chart { get; } = [];

    /// <summary>The path of vengine.dll, precompiled as it is in this platform's package.</summary>
    public string Tool => field ??= PublishTool();

    public string this[string name] => Path.Combine(folder.FullName, name);

    /// <summary>The median of several runs, after one that is not counted.</summary>
    public static double Time(Action work, int runs = 9, int repeats = 1)
    {
        GC.Collect();
        return Median([
            .. Enumerable
                .Range(0, runs + 1)
                .Select(_ =>
                {
                    long start = Stopwatch.GetTimestamp();
                    Repeat(repeats, work);
                    return Stopwatch.GetElapsedTime(start).TotalSeconds / repeats;
                })
                .ToArray()[1..],
        ]);
    }

    public static void Repeat(int times, Action work)
    {
        for (int i = 0; i < times; i++)
        {
            work();
        }
    }

    /// <summary>Two pieces of work in turn, so that a drift of the machine's speed falls on both.</summary>
    public static (double, double) Time(Action first, Action second, int runs = 9, int repeats = 1)
    {
        (double First, double Second)[] times =
        [
            .. Enumerable.Range(0, runs).Select(_ => (Time(first, 1, repeats), Time(second, 1, repeats))),
        ];
        return (Median([.. times.Select(time => time.First)]), Median([.. times.Select(time => time.Second)]));
    }

    public static double Median(double[] values) => values.Order().ElementAt(values.Length / 2);

    public static double[] Estimates(LogisticFit fit) => [.. fit.Coefficients.Select(c => c.Estimate ?? 0)];

    public static double Distance(IEnumerable<double> a, IEnumerable<double> b) =>
        a.Zip(b, (u, v) => Math.Abs(u - v)).Max();

    /// <summary>Stops the comparison unless the fit has plain Newton's estimates and standard errors.</summary>
    public static void Verify(LogisticFit fit, LogisticFit plain)
    {
        double worst = fit
            .Coefficients.Zip(plain.Coefficients)
            .Max(pair =>
                Math.Max(
                    Math.Abs(pair.First.Estimate!.Value - pair.Second.Estimate!.Value)
                        / Math.Max(1, Math.Abs(pair.Second.Estimate.Value)),
                    Math.Abs((pair.First.StdError / pair.Second.StdError ?? 1) - 1)
                )
            );
        if (fit.Status != FitStatus.Converged || !(worst <= 1e-8))
        {
            throw new InvalidOperationException($"The fit is {fit.Status}, and differs from plain Newton by {worst}.");
        }
    }

    public static string Text(double value, string unit = "s") =>
        unit != "s" ? $"{Numbers.Significant(value, 3)} {unit}"
        : value >= 1 ? Text(value, "sec")[..^2]
        : value >= 1e-3 ? Text(value * 1e3, "ms")
        : value >= 1e-6 ? Text(value * 1e6, "µs")
        : Text(value * 1e9, "ns");

    /// <summary>Starts a program that may use as many threads as we do.</summary>
    public static Process Start(string program, string[] args)
    {
        var start = new ProcessStartInfo(program, args) { RedirectStandardInput = true, RedirectStandardOutput = true };
        start.Environment["OPENBLAS_NUM_THREADS"] = start.Environment["OMP_NUM_THREADS"] = $"{Threads}";

        // Debian's OpenBLAS does not know the newest CPUs, and would fall back to slow kernels.
        start.Environment["OPENBLAS_CORETYPE"] =
            Backend.All[0].IsSupported ? "SkylakeX"
            : Backend.All[1].IsSupported ? "Haswell"
            : null;
        return Process.Start(start)!;
    }

    /// <summary>Runs a program, and returns what it prints.</summary>
    public static string Execute(string program, params string[] args)
    {
        using Process process = Start(program, args);
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0
            ? output
            : throw new InvalidOperationException(
                $"{program} {string.Join(' ', args)} exited with {process.ExitCode}: {output}"
            );
    }

    /// <summary>Writes the response and the columns, one after another, for the peers outside .NET.</summary>
    public void Share(double[] y, double[][] x)
    {
        using FileStream file = File.Create(this["data"]);
        file.Write(MemoryMarshal.AsBytes<double>([y.Length, x.Length]));
        Array.ForEach([y, .. x], column => file.Write(MemoryMarshal.AsBytes(column.AsSpan())));
        file.Flush(flushToDisk: true);
    }

    /// <summary>Runs a task of peers.py or peers.R, which prints a line for each set-up: its name, its seconds and its estimates.</summary>
    public Entry[] Outside(string task, double[]? exact = null) =>
        Alone
            ? []
            :
            [
                .. (
                    task.StartsWith("r-", StringComparison.Ordinal)
                        ? Execute("Rscript", "benchmarks/peers/peers.R", task, this["data"])
                        : Execute("/usr/bin/python3", "benchmarks/peers/peers.py", task, this["data"])
                )
                    .Split('\n', StringSplitOptions.RemoveEmptyEntries)
                    .Select(line => line.Split('\t'))
                    .Select(cells => new Entry(
                        cells[0],
                        Parse(cells[1]),
                        exact is null ? null : Distance(exact, cells[2..].Select(Parse))
                    )),
            ];

    public static Entry[] Inside(
        string name,
        Func<Func<double[]>> prepare,
        double[] exact,
        int runs = 3,
        int repeats = 1
    )
    {
        if (Alone)
        {
            return [];
        }

        Func<double[]> fit = prepare();
        double[] estimates = [];
        return [new Entry(name, Time(() => estimates = fit(), runs, repeats), Distance(exact, estimates))];
    }

    /// <summary>We should be at least <paramref name="target"/> times better than the best of the peers.</summary>
    public void Beat(string work, double ours, double? target, Entry[] peers, string unit = "s")
    {
        Entry? best = peers.MinBy(peer => peer.Value);
        double? ratio = best?.Value / ours;
        string words = unit == "s" ? "as fast" : "less";
        string text = ratio is null ? "" : $"{Numbers.Significant(ratio.Value, 3)}× {words}";
        Add(work, ours, best, text, Goal("≥", target, missed: ratio < target), unit);
    }

    /// <summary>We should take at most <paramref name="target"/> times as much as the yardstick.</summary>
    public void Within(string work, double ours, double? target, Entry yardstick, string unit = "s")
    {
        double ratio = ours / yardstick.Value;
        string text = $"{Numbers.Significant(ratio, 3)}× {(unit == "s" ? "its time" : "as much")}";
        Add(work, ours, yardstick, text, Goal("≤", target, missed: ratio > target), unit);
    }

    public void List(string work, Entry[] entries) =>
        Peers.AddRange(
            entries.Select(entry => Logged($"| {work} | {entry.Name} | {Text(entry.Value)} | {entry.Error:0e+0} |"))
        );

    public static string Logged(string row)
    {
        Console.WriteLine(row);
        return row;
    }

    public static double Parse(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    public void Dispose() => folder.Delete(recursive: true);

    /// <summary>A figure with no target is only reported.</summary>
    private static string Goal(string sign, double? target, bool missed) =>
        target is null ? "none" : $"{sign} {target}×{(missed ? " **missed**" : "")}";

    private string PublishTool()
    {
        string[] publish = ["publish", "src/Cli", "-p:PublishReadyToRun=true", "-p:RunAnalyzers=false"];
        string[] folders = ["--artifacts-path", this["build"], "-o", this["tool"]];
        Execute("dotnet", [.. publish, .. folders, "--disable-build-servers"]);
        return this["tool/vengine.dll"];
    }

    private void Add(string work, double ours, Entry? peer, string ratio, string target, string unit) =>
        Rows.Add(
            Logged(
                $"| {work} | {Text(ours, unit)} | {peer?.Name} | {(peer is null ? "" : Text(peer.Value, unit))} | {ratio} | {target} |"
            )
        );
}
