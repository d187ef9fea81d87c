namespace VectorEngine.Columnar.Threading;

/// <summary>How a piece of work may run.</summary>
/// <param name="Threads">The most threads to use, the caller's included.</param>
internal sealed record Execution(int Threads, CancellationToken Cancellation = default)
{
    /// <inheritdoc cref="ExecutionSettings.BlockRows"/>
    public static int? ForcedBlockRows => ExecutionSettings.Current.BlockRows;

    public static Execution Of(int? threads, CancellationToken cancellation = default) =>
        threads is < 1 or > 1024
            ? throw new InputException(
                $"The number of threads must be from 1 to 1024, not {Show.Number(threads.Value)}."
            )
            : new(threads ?? Environment.ProcessorCount, cancellation);

    /// <summary>Calls the body once for each index, in no fixed order, and stops between them if cancelled.</summary>
    public void For(int count, Action<int> body) => Workers.For(count, Threads, index =>
        {
            Cancellation.ThrowIfCancellationRequested();
            body(index);
        });
}
