using System.CommandLine.Parsing;
using System.Diagnostics;

namespace VectorEngine.Benchmarks;

/// <summary>
/// Runs each fit of fits.txt with this build's tool and another's, and compares all that they print and write. Then
/// both score, evaluate and export the other's model file.
/// </summary>
internal static class ResultComparison
{
    // A fit stops within about this of its maximum.
    private const double Rounding = 1e-8;

    // Separated data exits with 3.
    private static readonly int[] Successes = [0, 3];

    /// <summary>1 if some output differs by more than rounding, or some command fails.</summary>
    /// <param name="tools">Our vengine.dll, and the other's.</param>
    /// <param name="words">Only the fits that have one of these; none for all.</param>
    public static int Run(string[] tools, string[] words)
    {
        using var race = new Race();
        MixedTable.Write(race["small.csv"], rows: 300, manyLevels: 20);
        MixedTable.Write(race["medium.csv"], rows: 6000, manyLevels: 300);
        MixedTable.Write(race["large.parquet"], rows: 200_000, manyLevels: 2500);
        string[] folders = [race["ours"], race["theirs"]];
        Array.ForEach(folders, folder => Directory.CreateDirectory(folder));
        List<double> sizes = [];
        foreach (string line in File.ReadLines("benchmarks/Builds/fits.txt"))
        {
            if (line is "" or ['#', ..] || (words is not [] && !words.Any(line.Contains)))
            {
                continue;
            }

            foreach (string[] command in CommandsFor([.. CommandLineParser.SplitCommandLine(line)], race))
            {
                Task<(int Code, string Output)>[] runs =
                [
                    .. tools.Zip(folders, (tool, folder) => Outcome(tool, command, folder)),
                ];
                Difference difference = !Successes.Contains(runs[0].Result.Code)
                    ? new(double.PositiveInfinity, runs[0].Result.Output)
                    : Difference.Between(runs[0].Result.Output, runs[1].Result.Output);
                sizes.Add(difference.Size);
                if (difference.Size > 0)
                {
                    Console.WriteLine($"{command[0]} differs by {difference.Size:0e+0}: {line}\n{difference.Place}");
                }
            }
        }

        (int same, int apart) = (sizes.Count(size => size == 0), sizes.Count(size => size > Rounding));
        Console.WriteLine(
            $"{same} commands agree exactly, {sizes.Count - same - apart} to rounding, and {apart} differ."
        );
        return apart == 0 && sizes.Count > 0 ? 0 : 1;
    }

    private static string[][] CommandsFor(string[] fit, Race race)
    {
        (string data, string model) = (race[fit[0]], race["theirs/model.json"]);
        return
        [
            ["fit", data, .. fit[1..], "--json", "--output", "model.json"],
            ["score", model, race["medium.csv"], "--keep", "id", "--linear-predictor"],
            ["evaluate", model, data, "--json"],
            ["export", model, "--to", "sql"],
        ];
    }

    /// <summary>The exit code; and that with both streams, and the files that a fit writes.</summary>
    private static async Task<(int, string)> Outcome(string tool, string[] command, string folder)
    {
        bool writes = command[0] == "fit";
        Array.ForEach(writes ? Directory.GetFiles(folder) : [], File.Delete);
        using Process process = Process.Start(
            new ProcessStartInfo("dotnet", [tool, .. command])
            {
                WorkingDirectory = folder,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            }
        )!;
        string[] streams = await Task.WhenAll(
            process.StandardOutput.ReadToEndAsync(),
            process.StandardError.ReadToEndAsync()
        );
        await process.WaitForExitAsync();
        IEnumerable<string> files = writes ? Directory.GetFiles(folder).Order().Select(File.ReadAllText) : [];
        return (process.ExitCode, string.Join('\n', [$"exit {process.ExitCode}", .. streams, .. files]));
    }
}
