namespace VectorEngine.Columnar.Memory;

/// <summary>
/// How much more this process can hold: the least that its heap, its container and the machine allow.
/// </summary>
internal static class FreeMemory
{
    // cgroup v1 spells "no limit" as a number near the largest long.
    private const long NoLimit = 1L << 60;

    private static readonly Controller Version1 = new(
        "sys/fs/cgroup/memory",
        "memory.limit_in_bytes",
        "memory.usage_in_bytes",
        "total_"
    );

    private static readonly Controller Version2 = new("sys/fs/cgroup", "memory.max", "memory.current", "");

    /// <summary>The free bytes, among which are those that the pool would give up.</summary>
    public static long Measure(ColumnPool pool)
    {
        long inHeap = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes - GC.GetTotalMemory(false) + pool.UncollectedBytes;
        long inSystem = (OperatingSystem.IsLinux() ? OnLinux("/") : null) ?? AsTheCollectorSees();
        return Math.Max(0, Math.Min(inHeap, inSystem) + pool.IdleBytes);
    }

    /// <summary>
    /// What the machine and each enclosing cgroup have left; null if the files under the root do not say.
    /// </summary>
    public static long? OnLinux(string root)
    {
        if (Number(Lines(root, "proc/meminfo"), "MemAvailable:") is not long kilobytes)
        {
            return null;
        }

        long free = kilobytes * 1024;
        foreach (string line in Lines(root, "proc/self/cgroup"))
        {
            if (
                line.Split(':', 3) is [_, string controllers, string group]
                && (controllers.Length == 0 || controllers.Contains("memory", StringComparison.Ordinal))
            )
            {
                free = Math.Min(free, InGroups(root, controllers.Length == 0 ? Version2 : Version1, group));
            }
        }

        return free;
    }

    /// <summary>A limit may be on any ancestor, and a container may see its own group as the top one.</summary>
    private static long InGroups(string root, Controller controller, string innermost)
    {
        long free = long.MaxValue;
        for (string? group = innermost; group is not null; group = Path.GetDirectoryName(group))
        {
            string folder = Path.Join(root, controller.Mount, group);
            if (Number(Lines(folder, controller.Limit)) is long limit and < NoLimit)
            {
                // Cached files, the spill file among them, count as used but give way.
                string[] statistics = Lines(folder, "memory.stat");
                long cached =
                    (Number(statistics, controller.Prefix + "inactive_file ") ?? 0)
                    + (Number(statistics, controller.Prefix + "active_file ") ?? 0);
                long used = Number(Lines(folder, controller.Usage)) ?? 0;
                free = Math.Min(free, limit - Math.Max(0, used - cached));
            }
        }

        return free;
    }

    private static long AsTheCollectorSees()
    {
        // The load is as of the last collection, and zero before the first.
        GC.Collect(0);
        GCMemoryInfo memory = GC.GetGCMemoryInfo();
        return memory.HighMemoryLoadThresholdBytes - memory.MemoryLoadBytes;
    }

    /// <summary>The number after the label, on the first line that starts with it.</summary>
    private static long? Number(string[] lines, string label = "")
    {
        string? line = Array.Find(lines, line => line.StartsWith(label, StringComparison.Ordinal));
        string? word = line?[label.Length..].Trim().Split(' ')[0];
        return long.TryParse(word, NumberStyles.None, CultureInfo.InvariantCulture, out long number) ? number : null;
    }

    private static string[] Lines(string folder, string name)
    {
        string path = Path.Join(folder, name);
        try
        {
            return File.Exists(path) ? File.ReadAllLines(path) : [];
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return [];
        }
    }

    private sealed record Controller(string Mount, string Limit, string Usage, string Prefix);
}
