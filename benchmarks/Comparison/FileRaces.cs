using System.Text.Json.Nodes;
using nietras.SeparatedValues;
using ParquetSharp;
using static VectorEngine.Benchmarks.Race;

namespace VectorEngine.Benchmarks;

/// <summary>Reading files, and whole commands. The files are the tall data with nine decimals, in the page cache.</summary>
internal static class FileRaces
{
    public static void Run(Race race)
    {
        (string csv, string parquet) = (race["tall.csv"], race["tall.parquet"]);
        using (var duck = new Duck())
        {
            WriteTall(csv);
            duck.Run($"copy (from read_csv('{csv}')) to '{parquet}'");
            Execute("sync");
            double ours = Time(() => Load(csv), 5);
            race.Beat(
                "CSV to columns, tall",
                ours,
                1,
                Alone
                    ? []
                    :
                    [
                        new(
                            "DuckDB read_csv",
                            Time(() => duck.Run($"create or replace table t as from read_csv('{csv}')"), 3)
                        ),
                    ]
            );
            race.Beat("CSV to columns, tall", ours, 1.6, [new("a one-thread Sep loop", Time(() => SepLoop(csv), 5))]);
        }

        (double read, double raw) = Time(() => Load(parquet), () => RawParquet(parquet), 31);
        race.Within("Parquet to columns, tall", read, 1.3, new("ParquetSharp's raw read, 2 threads", raw));
        GC.Collect(2, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        Commands(race, csv, parquet);
    }

    private static void Commands(Race race, string csv, string parquet)
    {
        Execute("dotnet", "new", "console", "-o", race["empty"]);
        Execute("dotnet", "build", race["empty"], "-c", "Release", "--disable-build-servers", "-o", race["empty/out"]);
        (double Seconds, double Megabytes) Measure(int runs, params string[] command) =>
            (
                Time(() => Execute("/usr/bin/time", ["-f", "%M", "-o", race["peak"], .. command]), runs),
                Parse(File.ReadAllText(race["peak"])) / 1024
            );
        string[] fit = ["dotnet", race.Tool, "fit", "--threads", $"{Threads}", "--formula"];

        (double seconds, double megabytes) = Measure(5, [.. fit, "y ~ .", csv]);
        (double Seconds, double Megabytes)[] pandas = Alone
            ? []
            : [Measure(3, "/usr/bin/python3", "benchmarks/peers/peers.py", "command", csv)];
        race.Beat(
            "The whole command on CSV, tall",
            seconds,
            8,
            [.. pandas.Select(run => new Entry("pandas with statsmodels", run.Seconds))]
        );
        race.Beat(
            "Its peak memory",
            megabytes,
            3,
            [.. pandas.Select(run => new Entry("pandas with statsmodels", run.Megabytes))],
            "MB"
        );
        (double streamed, double peak) = Measure(
            1,
            ["prlimit", $"--data={392 << 20}", .. fit, "y ~ .", csv, "--memory", "192MB"]
        );
        race.Within(
            $"Its peak memory with `--memory 192MB`, a quarter of the columns' size, under `prlimit --data` of 392 MB ({Text(streamed)})",
            peak,
            1,
            new("the budget plus 200 MB", 392),
            "MB"
        );

        using (Table table = DataFiles.Open(parquet).ToTable())
        {
            double FitSeconds() =>
                (double)
                    JsonNode.Parse(Execute(fit[0], [.. fit[1..], "y ~ .", parquet, "--json"]))!["timing"]![
                        "fitSeconds"
                    ]!;
            (double First, double Warm)[] runs =
            [
                .. Enumerable.Range(0, 9).Select(_ => (FitSeconds(), Time(() => FitRaces.Fit(table), 1))),
            ];
            race.Within(
                "The first fit in a new process, tall, in the tool",
                Median([.. runs.Select(run => run.First)]),
                null,
                new("a warm fit", Median([.. runs.Select(run => run.Warm)]))
            );
        }

        string[] banks = ["examples/banks.csv"],
            fitBanks = ["fit", .. banks, "--formula", "weak ~ ."];
        foreach (
            (string name, string[] args) in new (string, string[])[]
            {
                ("fit", fitBanks),
                ("fit --json --output", [.. fitBanks, "--json", "--output", race["model.json"]]),
                ("fit --report", [.. fitBanks, "--report", race["report.html"]]),
                ("score", ["score", race["model.json"], .. banks]),
                ("evaluate", ["evaluate", race["model.json"], .. banks]),
            }
        )
        {
            (double small, double empty) = Time(
                () => Execute("dotnet", [race.Tool, .. args]),
                () => Execute("dotnet", race["empty/out/empty.dll"]),
                11
            );
            race.Within(
                $"`{name}` on 20 rows",
                small,
                1,
                new("twice an empty .NET program, plus 0.2 s", (2 * empty) + 0.2)
            );
        }
    }

    private static void WriteTall(string path)
    {
        (double[] y, double[][] x) = Shape.Tall.Make();
        using Table table = Shape.TableOf(
            y,
            [.. x.Select(column => Array.ConvertAll(column, value => Math.Round(value, 9)))]
        );
        DataFiles.Write(DataSource.From(table), path);
    }

    private static void Load(string path)
    {
        DataSource source = DataFiles.Open(path);
        source.Load(source.RequestFor(null, new Execution(Threads))).Dispose();
    }

    /// <summary>It is told the number of rows, and that every cell is a number.</summary>
    private static void SepLoop(string path)
    {
        using SepReader reader = Sep.Reader().FromFile(path);
        double[][] columns =
        [
            .. reader.Header.ColNames.Select(_ => GC.AllocateUninitializedArray<double>(Shape.Tall.Rows)),
        ];
        int i = 0;
        foreach (SepReader.Row row in reader)
        {
            for (int j = 0; j < columns.Length; j++)
            {
                columns[j][i] = row[j].Parse<double>();
            }

            i++;
        }
    }

    /// <summary>The physical values into arrays, with no thought for nulls.</summary>
    private static void RawParquet(string path) => Workers.For(Threads, Threads, thread =>
        {
            using var file = new ParquetFileReader(path);
            short[] levels = new short[Shape.Tall.Rows];
            List<double[]> kept = [];
            for (int j = 1 + thread; j < file.FileMetaData.NumColumns; j += Threads)
            {
                kept.Add(GC.AllocateUninitializedArray<double>(Shape.Tall.Rows));
                for (int group = 0, done = 0; group < file.FileMetaData.NumRowGroups; group++)
                {
                    using RowGroupReader rows = file.RowGroup(group);
                    using var column = (ColumnReader<double>)rows.Column(j);
                    while (column.HasNext)
                    {
                        done += (int)column.ReadBatch(levels.Length - done, levels, null, kept[^1].AsSpan(done), out _);
                    }
                }
            }
        });
}
