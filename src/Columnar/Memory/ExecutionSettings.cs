namespace VectorEngine.Columnar.Memory;

/// <summary>
/// What work takes from its context rather than from its arguments. The settings follow the flow of control, onto the
/// threads of <see cref="Workers"/> and of a pipeline too, so a change reaches no other work in the process.
/// </summary>
/// <param name="Account">Decides what stays in memory where the caller gave no budget.</param>
internal sealed record ExecutionSettings(ColumnPool Pool, MemoryAccount Account)
{
    private static readonly AsyncLocal<ExecutionSettings?> Ambient = new();
    private static readonly ExecutionSettings OfProcess = Defaults();

    public static ExecutionSettings Current => Ambient.Value ?? OfProcess;

    /// <summary>Overrides the rows in a block. Tests make it tiny, to reach every boundary.</summary>
    public int? BlockRows { get; init; }

    /// <summary>Overrides the bytes in a chunk of text, to the same end.</summary>
    public int? ChunkBytes { get; init; }

    /// <summary>Makes these the current settings until the scope is disposed.</summary>
    public Scope Enter()
    {
        var scope = new Scope(Ambient.Value);
        Ambient.Value = ReferenceEquals(this, OfProcess) ? null : this;
        return scope;
    }

    private static ExecutionSettings Defaults()
    {
        var pool = new ColumnPool();
        return new(pool, new MemoryAccount(() => FreeMemory.Measure(pool)));
    }

    internal readonly struct Scope(ExecutionSettings? outer) : IDisposable
    {
        public void Dispose() => Ambient.Value = outer;
    }
}
