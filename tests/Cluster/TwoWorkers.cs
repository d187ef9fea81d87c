namespace VectorEngine.Tests;

/// <summary>A seed and a worker that joined it, over a folder of parts.</summary>
public sealed class TwoWorkers : IDisposable
{
    public TwoWorkers()
    {
        WriteParts(Folder["parts"]);
        Seed = new(Folder.Root);
        Other = new(Folder.Root, [.. Seed.Join, "--memory", "1MB"]);
        Cluster = new(Other.Address);
    }

    internal Folder Folder { get; } = new();

    internal WorkerRun Seed { get; }

    internal WorkerRun Other { get; }

    internal WorkerCluster Cluster { get; }

    /// <summary>The seam's rows, as uneven parts in three formats, under keys.</summary>
    internal static void WriteParts(string folder)
    {
        using Table table = SeamTests.Rows();
        foreach (
            (string name, int from, int to) in new[]
            {
                ("at=1/a.csv", 0, 57),
                ("at=1/b.parquet", 57, 57),
                ("at=1/c.parquet", 57, 201),
                ("at=2/a.csv.gz", 201, 290),
                ("at=2/b.arrow", 290, 400),
            }
        )
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.Combine(folder, name)));
            using Table part = table.Take(Enumerable.Range(from, to - from).Select(row => (long)row));
            DataFiles.Write(part, Path.Combine(folder, name));
        }
    }

    internal static string Bits(LogisticFit fit) => (fit with { Timing = null }).ToJson();

    public void Dispose()
    {
        Cluster.Dispose();
        Other.Dispose();
        Seed.Dispose();
        Folder.Dispose();
    }
}
