namespace VectorEngine.Formats;

/// <summary>
/// Bytes whose start can be looked at: a file, which can be read many times, or a stream, which can be read once.
/// </summary>
internal sealed class ByteSource
{
    private const int HeadBytes = 512;

    private Stream? stream;

    private ByteSource(string name, Stream opened, bool owned, bool isFile)
    {
        byte[] head = new byte[HeadBytes];
        (Name, Head, IsFile) = (
            name,
            head.AsMemory(0, opened.ReadAtLeast(head, HeadBytes, throwOnEndOfStream: false)),
            isFile
        );
        Length = isFile ? opened.Length : 0;
        stream = isFile ? null : new JoinedStream(Head, opened, default, owned);
    }

    public string Name { get; }

    public ReadOnlyMemory<byte> Head { get; }

    public bool IsFile { get; }

    /// <summary>0 where it is not known.</summary>
    public long Length { get; }

    public static ByteSource Of(Stream stream, string name) => new(name, stream, owned: false, isFile: false);

    /// <summary>A path may also name a pipe.</summary>
    public static ByteSource Of(string path)
    {
        FileStream file = InputFile.Open(path);
        using FileStream? closed = file.CanSeek ? file : null;
        return new ByteSource(path, file, owned: true, isFile: file.CanSeek);
    }

    /// <summary>The bytes from the start. The caller disposes them.</summary>
    public Stream Open() => IsFile ? InputFile.Open(Name) : Interlocked.Exchange(ref stream, null) ?? throw ReadTwice();

    public InvalidOperationException ReadTwice() =>
        new($"A stream can be read only once ({Name}). Read it into a table first, with ToTable.");
}

/// <summary>A stream that can only be read, from start to end.</summary>
internal abstract class ForwardStream : Stream
{
    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    public abstract override int Read(Span<byte> buffer);

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override void Flush() { }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
}

/// <summary>Some bytes, then a stream, then some more.</summary>
internal sealed class JoinedStream(
    ReadOnlyMemory<byte> before,
    Stream middle,
    ReadOnlyMemory<byte> after,
    bool ownsMiddle = true
) : ForwardStream
{
    public override int Read(Span<byte> buffer) =>
        !before.IsEmpty ? Take(ref before, buffer)
        : middle.Read(buffer) is > 0 and int read ? read
        : Take(ref after, buffer);

    protected override void Dispose(bool disposing)
    {
        if (disposing && ownsMiddle)
        {
            middle.Dispose();
        }

        base.Dispose(disposing);
    }

    private static int Take(ref ReadOnlyMemory<byte> bytes, Span<byte> buffer)
    {
        int count = Math.Min(bytes.Length, buffer.Length);
        bytes.Span[..count].CopyTo(buffer);
        bytes = bytes[count..];
        return count;
    }
}
