namespace VectorEngine.Columnar.Files;

/// <summary>
/// A stream that may allow only asynchronous calls, as a web server's do, for work on its <see cref="OwnThread"/>.
/// </summary>
internal sealed class AwaitedStream(Stream stream, CancellationToken cancellation) : Stream
{
    private readonly Stream inner = stream ?? throw new ArgumentNullException(nameof(stream));

    public override bool CanRead => inner.CanRead;

    public override bool CanSeek => false;

    public override bool CanWrite => inner.CanWrite;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    public override int Read(byte[] buffer, int offset, int count) =>
        OwnThread.Await(() => inner.ReadAsync(buffer.AsMemory(offset, count), cancellation));

    public override void Write(byte[] buffer, int offset, int count) =>
        OwnThread.Await(() => inner.WriteAsync(buffer.AsMemory(offset, count), cancellation));

    public override void Flush() => OwnThread.Await(() => new ValueTask(inner.FlushAsync(cancellation)));

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();
}
