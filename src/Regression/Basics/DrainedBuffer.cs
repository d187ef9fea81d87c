namespace VectorEngine.Regression.Basics;

/// <summary>Hands on what is written a piece at a time, so that a long text is never held whole.</summary>
internal sealed class DrainedBuffer(Action<ReadOnlySpan<byte>> drain) : IBufferWriter<byte>
{
    private const int PieceBytes = 1 << 15;

    private byte[] buffer = new byte[PieceBytes];
    private int filled;

    public void Advance(int count) => filled += count;

    public Memory<byte> GetMemory(int sizeHint = 0)
    {
        if (buffer.Length - filled < Math.Max(1, sizeHint))
        {
            Drain();
            buffer = buffer.Length < sizeHint ? new byte[sizeHint] : buffer;
        }

        return buffer.AsMemory(filled);
    }

    public Span<byte> GetSpan(int sizeHint = 0) => GetMemory(sizeHint).Span;

    /// <summary>Hands on whatever has not been.</summary>
    public void Drain()
    {
        (int length, filled) = (filled, 0);
        drain(buffer.AsSpan(0, length));
    }
}
