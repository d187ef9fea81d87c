namespace VectorEngine.Columnar;

/// <summary>One thread's block-sized buffers. After the first block, <see cref="Reset"/> makes them free of allocation.</summary>
internal sealed class Scratch(int rows) : IDisposable
{
    private readonly List<Lease<double>> doubles = [];
    private readonly List<Lease<int>> integers = [];
    private readonly List<Scratch> lasting = [];
    private int doublesInUse, integersInUse;
    private Lease<double>? ones, workspace;

    /// <summary>Whether the current block is the last that its summary will be given.</summary>
    public bool EndsPart { get; set; }

    public Memory<double> Doubles(int count) => Next(doubles, ref doublesInUse)[..count];

    public Memory<int> Integers(int count) => Next(integers, ref integersInUse)[..count];

    public ReadOnlyMemory<double> Ones(int count)
    {
        if (ones is null)
        {
            ones = ColumnPool.Shared.Rent<double>(rows);
            ones.Span.Fill(1);
        }

        return ones.Memory[..count];
    }

    /// <summary>A kernel's own buffer, which has one length for the life of this scratch.</summary>
    public Span<double> Workspace(int length) => length == 0 ? [] : (workspace ??= ColumnPool.Shared.Rent<double>(length)).Span;

    /// <summary>More scratch, which outlasts a <see cref="Reset"/> of this one and is disposed with it.</summary>
    public Scratch Lasting(int length)
    {
        lasting.Add(new Scratch(length));
        return lasting[^1];
    }

    /// <summary>Takes back every buffer handed out so far.</summary>
    public void Reset() => doublesInUse = integersInUse = 0;

    public void Dispose()
    {
        doubles.ForEach(lease => lease.Dispose());
        integers.ForEach(lease => lease.Dispose());
        lasting.ForEach(scratch => scratch.Dispose());
        ones?.Dispose();
        workspace?.Dispose();
    }

    private Memory<T> Next<T>(List<Lease<T>> leases, ref int inUse)
        where T : unmanaged
    {
        if (inUse == leases.Count)
        {
            leases.Add(ColumnPool.Shared.Rent<T>(rows));
        }

        return leases[inUse++].Memory;
    }
}
