using System.Runtime.InteropServices;

namespace VectorEngine.Tests;

public class ColumnPoolTests
{
    private const int MB = 1 << 20;

    [Fact]
    public void Jobs_of_mixed_sizes_leave_little_more_than_the_largest()
    {
        (var pool, var random) = (new ColumnPool(), new Random(1));
        long largest = 0;
        for (int job = 0; job < 40; job++)
        {
            int bytes = random.Next(MB, 8 * MB);
            Run(pool, 12, bytes);
            largest = Math.Max(largest, 12L * bytes);
            Assert.InRange(pool.IdleBytes, bytes, (largest * 5 / 4) + (32 * MB));
        }
    }

    [Fact]
    public void A_repeated_job_gets_the_same_memory_whatever_came_before()
    {
        var pool = new ColumnPool();
        Run(pool, 30, 3 * MB);
        HashSet<byte[]> first = Run(pool, 20, 5 * MB);
        Assert.True(first.SetEquals(Run(pool, 20, 5 * MB)));
    }

    [Fact]
    public void Idle_memory_is_given_up_and_its_neighbours_are_untouched()
    {
        var pool = new ColumnPool();
        Lease<byte>[] leases = [.. Enumerable.Range(0, 200).Select(i => pool.Rent<byte>(100_000 + (i * 4099)))];
        Array.ForEach(leases, lease => lease.Span.Fill(7));
        for (int i = 0; i < leases.Length; i += 2)
        {
            leases[i].Dispose();
        }

        pool.Sweep(Environment.TickCount64 + 60_000);
        Assert.InRange(pool.IdleBytes, 0, 4 * MB);
        GC.Collect();
        Assert.All(leases.Where((_, i) => i % 2 == 1), lease => Assert.False(lease.Span.ContainsAnyExcept((byte)7)));
    }

    [Fact]
    public void Settings_reach_the_helpers_of_a_job_and_no_other_work()
    {
        int? elsewhere = 0,
            helper = null;
        var other = new Thread(() => elsewhere = Execution.ForcedBlockRows);
        using Swap blocks = Swap.BlockRows(5);
        using var both = new Barrier(2);
        Workers.Run(2, worker =>
        {
            if (worker == 1)
            {
                helper = Execution.ForcedBlockRows;
            }

            both.SignalAndWait();
        });
        other.UnsafeStart();
        other.Join();
        Assert.Equal((5, null), (helper, elsewhere));
    }

    /// <summary>Rents columns all at once and returns them, and gives the arrays that they lay in.</summary>
    private static HashSet<byte[]> Run(ColumnPool pool, int columns, int bytes)
    {
        Lease<byte>[] leases = [.. Enumerable.Range(0, columns).Select(_ => pool.Rent<byte>(bytes))];
        HashSet<byte[]> arrays = [];
        foreach (Lease<byte> lease in leases)
        {
            Assert.True(MemoryMarshal.TryGetArray<byte>(lease.Memory, out ArraySegment<byte> part));
            arrays.Add(part.Array);
            lease.Dispose();
        }

        return arrays;
    }
}
