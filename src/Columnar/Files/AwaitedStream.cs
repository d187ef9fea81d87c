namespace VectorEngine.Columnar.Files;

/// <summary>
/// A stream that may allow only asynchronous calls, as a web server's do, for work on its <see cref="OwnThread"/>.
/// </summary>
internal sealed class AwaitedStream(Stream stream, CancellationToken cancellation) : UnseekableStream
{
    private readonly Stream inner = stream ?? throw new ArgumentNullException(nameof(stream));

    public override bool CanRead => inner.CanRead;

    public override bool CanWrite => inner.CanWrite;

    public override int Read(byte[] buffer, int offset, int count) =>
        OwnThread.Await(() => inner.ReadAsync(buffer.AsMemory(offset, count), cancellation));

    public override void Write(byte[] buffer, int offset, int count) =>
        OwnThread.Await(() => inner.WriteAsync(buffer.AsMemory(offset, count), cancellation));

    public override void Flush() => OwnThread.Await(() => new ValueTask(inner.FlushAsync(cancellation)));
}
