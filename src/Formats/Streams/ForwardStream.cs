namespace VectorEngine.Formats.Streams;

/// <summary>A stream that can only be read, from start to end, and that takes its bytes from another.</summary>
internal abstract class ForwardStream(Stream inner, bool ownsInner = true) : UnseekableStream
{
    public override bool CanRead => true;

    public override bool CanWrite => false;

    protected Stream Inner => inner;

    public abstract override int Read(Span<byte> buffer);

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        if (disposing && ownsInner)
        {
            inner.Dispose();
        }

        base.Dispose(disposing);
    }
}
