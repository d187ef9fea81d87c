using System.Buffers;

namespace VectorEngine.Regression;

/// <summary>Hands on each piece as it is written, so that a long text is never held whole.</summary>
internal sealed class DrainedBuffer(Action<ReadOnlySpan<byte>> drain) : IBufferWriter<byte>
{
    private const int PieceBytes = 1 << 15;

    private byte[] buffer = new byte[PieceBytes];

    public void Advance(int count) => drain(buffer.AsSpan(0, count));

    public Memory<byte> GetMemory(int sizeHint = 0) => buffer = buffer.Length < sizeHint ? new byte[sizeHint] : buffer;

    public Span<byte> GetSpan(int sizeHint = 0) => GetMemory(sizeHint).Span;
}
