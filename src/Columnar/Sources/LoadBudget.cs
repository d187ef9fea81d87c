namespace VectorEngine.Columnar;

/// <summary>Decides which of one load's segments stay in memory: by the caller's budget, or else by the shared account.</summary>
internal sealed class LoadBudget : IDisposable
{
    // A table this small always stays in memory, since a temporary file would cost more than it saves.
    private const long TrivialBytes = 1 << 20;

    // Below this, a reader's usual buffers (up to 128 MB for Parquet) are too much of what there is.
    private const long AmpleBytes = 1L << 30;

    private readonly MemoryAccount? account;
    private readonly IDisposable? openSegments;
    private readonly long room;
    private long bytes;

    public LoadBudget(long? budget, int columns)
    {
        long rowBytes = (long)sizeof(double) * Math.Max(1, columns);
        if (budget is long own)
        {
            (SegmentRows, ForReaders) = (RowsFor(own, rowBytes), own);
            room = own - (SegmentRows * rowBytes);
            return;
        }

        // Plans on half of what is left, as other loads may start. A late one still gets segments that read well.
        account = ExecutionSettings.Current.Account;
        (long capacity, long left) = account.Balance;
        long planned = Math.Max(1, Math.Max(left / 2, capacity / 16));
        SegmentRows = RowsFor(planned, rowBytes);
        if (left < AmpleBytes)
        {
            ForReaders = planned;
            openSegments = account.Draw(SegmentRows * rowBytes, overdraw: true);
        }
    }

    /// <summary>The length of a full segment.</summary>
    public int SegmentRows { get; }

    /// <summary>The budget to tell readers of, so that they keep their buffers small; null if memory is ample.</summary>
    public long? ForReaders { get; }

    /// <summary>Whether the segment may stay in memory, in which case it is counted.</summary>
    public bool Admits(Segment segment)
    {
        if (account is null)
        {
            return (bytes += segment.Bytes) <= room;
        }

        // A copy on disk would free nothing of the caller's memory, or of another table's.
        if (segment.Bytes == 0 || segment.IsCallers || segment.IsCharged)
        {
            return true;
        }

        bytes += segment.Bytes;
        return segment.TryCharge(account, overdraw: bytes <= TrivialBytes);
    }

    public void Dispose() => openSegments?.Dispose();

    /// <summary>Long segments read fastest, but each column has one open, and together those get an eighth of the budget.</summary>
    private static int RowsFor(long budget, long rowBytes) =>
        1 << (int)Math.Clamp(long.Log2(Math.Max(1, budget / 8 / rowBytes)), 9, 19);
}
