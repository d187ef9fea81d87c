namespace VectorEngine.Columnar.Columns;

/// <summary>Values in memory: the pool's, which it owns, or someone else's, which it only views.</summary>
internal sealed class MemorySegment<T>(ReadOnlyMemory<T> values, T? missing = null, IDisposable? owner = null)
    : Segment<T>(values.Length, missing, owner)
    where T : unmanaged, INumber<T>
{
    public MemorySegment(Lease<T> lease, T? missing = null)
        : this(lease.Memory, missing, lease) { }

    public override long Bytes => (long)Length * Unsafe.SizeOf<T>();

    /// <summary>For filling a segment that was made from a lease.</summary>
    public Span<T> Writable => ((Lease<T>)Owner!).Span[..Length];

    public override bool TryView<TValue>(int offset, int count, out ReadOnlyMemory<TValue> view)
    {
        ReadOnlyMemory<T> slice = values.Slice(offset, count);
        view = typeof(TValue) == typeof(T) ? Unsafe.As<ReadOnlyMemory<T>, ReadOnlyMemory<TValue>>(ref slice) : default;
        return typeof(TValue) == typeof(T);
    }

    public override Segment Spill(SpillFile file)
    {
        long position = file.Append(MemoryMarshal.AsBytes(values.Span));
        file.Hold();
        return new FileSegment<T>(file, position, Length, Missing, file);
    }

    protected override Segment Slice(int offset, int count, Segment whole) =>
        new MemorySegment<T>(values.Slice(offset, count), Missing, whole);

    protected override ReadOnlySpan<T> Values(int offset, Span<T> buffer) => values.Span.Slice(offset, buffer.Length);
}
