using System.Diagnostics;
using VectorEngine.Cluster;
using VectorEngine.Cluster.Clients;
using static VectorEngine.Benchmarks.Race;

namespace VectorEngine.Benchmarks;

/// <summary>Worker processes of one thread on loopback, with their data loaded.</summary>
internal static class ClusterRaces
{
    private const int Runs = 9;

    public static void Run(Race race)
    {
        Write(Shape.Narrow with { Rows = 20_000_000, Columns = 30 }, race["long"]);
        Compare(race, "20M × 30", "long", "y ~ .");
        Directory.Delete(race["long"], recursive: true);
        FlightData.Write(new(1, 1), race["flights.parquet"]);
        Compare(race, "flights", "flights.parquet", Workload.Flights.Formula);
    }

    /// <summary>What the model of a large cluster is made from, and a check of its term for latency.</summary>
    public static void Model(Race race)
    {
        Write(Shape.Tall with { Rows = 4_000_000 }, race["tall"]);
        using Silo seed = new(race, 7400, null),
            other = new(race, 7402, seed);
        using var cluster = new WorkerCluster(seed.Address);
        using HeldRows rows = Load(cluster.Open("tall"), "y ~ .");
        double plain = Time(() => Fit(rows, "y ~ ."), Runs);
        (Traffic traffic, TimeSpan cpu) = (cluster.Traffic, Environment.CpuUsage.TotalTime);
        (traffic.Rounds, traffic.Sent, traffic.Received) = (0, 0, 0);
        Fit(rows, "y ~ .");
        int rounds = traffic.Rounds;
        Logged(
            $"4M × 100 on two workers: {Text(plain)}, {rounds} rounds, {traffic.Sent} bytes out, {traffic.Received} back, {Text((Environment.CpuUsage.TotalTime - cpu).TotalSeconds)} of the client's processor"
        );
        foreach (double delay in (double[])[0.01, 0.05])
        {
            traffic.Delay = TimeSpan.FromSeconds(delay);
            race.Within(
                $"Two workers, 4M × 100, with {Text(delay)} added to each call",
                Time(() => Fit(rows, "y ~ ."), Runs),
                null,
                new("the model", plain + (rounds * delay))
            );
        }
    }

    private static void Compare(Race race, string name, string path, string formula)
    {
        (double Seconds, LogisticFit Fit) Of(DataSource source)
        {
            using HeldRows rows = Load(source, formula);
            Repeat(2, () => Fit(rows, formula));
            return (Time(() => Fit(rows, formula), Runs), Fit(rows, formula));
        }

        using var seed = new Silo(race, 7400, null);
        using var cluster = new WorkerCluster(seed.Address);
        (double one, LogisticFit alone) = Of(cluster.Open(path));
        using var other = new Silo(race, 7402, seed);
        (double two, LogisticFit shared) = Of(cluster.Open(path));
        (double local, LogisticFit here) = Of(DataFiles.Open(race[path]));
        if (
            !Estimates(alone).SequenceEqual(Estimates(shared))
            || !(Distance(Estimates(here), Estimates(shared)) <= 1e-9)
        )
        {
            throw new InvalidOperationException(
                $"The workers' estimates differ, by {Distance(Estimates(here), Estimates(shared))} from the local ones."
            );
        }

        race.Beat($"Two workers of one thread, {name}", two, 1.6, [new("one such worker", one)]);
        race.Within($"Two workers of one thread, {name}", two, 1.5, new("a local fit on two threads", local));
    }

    private static HeldRows Load(DataSource source, string formula) =>
        new FitJob(formula, Options, null, default).Load(source);

    private static LogisticFit Fit(HeldRows rows, string formula) =>
        new FitJob(formula, Options, null, default).Fit(rows);

    private static void Write(Shape shape, string folder)
    {
        const int Files = 16;
        (double[] y, double[][] x) = shape.Make();
        Directory.CreateDirectory(folder);
        for (int file = 0, rows = shape.Rows / Files; file < Files; file++)
        {
            using var part = new Table(
                x.Prepend(y)
                    .Select((column, j) => (j == 0 ? "y" : $"x{j}", Column.Wrap(column.AsMemory(file * rows, rows))))
            );
            DataFiles.Write(part, Path.Join(folder, $"{file:D2}.arrow"));
        }
    }

    private sealed class Silo : IDisposable
    {
        private readonly Process process;

        public Silo(Race race, int port, Silo? seed)
        {
            Address = $"127.0.0.1:{port}";
            string[] join = seed is null ? [] : ["--join", seed.Address];
            process = Start(
                "dotnet",
                [
                    Path.Join(AppContext.BaseDirectory, "vengine.dll"),
                    "worker",
                    "--listen",
                    Address,
                    "--data",
                    race[""],
                    "--threads",
                    "1",
                    .. join,
                ]
            );
            _ = process.StandardOutput.ReadLine()
                ?? throw new InvalidOperationException($"No worker started on {Address}.");
        }

        public string Address { get; }

        public void Dispose()
        {
            process.Kill();
            process.WaitForExit();
            process.Dispose();
        }
    }
}
