using System.IO.Compression;

namespace VectorEngine.Formats.Streams;

/// <summary>
/// Decompresses gzip, and fails if it is cut short, which <see cref="GZipStream"/> lets pass. A member with known
/// contents is appended to the input; it comes out intact only if what went before ended where it should. Tapes and
/// block devices pad a file with zeros, and at those the decompressor stops after a whole member.
/// </summary>
internal sealed class WholeGzipStream(ZeroWatchingStream input, string name)
    : HoldingStream(new GZipStream(new JoinedStream(default, input, Member()), CompressionMode.Decompress))
{
    private readonly ZeroWatchingStream watched = input;

    private static ReadOnlySpan<byte> Marker => "\0the gzip stream was whole\0"u8;

    public override int Read(Span<byte> buffer)
    {
        try
        {
            return base.Read(buffer);
        }
        catch (InvalidDataException)
        {
            throw Damaged();
        }
    }

    protected override int Release(ReadOnlySpan<byte> bytes, bool areLast) =>
        !areLast || bytes.EndsWith(Marker) ? bytes.Length - Marker.Length
        : watched.StoppedInPadding() ? bytes.Length
        : throw Damaged();

    private InputException Damaged() => new($"{name} is cut short or damaged: its gzip data does not end properly.");

    private static byte[] Member()
    {
        var member = new MemoryStream();
        using (var gzip = new GZipStream(member, CompressionLevel.Fastest))
        {
            gzip.Write(Marker);
        }

        return member.ToArray();
    }
}
