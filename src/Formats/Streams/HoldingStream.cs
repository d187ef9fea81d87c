namespace VectorEngine.Formats.Streams;

/// <summary>Holds back the last bytes that it has read, until more follow or they prove to be the end.</summary>
internal abstract class HoldingStream(Stream inner) : ForwardStream(inner)
{
    private byte[] held = new byte[1 << 16];
    private int start,
        released,
        end;
    private bool ended;

    public override int Read(Span<byte> buffer)
    {
        while (start == released && !ended)
        {
            Fill();
        }

        int count = Math.Min(buffer.Length, released - start);
        held.AsSpan(start, count).CopyTo(buffer);
        start += count;
        return count;
    }

    /// <summary>How many of these bytes can go on. The rest come again with more, unless they are the last.</summary>
    protected abstract int Release(ReadOnlySpan<byte> bytes, bool areLast);

    private void Fill()
    {
        // At least half of the buffer is new each time, so no byte is searched more than twice on average.
        int kept = end - start;
        byte[] room = 2 * kept > held.Length ? new byte[2 * held.Length] : held;
        held.AsSpan(start, kept).CopyTo(room);
        (held, start, released) = (room, 0, 0);
        end = kept + Inner.ReadAtLeast(held.AsSpan(kept), held.Length - kept, throwOnEndOfStream: false);
        released = Release(held.AsSpan(0, end), areLast: end < held.Length);
        ended = end < held.Length;
    }
}
