namespace VectorEngine.Columnar;

/// <summary>How a piece of work may run.</summary>
/// <param name="Threads">The most threads to use, the caller's included.</param>
/// <param name="Cancellation">Checked between parts of the work.</param>
internal sealed record Execution(int Threads, CancellationToken Cancellation = default)
{
    /// <summary>Overrides the rows in a block. Tests make it tiny, to reach every boundary.</summary>
    public static int? ForcedBlockRows { get; set; }

    public static Execution Of(int? threads, CancellationToken cancellation = default) =>
        threads is < 1 or > 1024
            ? throw new InputException($"The number of threads must be from 1 to 1024, not {Show.Number(threads.Value)}.")
            : new(threads ?? Environment.ProcessorCount, cancellation);
}
