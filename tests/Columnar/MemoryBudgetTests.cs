using System.Runtime.CompilerServices;

namespace VectorEngine.Tests;

public class MemoryBudgetTests
{
    private const long MB = 1 << 20;

    [Fact]
    public void Loads_share_one_budget_and_get_it_back_with_the_memory()
    {
        MemoryAccount account = OfMachineWith(20 * MB);
        using Swap leaks = Swap.NoLeaks(),
            swap = Swap.Account(account);
        using Table first = Load(5 * MB),
            second = Load(5 * MB);
        Assert.Equal(5 * MB, InMemory(first));
        Assert.InRange(InMemory(second), MB, 4 * MB);
        Assert.True(first["x"].Values().AsSpan().SequenceEqual(second["x"].Values()));

        first.Dispose();
        second.Dispose();
        Assert.Equal(0, account.Drawn);
    }

    [Fact]
    public void With_nothing_free_only_a_small_table_stays_in_memory_and_the_callers_rows_are_not_spilled()
    {
        using var large = new Table(("x", Column.Wrap(new double[MB])));
        using Swap account = Swap.Account(new MemoryAccount(() => 0));
        using Table small = Load(MB / 2),
            spilled = Load(8 * MB),
            shared = DataSource.From(large).ToTable();
        Assert.Equal((MB / 2, 8 * MB), (InMemory(small), InMemory(shared)));
        Assert.InRange(InMemory(spilled), 0, MB);
    }

    [Fact]
    public void A_table_that_is_never_disposed_gives_its_budget_back_when_it_is_collected()
    {
        [MethodImpl(MethodImplOptions.NoInlining)]
        static void Forget() => Load(4 * MB);

        var account = new MemoryAccount(() => 100 * MB);
        using Swap swap = Swap.Account(account);
        Forget();
        GC.Collect();
        GC.WaitForPendingFinalizers();
        Assert.Equal(0, account.Drawn);
    }

    [Fact]
    public void The_budget_shrinks_when_others_take_memory()
    {
        long free = 100 * MB;
        var account = new MemoryAccount(() => free);
        using IDisposable first = account.Draw(10 * MB);
        free = 5 * MB;
        Assert.NotNull(first);
        Assert.Null(account.Draw(MB));
    }

    [Theory]
    [InlineData("0::/", "", "max", 4096000)]
    [InlineData("0::/", "", "1000", 600)]
    [InlineData("0::/pod/box", "pod/box", "1000", 600)]
    [InlineData("0::/pod/box", "pod", "1000", 600)]
    [InlineData("0::/", "", "9000000", 4096000)]
    [InlineData("4:memory:/docker/unseen\n0::/", "memory", "1000", 600)]
    [InlineData("4:cpu,memory:/job", "memory/job", "1000", 600)]
    [InlineData("4:memory:/job", "memory/job", "9223372036854771712", 4096000)]
    public void Free_memory_is_the_least_of_the_machine_and_each_cgroup(
        string groups,
        string at,
        string limit,
        long free
    )
    {
        using var root = new Folder();
        void Write(string name, string text)
        {
            Directory.CreateDirectory(Path.GetDirectoryName(root[name]));
            File.WriteAllText(root[name], text + "\n");
        }

        Assert.Null(FreeMemory.OnLinux(root[""]));
        (string folder, bool old) = (Path.Join("sys/fs/cgroup", at), at.StartsWith("memory", StringComparison.Ordinal));
        string prefix = old ? "total_" : "";
        Write("proc/meminfo", "MemTotal:  9000 kB\nMemFree:  10 kB\nMemAvailable:    4000 kB");
        Write("proc/self/cgroup", groups);
        Write(folder + (old ? "/memory.limit_in_bytes" : "/memory.max"), limit);
        Write(folder + (old ? "/memory.usage_in_bytes" : "/memory.current"), "700");
        Write(folder + "/memory.stat", $"anon 400\n{prefix}inactive_file 200\n{prefix}active_file 100");
        Assert.Equal(free, FreeMemory.OnLinux(root[""]));
    }

    /// <summary>An account on a machine where nothing else takes memory.</summary>
    private static MemoryAccount OfMachineWith(long bytes)
    {
        MemoryAccount account = null;
        return account = new MemoryAccount(() => bytes - account.Drawn);
    }

    private static Table Load(long bytes) =>
        DataSources
            .FromRecords(Enumerable.Range(0, (int)(bytes / sizeof(double))).Select(i => new { x = i + 0.5 }))
            .ToTable();

    private static long InMemory(Table table) => table["x"].Segments.ToArray().Sum(segment => segment.Bytes);
}
