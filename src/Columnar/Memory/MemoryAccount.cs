namespace VectorEngine.Columnar.Memory;

/// <summary>
/// The default memory budget, which all loads draw on together. Its capacity is a share of what would be free without
/// their columns, measured again as they grow, so it follows what the host and other processes take meanwhile.
/// </summary>
/// <param name="measureFree">Gives the bytes that are free now.</param>
internal sealed class MemoryAccount(Func<long> measureFree)
{
    // The rest is for readers' buffers, the fit's matrices, garbage and the host's own work.
    private const double ShareForColumns = 0.6;

    // A measurement reads a few small files. It holds for this long, and until this part of the capacity is drawn.
    private const int FreshMilliseconds = 250,
        Steps = 32;

    private readonly Lock gate = new();
    private long capacity,
        drawn,
        drawnSinceMeasured,
        staleAt = long.MinValue;

    /// <summary>One whose capacity is given, whatever is free.</summary>
    public static MemoryAccount Fixed(long capacity)
    {
        MemoryAccount? account = null;
        return account = new(() => (long)(capacity / ShareForColumns) - account!.drawn);
    }

    public long Drawn => Volatile.Read(ref drawn);

    /// <summary>The bytes that all loads together may hold, and how many of them are left.</summary>
    public (long Capacity, long Left) Balance
    {
        get
        {
            lock (gate)
            {
                Refresh();
                return (capacity, capacity - drawn);
            }
        }
    }

    /// <summary>Draws bytes until the result is disposed. Null if too few are left, unless it may overdraw.</summary>
    public IDisposable? Draw(long bytes, bool overdraw = false)
    {
        lock (gate)
        {
            Refresh();
            if (!overdraw && drawn + bytes > capacity)
            {
                return null;
            }

            drawn += bytes;
            drawnSinceMeasured += bytes;
            return new Charge(this, bytes);
        }
    }

    private void Repay(long bytes)
    {
        lock (gate)
        {
            drawn -= bytes;
        }
    }

    private void Refresh()
    {
        if (Environment.TickCount64 >= staleAt || drawnSinceMeasured > capacity / Steps)
        {
            capacity = (long)(ShareForColumns * (measureFree() + drawn));
            (drawnSinceMeasured, staleAt) = (0, Environment.TickCount64 + FreshMilliseconds);
        }
    }

    /// <summary>
    /// A table that is never disposed repays when it is collected, which is when its memory is freed.
    /// </summary>
    private sealed class Charge(MemoryAccount account, long bytes) : IDisposable
    {
        private long owed = bytes;

        ~Charge() => account.Repay(owed);

        public void Dispose()
        {
            account.Repay(Interlocked.Exchange(ref owed, 0));
            GC.SuppressFinalize(this);
        }
    }
}
