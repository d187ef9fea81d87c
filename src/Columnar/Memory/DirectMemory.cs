namespace VectorEngine.Columnar.Memory;

/// <summary>
/// Part of an array, as memory whose span is made without a look at the array's header. The runtime starts large arrays
/// at round addresses, so their headers share one cache set, and with many columns every look is a miss.
/// </summary>
internal sealed class DirectMemory(double[]? array, int offset, int length) : MemoryManager<double>
{
    public static ReadOnlyMemory<double> Of(ReadOnlyMemory<double> values) =>
        values.Length >= 4096 && MemoryMarshal.TryGetArray(values, out ArraySegment<double> part)
            ? new DirectMemory(part.Array, part.Offset, part.Count).Memory
            : values;

    // The test for null spares the JIT's own, which would read the header.
    [MethodImpl(Compile.Hot)]
    public override Span<double> GetSpan() =>
        array is { } values
            ? MemoryMarshal.CreateSpan(ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(values), offset), length)
            : default;

    public override MemoryHandle Pin(int elementIndex = 0) => array.AsMemory(offset + elementIndex).Pin();

    public override void Unpin() { }

    protected override void Dispose(bool disposing) { }
}
