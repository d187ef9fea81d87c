namespace VectorEngine.Columnar.Memory;

/// <summary>What a lease gives its array back to.</summary>
internal interface ILender
{
    void Return(Array array);
}

/// <summary>Owns rented memory until it is disposed.</summary>
internal sealed class Lease<T>(ILender lender, T[] array, Memory<T> memory) : IDisposable
    where T : unmanaged
{
    private T[]? array = array;

    public Memory<T> Memory => array is null ? throw new ObjectDisposedException(nameof(Lease<>)) : memory;

    public Span<T> Span => Memory.Span;

    /// <summary>A lease of part of the memory, from a lender that keeps this one meanwhile.</summary>
    public Lease<T> Sublet(ILender holder, int start, int length) => new(holder, array!, Memory.Slice(start, length));

    public void Dispose()
    {
        if (Interlocked.Exchange(ref array, null) is { } returned)
        {
            lender.Return(returned);
        }
    }
}
