namespace VectorEngine.Columnar.Memory;

/// <summary>
/// Lends 64-byte-aligned memory. It comes from pinned managed arrays, so a forgotten Dispose only costs the reuse, and
/// a stale span can never reach freed memory.
/// </summary>
/// <remarks>
/// What comes back waits for the next job. New memory evicts as much that is idle, so the pool holds little more than
/// was ever in use at once, and what stays idle for a few seconds goes back to the system.
/// </remarks>
internal class ColumnPool : ILender
{
    private const int Alignment = 64,
        Stagger = 1 << 16;

    // New memory evicts none of this much, so the stages of a job, which want other sizes, do not evict each other's.
    private const long SpareBytes = 32L << 20;

    // This much is kept for good, so a process with small jobs never starts a timer.
    private const long RestingBytes = 4L << 20;

    // Touching a gigabyte afresh takes some tenths of a second, which is little beside a pause this long.
    private const int IdleMilliseconds = 2000;

    // The collector cannot take idle arrays when the host needs room, so they get only an eighth of the heap's limit.
    private readonly long mostIdleBytes = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 8;
    private readonly IdleArrays idle = new();
    private long evictedAhead,
        evictedBytes;
    private int staggered,
        evictedAtCollection;
    private bool sweepIsDue;

    /// <summary>The pool that all columns and scratch come from.</summary>
    public static ColumnPool Shared => ExecutionSettings.Current.Pool;

    public long IdleBytes
    {
        get
        {
            lock (idle)
            {
                return idle.Bytes;
            }
        }
    }

    /// <summary>Bytes that were evicted, and that the collector still counts as in use.</summary>
    public long UncollectedBytes
    {
        get
        {
            lock (idle)
            {
                return evictedAtCollection == GC.CollectionCount(GC.MaxGeneration) ? evictedBytes : 0;
            }
        }
    }

    /// <summary>Rents memory whose contents are undefined.</summary>
    public unsafe Lease<T> Rent<T>(int length)
        where T : unmanaged
    {
        int slack = (long)length * sizeof(T) >= 8 * Stagger ? Stagger : 0,
            capacity = SizeClass(length) + ((Alignment + slack) / sizeof(T));
        T[] array = (T[]?)Take(typeof(T[]), capacity) ?? Fresh<T>(capacity);
        nuint address = (nuint)Unsafe.AsPointer(ref MemoryMarshal.GetArrayDataReference(array));

        // Long columns start at different places in the cache, or a block of their rows would crowd into a few of its
        // sets.
        nuint place = slack == 0 ? 0 : (nuint)(uint)Interlocked.Increment(ref staggered) * (4096 + (9 * Alignment));
        int offset = (int)((place - address) % (nuint)Math.Max(slack, Alignment)) / sizeof(T);
        return new Lease<T>(this, array, MemoryMarshal.CreateFromPinnedArray(array, offset, length));
    }

    public virtual void Return(Array array)
    {
        lock (idle)
        {
            idle.Add(array, Environment.TickCount64);
            while (idle.Bytes > mostIdleBytes)
            {
                EvictOldest();
            }

            ScheduleSweep();
        }
    }

    /// <summary>Evicts what has been idle for long at this value of <see cref="Environment.TickCount64"/>.</summary>
    public void Sweep(long now)
    {
        // One array at a time, so that a job which starts meanwhile does not wait for all of them.
        while (true)
        {
            lock (idle)
            {
                if (idle.Bytes <= RestingBytes || now - idle.OldestTime < IdleMilliseconds)
                {
                    return;
                }

                EvictOldest();
            }
        }
    }

    protected virtual Array? Take(Type type, int capacity)
    {
        lock (idle)
        {
            return idle.Take(type, capacity);
        }
    }

    private T[] Fresh<T>(int capacity)
        where T : unmanaged
    {
        MakeRoom((long)capacity * Unsafe.SizeOf<T>());
        return HugePages.Allocate<T>(capacity);
    }

    private void MakeRoom(long bytes)
    {
        lock (idle)
        {
            // One large eviction makes room for many small arrays.
            while (evictedAhead < bytes && idle.Bytes > SpareBytes)
            {
                evictedAhead += EvictOldest();
            }

            evictedAhead = Math.Max(0, evictedAhead - bytes);
        }
    }

    private long EvictOldest()
    {
        Array array = idle.TakeOldest();
        long bytes = Pages.BytesOf(array);
        HugePages.Discard(array);
        (evictedBytes, evictedAtCollection) = (UncollectedBytes + bytes, GC.CollectionCount(GC.MaxGeneration));
        return bytes;
    }

    private void ScheduleSweep()
    {
        if (!sweepIsDue && idle.Bytes > RestingBytes)
        {
            sweepIsDue = true;

            // Unsafe, so that the wait keeps nothing of the caller's context alive.
            Task.Delay(IdleMilliseconds / 2).ConfigureAwait(false).GetAwaiter().UnsafeOnCompleted(SweepAndReschedule);
        }
    }

    private void SweepAndReschedule()
    {
        Sweep(Environment.TickCount64);

        // Without advice only a collection returns memory. It pauses the host, so it must free most of the heap.
        if (!Pages.TakeAdvice && UncollectedBytes > Math.Max(SpareBytes, GC.GetTotalMemory(false) / 2))
        {
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        }

        lock (idle)
        {
            sweepIsDue = false;
            ScheduleSweep();
        }
    }

    /// <summary>Rounds up by at most an eighth, so that like sizes share arrays.</summary>
    private static int SizeClass(int length)
    {
        int step = Math.Max(64, 1 << Math.Max(0, BitOperations.Log2((uint)length) - 3));
        return checked((length + step - 1) / step * step);
    }
}
