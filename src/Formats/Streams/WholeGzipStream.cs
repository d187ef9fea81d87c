using System.IO.Compression;

namespace VectorEngine.Formats;

/// <summary>
/// Decompresses gzip, and fails if it is cut short, which <see cref="GZipStream"/> lets pass. A member with known
/// contents is appended to the input; it comes out intact only if what went before ended where it should. Tapes and
/// block devices pad a file with zeros, and at those the decompressor stops after a whole member.
/// </summary>
internal sealed class WholeGzipStream : ForwardStream
{
    private readonly ZeroWatchingStream input;
    private readonly GZipStream inner;
    private readonly string name;
    private readonly byte[] held = new byte[1 << 16];
    private int start,
        end;
    private bool ended;

    public WholeGzipStream(Stream compressed, string name)
    {
        this.name = name;
        input = new ZeroWatchingStream(compressed);
        inner = new GZipStream(new JoinedStream(default, input, Member()), CompressionMode.Decompress);
    }

    private static ReadOnlySpan<byte> Marker => "\0the gzip stream was whole\0"u8;

    public override int Read(Span<byte> buffer)
    {
        if (!ended && end - start <= Marker.Length)
        {
            Fill();
        }

        int count = Math.Min(buffer.Length, end - start - (ended ? 0 : Marker.Length));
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

    private void Fill()
    {
        held.AsSpan(start..end).CopyTo(held);
        (start, end) = (0, end - start);
        try
        {
            end += inner.ReadAtLeast(held.AsSpan(end), held.Length - end, throwOnEndOfStream: false);
        }
        catch (InvalidDataException)
        {
            throw Damaged();
        }

        if (end < held.Length)
        {
            bool isMarked = held.AsSpan(0, end).EndsWith(Marker);
            if (!isMarked && !input.StoppedInPadding())
            {
                throw Damaged();
            }

            end -= isMarked ? Marker.Length : 0;
            ended = true;
        }
    }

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
