using System.Text.Json.Nodes;
using static VectorEngine.Benchmarks.Race;

namespace VectorEngine.Benchmarks;

/// <summary>The races on tables with many levels, rare levels and skew, each with its target.</summary>
internal static class LevelRaces
{
    public static OrderedDictionary<string, Action<Race, LevelSettings>> All { get; } =
        new()
        {
            ["flights"] = (race, settings) => new PeerRaces(race, settings).Plain(Workload.Flights, target: 25),
            ["flights-ridge"] = (race, settings) => new PeerRaces(race, settings).Ridge(Workload.Flights, target: 25),
            ["flights-command"] = FlightsCommand,
            ["flights-score"] = ScoringRace.Run,
            ["book5000"] = (race, settings) => WithoutG(race, settings, Workload.Book5000, null, target: 3),
            ["book100000"] = (race, settings) => WithoutG(race, settings, Workload.Book100000, null, target: 3),
            ["book-lasso"] = (race, settings) => new PeerRaces(race, settings).Lasso(Workload.Book5000, target: 3),
            ["crossed"] = (race, settings) => new PeerRaces(race, settings).Plain(Workload.Crossed, target: 3),
            ["clicks"] = (race, settings) => new PeerRaces(race, settings).Ridge(Workload.Clicks, target: 3),
            ["clicks-memory"] = ClicksMemory,
            ["classes"] = (race, settings) =>
                WithoutG(race, settings, Workload.Classes, ModelKind.Multinomial, target: 5),
            ["rare-levels"] = RareLevels,
            ["growth"] = Growth,
        };

    /// <summary>Prints each race's rows. One that fails is reported, and does not stop the others.</summary>
    public static int Run(string[] names, LevelSettings settings)
    {
        using var race = new Race();
        int failures = 0;
        foreach (string name in names)
        {
            try
            {
                All[name](race, settings);
            }
            catch (Exception error) when (error is InputException or InvalidOperationException)
            {
                Console.Error.WriteLine($"{name} failed: {error.Message}");
                failures++;
            }

            GC.Collect(2, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        }

        return failures == 0 ? 0 : 1;
    }

    private static void WithoutG(Race race, LevelSettings settings, Workload workload, ModelKind? kind, double target)
    {
        using Table table = workload.Make(settings.Scale);
        FitOptions options = kind is null ? Options : Options with { Model = kind.Value };
        string work = $"{workload.Name}, with standard errors and the verdict";
        Workload without = workload with { Formula = workload.Formula + " - g" };
        (double ours, double yardstick) = Time(
            () => workload.Fit(table, options),
            () => without.Fit(table, options),
            settings.Repeats
        );
        race.Within(work, ours, target, new("the same fit without g", yardstick));
    }

    private static void RareLevels(Race race, LevelSettings settings)
    {
        using Table table = Workload.Classes.Make(settings.Scale);
        double Of(string formula, FitOptions options) =>
            Time(() => LogisticRegression.Fit(table, formula, options), settings.Repeats);
        FitOptions chosen = Options with { Penalty = new() };
        race.Within(
            "classes, `y ~ x0 + m + g*h`",
            Of("y ~ x0 + m + g*h", Options),
            null,
            new("`g + h`", Of("y ~ x0 + m + g + h", Options))
        );
        race.Within(
            "classes, `y ~ x0 + m + g` with `--lambda cv`",
            Of("y ~ x0 + m + g", chosen),
            null,
            new("the same without g", Of("y ~ x0 + m", chosen))
        );
    }

    private static void Growth(Race race, LevelSettings settings)
    {
        double Of(double rows, double levels)
        {
            using Table table = Workload.Book100000.Make(
                new(rows * settings.Scale.OfRows, levels * settings.Scale.OfLevels)
            );
            return Time(() => Workload.Book100000.Fit(table, Options), settings.Repeats);
        }

        double small = Of(1, 0.1);
        race.Within("book with 100,000 levels", Of(1, 1), 11, new("10,000 levels", small));
        race.Within("book with 10,000 levels and 10M rows", Of(10, 0.1), 11, new("1M rows", small));
    }

    private static void FlightsCommand(Race race, LevelSettings settings)
    {
        Workload.Flights.Write(settings.Scale, race["flights.parquet"]);
        string[] args = [race["flights.parquet"], "--formula", Workload.Flights.Formula];
        Command[] runs = [.. Enumerable.Range(0, settings.Repeats).Select(_ => Command.Fit(race, race.Tool, args))];
        Entry own = new("its own read and fit", Median([.. runs.Select(run => run.ReadAndFit)]));
        race.Within("flights, the whole command", Median([.. runs.Select(run => run.Seconds)]), 2, own);
        Entry[] release = settings.Release is { } tool
            ? [new("the release", Command.Fit(race, tool, args).Megabytes)]
            : [];
        race.Beat("flights, the command's peak memory", runs.Max(run => run.Megabytes), 8, release, "MB");
    }

    private static void ClicksMemory(Race race, LevelSettings settings)
    {
        using Table table = Workload.Clicks.Make(settings.Scale);
        DataFiles.Write(DataSource.From(table), race["clicks.parquet"]);
        string lambda = $"{PeerRaces.RidgeFor(table).Penalty!.Lambda}";
        string[] args = [race["clicks.parquet"], "--formula", "y ~ .", "--alpha", "0", "--lambda", lambda];
        int rowBytes = table.ColumnNames.Sum(name => table[name].Levels.Count > 0 ? sizeof(int) : sizeof(double));
        Entry columns = new("its columns", (double)rowBytes * table.RowCount / (1 << 20));
        double peak = Command.Fit(race, race.Tool, args).Megabytes;
        race.Within("clicks, the command's peak memory", peak, 2, columns, "MB");
    }

    /// <summary>One run of the tool.</summary>
    private sealed record Command(double Seconds, double Megabytes, double ReadAndFit)
    {
        public static Command Fit(Race race, string tool, string[] args)
        {
            string[] time = ["-q", "-f", "%e %M", "-o", race["usage"]];
            string[] fit = ["dotnet", tool, "fit", .. args, "--threads", $"{Threads}", "--json"];
            using var process = Start("/usr/bin/time", [.. time, .. fit]);
            string json = process.StandardOutput.ReadToEnd();
            process.WaitForExit();

            // Real tables have levels of one class, for which the tool exits with 3.
            if (process.ExitCode is not (0 or 3))
            {
                throw new InvalidOperationException($"The tool exited with {process.ExitCode}.");
            }

            JsonNode timing = JsonNode.Parse(json)!["timing"]!;
            double[] usage = Array.ConvertAll(File.ReadAllText(race["usage"]).Split(' '), Parse);
            return new(usage[0], usage[1] / 1024, (double)timing["readSeconds"]! + (double)timing["fitSeconds"]!);
        }
    }
}
