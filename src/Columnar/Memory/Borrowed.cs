namespace VectorEngine.Columnar.Memory;

/// <summary>Lends a caller's span to other threads for the length of one call.</summary>
internal sealed unsafe class Borrowed<T> : MemoryManager<T>
    where T : unmanaged
{
    private T* first;
    private int length;

    public static TResult Use<TResult>(Span<T> span, Func<Memory<T>, TResult> use)
    {
        fixed (T* pinned = span)
        {
            using var borrowed = new Borrowed<T> { first = pinned, length = span.Length };
            return use(borrowed.Memory);
        }
    }

    public override Span<T> GetSpan() => new(first, length);

    public override MemoryHandle Pin(int elementIndex = 0) => new(first + elementIndex);

    public override void Unpin() { }

    protected override void Dispose(bool disposing) => length = 0;
}
