using System.IO.Compression;

namespace VectorEngine.Formats;

/// <summary>
/// Decompresses gzip, and fails if it is cut short, which <see cref="GZipStream"/> lets pass. A member with known contents
/// is appended to the input; it comes out intact only if what went before ended where it should.
/// </summary>
internal sealed class WholeGzipStream(Stream compressed, string name) : ForwardStream
{
    private readonly GZipStream inner = new(new JoinedStream(default, compressed, Member()), CompressionMode.Decompress);
    private readonly byte[] held = new byte[1 << 16];
    private int start, end;

    private static ReadOnlySpan<byte> Marker => "\0the gzip stream was whole\0"u8;

    public override int Read(Span<byte> buffer)
    {
        if (end - start <= Marker.Length)
        {
            held.AsSpan(start..end).CopyTo(held);
            (start, end) = (0, end - start);
            try
            {
                end += inner.ReadAtLeast(held.AsSpan(end), held.Length - end, throwOnEndOfStream: false);
            }
            catch (InvalidDataException)
            {
                end = 0;
            }

            if (end < held.Length && !held.AsSpan(0, end).EndsWith(Marker))
            {
                throw new InputException($"{name} is cut short or damaged: its gzip data does not end properly.");
            }
        }

        int count = Math.Min(buffer.Length, end - start - Marker.Length);
        held.AsSpan(start, count).CopyTo(buffer);
        start += count;
        return count;
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            inner.Dispose();
        }

        base.Dispose(disposing);
    }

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
