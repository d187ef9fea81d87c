namespace VectorEngine.Columnar.Sources;

/// <summary>
/// Decides which of one load's segments stay in memory: by the caller's budget, or else by the shared account.
/// </summary>
internal sealed class LoadBudget : IDisposable
{
    // A table this small always stays in memory, since a temporary file would cost more than it saves.
    private const long TrivialBytes = 1 << 20;

    // Below this, a reader's usual buffers (up to 128 MB for Parquet) are too much of what there is.
    private const long AmpleBytes = 1L << 30;

    // A reader's thread has three chunks under way, each a few megabytes as text and again as values.
    private const long BytesPerThread = 16L << 20;

    private readonly MemoryAccount? account;
    private readonly IDisposable? workingRoom;
    private readonly long room;
    private long bytes;

    public LoadBudget(ReadRequest request)
    {
        ForReaders = request;
        long rowBytes = (long)sizeof(double) * Math.Max(1, request.Columns.Count);
        if (request.MemoryBudget is long own)
        {
            SegmentRows = RowsFor(own, rowBytes);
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
            int threads = (int)Math.Clamp(planned / 2 / BytesPerThread, 1, request.Execution.Threads);
            ForReaders = request with
            {
                MemoryBudget = planned,
                Execution = request.Execution with { Threads = threads },
            };
            long working = (SegmentRows * rowBytes) + (threads * BytesPerThread);
            workingRoom = account.Draw(Math.Min(working, planned), overdraw: true);
        }
    }

    /// <summary>The length of a full segment.</summary>
    public int SegmentRows { get; }

    /// <summary>The request to read with. Where memory is short, it asks for small buffers and few threads.</summary>
    public ReadRequest ForReaders { get; }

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

    public void Dispose() => workingRoom?.Dispose();

    /// <summary>
    /// Long segments read fastest, but each column has one open, and together those get an eighth of the budget.
    /// </summary>
    private static int RowsFor(long budget, long rowBytes) =>
        1 << (int)Math.Clamp(long.Log2(Math.Max(1, budget / 8 / rowBytes)), 9, 19);
}
