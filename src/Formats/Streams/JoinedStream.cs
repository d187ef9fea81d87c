namespace VectorEngine.Formats.Streams;

/// <summary>Some bytes, then a stream, then some more.</summary>
internal sealed class JoinedStream(
    ReadOnlyMemory<byte> before,
    Stream middle,
    ReadOnlyMemory<byte> after,
    bool ownsMiddle = true
) : ForwardStream(middle, ownsMiddle)
{
    public override int Read(Span<byte> buffer) =>
        !before.IsEmpty ? Take(ref before, buffer)
        : Inner.Read(buffer) is > 0 and int read ? read
        : Take(ref after, buffer);

    private static int Take(ref ReadOnlyMemory<byte> bytes, Span<byte> buffer)
    {
        int count = Math.Min(bytes.Length, buffer.Length);
        bytes.Span[..count].CopyTo(buffer);
        bytes = bytes[count..];
        return count;
    }
}
