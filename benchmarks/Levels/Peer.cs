using System.Diagnostics;
using System.Runtime.InteropServices;

namespace VectorEngine.Benchmarks;

/// <summary>Fits a <see cref="OneHot"/> design, in a process of its own so that it can be stopped.</summary>
/// <remarks>
/// Its arguments are its name, the folder that holds the file "design", a tolerance and a number of runs. It prints a
/// line once the data is in its own form. After each run it writes the file "estimates", and prints the run's seconds.
/// </remarks>
/// <param name="Name">Its name on the command line.</param>
/// <param name="Command">The program and its first arguments.</param>
/// <param name="Tolerances">The settings to try, loosest first.</param>
internal sealed record Peer(string Name, string[] Command, double[] Tolerances)
{
    /// <summary>scikit-learn's default.</summary>
    public const double UsualTolerance = 1e-4;

    private static readonly string[] Python = ["/usr/bin/python3", "benchmarks/peers/levels.py"];

    public static Peer Liblinear { get; } = new("liblinear", Python, [1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8]);

    public static Peer Glmnet { get; } =
        new("glmnet", ["Rscript", "benchmarks/peers/levels.R"], [1e-5, 1e-6, 1e-7, 1e-8, 1e-9, 1e-10]);

    /// <summary>No rival: it finds the best objective, which the rivals must come close to.</summary>
    public static Peer Optimum(bool penalisesIntercept) =>
        new(penalisesIntercept ? "optimum-liblinear" : "optimum", Python, [1e-10]);

    public static Peer[] WithRidge { get; } =
    [
        Liblinear,
        new("liblinear-dual", Python, [1, 0.1, 1e-2, 1e-3]),
        new("lbfgs", Python, [1000, 100, 10, 1, 0.1, 1e-4]),
        new("mlnet", ["dotnet", typeof(Peer).Assembly.Location], [1e-5, 1e-6, 1e-7, 1e-8, 1e-9]),
    ];

    public static Peer[] All { get; } = [.. WithRidge, Glmnet];

    /// <summary>liblinear takes the intercept for one more column, so its objective is slightly different.</summary>
    public bool PenalisesIntercept => Name.StartsWith("liblinear", StringComparison.Ordinal);

    /// <summary>The median seconds, or null if the first run passes the limit.</summary>
    /// <param name="race">The owner of the folder.</param>
    /// <param name="tolerance">The peer's own measure of convergence.</param>
    /// <param name="settings">The number of runs, and the limit on each.</param>
    /// <param name="accept">Given the first run's estimates. The other runs are made only if it returns true.</param>
    public double? Time(Race race, double tolerance, LevelSettings settings, Func<double[], bool> accept)
    {
        string[] args = [.. Command[1..], Name, race[""], $"{tolerance}", $"{settings.Repeats}"];
        using Process process = Race.Start(Command[0], args);
        try
        {
            _ = process.StandardOutput.ReadLine() ?? throw Failure();
            List<double> times = [];
            while (times.Count < settings.Repeats)
            {
                Task<string?> line = process.StandardOutput.ReadLineAsync();
                if (!line.Wait(settings.Limit))
                {
                    return times.Count == 0 ? null : Race.Median([.. times, settings.Limit.TotalSeconds]);
                }

                times.Add(Race.Parse(line.Result ?? throw Failure()));
                if (times.Count == 1 && !accept(Estimates(race)))
                {
                    break;
                }

                // The peer waits for this, so that checking its estimates takes no processor from its next run.
                process.StandardInput.WriteLine();
            }

            return Race.Median([.. times]);
        }
        finally
        {
            process.Kill(entireProcessTree: true);
            process.WaitForExit();
        }
    }

    /// <summary>The other side of <see cref="Time"/>, for ML.NET.</summary>
    public static void ServeMlNet(string folder, float tolerance, int runs)
    {
        OneHot design = OneHot.Read(Path.Join(folder, "design"));
        var peer = new MlNet(design.Y, design.Width, i =>
        {
            Range cells = design.Starts[i]..design.Starts[i + 1];
            float[] values = Array.ConvertAll(design.Values[cells], value => (float)value);
            return new(design.Width, values.Length, values, design.Indices[cells]);
        });

        // The other peers are compiled already.
        new MlNet(
            [0, 1, 1],
            [
                [1, 2, 0],
            ]
        ).FitRidge(tolerance);
        Console.WriteLine("ready");
        for (int run = 0; run < runs; run++)
        {
            long start = Stopwatch.GetTimestamp();
            double[] estimates = peer.FitRidge(tolerance);
            double seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
            File.WriteAllBytes(Path.Join(folder, "estimates"), MemoryMarshal.AsBytes(estimates.AsSpan()));
            Console.WriteLine(seconds);
            Console.ReadLine();
        }
    }

    private static double[] Estimates(Race race) =>
        MemoryMarshal.Cast<byte, double>(File.ReadAllBytes(race["estimates"])).ToArray();

    private InvalidOperationException Failure() =>
        new($"{Name} stopped without an answer. benchmarks/README.md says what to install.");
}
