namespace VectorEngine.Cluster;

/// <summary>How a worker runs.</summary>
public sealed record WorkerOptions
{
    /// <summary>
    /// Its address, as HOST:PORT. It uses the next port too. Any but a loopback address needs <see cref="Tls"/>.
    /// </summary>
    public required string Listen { get; init; }

    /// <summary>The folder under which it may read and write.</summary>
    public required string Data { get; init; }

    /// <summary>
    /// The address of any running worker. With neither this nor <see cref="Membership"/>, it is the seed.
    /// </summary>
    public string? Join { get; init; }

    /// <summary>A connection string for the Redis server that keeps the list of workers.</summary>
    public string? Membership { get; init; }

    /// <summary>The most threads for all its jobs together; null for one for each processor.</summary>
    public int? Threads { get; init; }

    /// <summary>The most bytes of columns that all its jobs keep in memory. The rest goes to temporary files.</summary>
    public long? MemoryBudget { get; init; }

    /// <summary>Makes it admit only clients and workers with a certificate from the same authority.</summary>
    public TlsFiles? Tls { get; init; }

    internal string Build
    {
        get => field ?? KnownTypes.Build;
        init;
    }
}
