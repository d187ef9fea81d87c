namespace VectorEngine.Columnar.Memory;

/// <summary>
/// One thread's block-sized buffers. After the first block, <see cref="Reset"/> makes them free of allocation.
/// </summary>
internal sealed class Scratch(int rows) : IDisposable
{
    /// <summary>The rows in a block of a loop that reads a few columns, whose buffers then stay in the cache.</summary>
    public const int BlockRows = 2048;

    // On small data a visit to the pool is dear, so each lease holds several buffers.
    private const int Several = 4;

    private static readonly ReadOnlyMemory<double> SharedOnes = Filled(new ColumnPool().Rent<double>(BlockRows));

    private readonly List<Lease<double>> doubles = [];
    private List<Lease<int>>? integers;
    private List<Scratch>? lasting;
    private ReadOnlyMemory<double>[] views = [];
    private ReadOnlyMemory<double>[] lists = [];
    private int doublesInUse,
        listedInUse,
        integersInUse;
    private Lease<double>? ones,
        workspace;

    /// <summary>Whether the current block is the last that its summary will be given.</summary>
    public bool EndsPart { get; set; }

    /// <summary>The blocks of some rows, in order on this thread, each with scratch that is all its own.</summary>
    public static IEnumerable<(long Start, int Count, Scratch Scratch)> Blocks(
        long rows,
        CancellationToken cancellation = default
    )
    {
        using var scratch = new Scratch(BlockRows);
        for (long start = 0; start < rows; start += BlockRows)
        {
            cancellation.ThrowIfCancellationRequested();
            scratch.Reset();
            yield return (start, (int)Math.Min(BlockRows, rows - start), scratch);
        }
    }

    public Memory<double> Doubles(int count) => Next(doubles, doublesInUse++)[..count];

    public Memory<int> Integers(int count) => Next(integers ??= [], integersInUse++)[..count];

    /// <summary>Room to list some blocks. Every call gives the same room.</summary>
    public Span<ReadOnlyMemory<double>> Views(int count) =>
        (views = views.Length < count ? new ReadOnlyMemory<double>[count] : views).AsSpan(0, count);

    /// <summary>Room to list some blocks that is the caller's own until <see cref="Reset"/>.</summary>
    public Span<ReadOnlyMemory<double>> List(int count)
    {
        listedInUse += count;
        lists = lists.Length < listedInUse ? new ReadOnlyMemory<double>[2 * listedInUse] : lists;
        return lists.AsSpan(listedInUse - count, count);
    }

    public ReadOnlyMemory<double> Ones(int count)
    {
        if (count > SharedOnes.Length && ones is null)
        {
            Filled(ones = ColumnPool.Shared.Rent<double>(rows));
        }

        return (ones is null ? SharedOnes : ones.Memory)[..count];
    }

    /// <summary>A kernel's own buffer, which has one length for the life of this scratch.</summary>
    public Span<double> Workspace(int length) =>
        length == 0 ? [] : (workspace ??= ColumnPool.Shared.Rent<double>(length)).Span;

    /// <summary>More scratch, which outlasts a <see cref="Reset"/> of this one and is disposed with it.</summary>
    public Scratch Lasting(int length)
    {
        (lasting ??= []).Add(new Scratch(length));
        return lasting[^1];
    }

    /// <summary>Takes back every buffer handed out so far.</summary>
    public void Reset() => doublesInUse = integersInUse = listedInUse = 0;

    public void Dispose()
    {
        doubles.ForEach(lease => lease.Dispose());
        integers?.ForEach(lease => lease.Dispose());
        lasting?.ForEach(scratch => scratch.Dispose());
        ones?.Dispose();
        workspace?.Dispose();
    }

    private static Memory<double> Filled(Lease<double> lease)
    {
        lease.Span.Fill(1);
        return lease.Memory;
    }

    private Memory<T> Next<T>(List<Lease<T>> leases, int number)
        where T : unmanaged
    {
        // Whole cache lines, and two more so that buffers do not share their sets.
        int room = ((rows + 15) & ~15) + 16;
        if (number == Several * leases.Count)
        {
            leases.Add(ColumnPool.Shared.Rent<T>(checked(Several * room)));
        }

        return leases[number / Several].Memory.Slice(number % Several * room, rows);
    }
}
