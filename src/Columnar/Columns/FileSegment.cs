namespace VectorEngine.Columnar.Columns;

/// <summary>Values in a spill file, which stays open while any of them is held.</summary>
internal sealed class FileSegment<T>(SpillFile file, long position, int length, T? missing, Shared owner)
    : Segment<T>(length, missing, owner)
    where T : unmanaged, INumber<T>
{
    public override long Bytes => 0;

    public override Segment Spill(SpillFile file) => View(0, Length);

    protected override Segment Slice(int offset, int count, Segment whole) =>
        new FileSegment<T>(file, position + ((long)offset * Unsafe.SizeOf<T>()), count, Missing, whole);

    protected override ReadOnlySpan<T> Values(int offset, Span<T> buffer)
    {
        file.Read(position + ((long)offset * Unsafe.SizeOf<T>()), MemoryMarshal.AsBytes(buffer));
        return buffer;
    }
}
