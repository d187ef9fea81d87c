namespace VectorEngine.Formats.Streams;

/// <summary>
/// Bytes that are appended and then read in any order. The first stay in memory, the rest in a temporary file.
/// </summary>
internal sealed class SpoolStream : Stream
{
    // Enough that everyday data needs no temporary folder.
    private const int MemoryBytes = 1 << 24;

    private const int CopyBytes = 1 << 16;

    private readonly MemoryStream head = new();
    private SpillFile? tail;
    private long length;

    public override bool CanRead => true;

    public override bool CanSeek => true;

    public override bool CanWrite => true;

    public override long Length => length;

    public override long Position { get; set; }

    /// <summary>The rest of a stream, ready to be read.</summary>
    public static SpoolStream Of(Stream source, CancellationToken cancellation)
    {
        using var made = new Unfinished();
        SpoolStream spool = made.Add(new SpoolStream());
        Copy(source, spool, cancellation);
        spool.Position = 0;
        return made.Finish(spool);
    }

    public static void Copy(Stream source, Stream target, CancellationToken cancellation)
    {
        byte[] buffer = new byte[CopyBytes];
        while (source.Read(buffer) is > 0 and int read)
        {
            cancellation.ThrowIfCancellationRequested();
            target.Write(buffer, 0, read);
        }
    }

    public override int Read(Span<byte> buffer)
    {
        buffer = buffer[..(int)Math.Clamp(length - Position, 0, buffer.Length)];
        head.Position = Math.Min(Position, head.Length);
        int inMemory = head.Read(buffer);
        tail?.Read(Position + inMemory - MemoryBytes, buffer[inMemory..]);
        Position += buffer.Length;
        return buffer.Length;
    }

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        int inMemory = (int)Math.Min(buffer.Length, MemoryBytes - head.Length);
        head.Position = head.Length;
        head.Write(buffer[..inMemory]);
        if (inMemory < buffer.Length)
        {
            (tail ??= new SpillFile()).Append(buffer[inMemory..]);
        }

        Position = length += buffer.Length;
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));

    public override long Seek(long offset, SeekOrigin origin) =>
        Position =
            offset
            + origin switch
            {
                SeekOrigin.Begin => 0,
                SeekOrigin.Current => Position,
                _ => length,
            };

    /// <summary>It can only be emptied.</summary>
    public override void SetLength(long value)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(value, 0);
        head.SetLength(0);
        tail?.Dispose();
        (tail, length, Position) = (null, 0, 0);
    }

    public override void Flush() { }

    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            head.Dispose();
            tail?.Dispose();
        }

        base.Dispose(disposing);
    }
}
