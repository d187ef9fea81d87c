namespace VectorEngine.Formats.Streams;

/// <summary>
/// Passes bytes on, but the zeros that end a read come in a read of their own. A reader that stops by itself thereby
/// shows whether it stopped among zeros.
/// </summary>
internal sealed class ZeroWatchingStream(Stream bytes) : ForwardStream(bytes)
{
    private int zerosHeld;
    private bool gaveZerosLast;

    public override int Read(Span<byte> buffer)
    {
        if (zerosHeld > 0)
        {
            int zeros = Math.Min(zerosHeld, buffer.Length);
            buffer[..zeros].Clear();
            zerosHeld -= zeros;
            gaveZerosLast = true;
            return zeros;
        }

        int read = Inner.Read(buffer);
        int filled = buffer[..read].LastIndexOfAnyExcept((byte)0) + 1;
        gaveZerosLast = read > 0 && filled == 0;
        zerosHeld = gaveZerosLast ? 0 : read - filled;
        return read - zerosHeld;
    }

    /// <summary>Whether the last read gave only zeros, and only zeros are left. It reads to the end.</summary>
    public bool StoppedInPadding()
    {
        Span<byte> rest = stackalloc byte[4096];
        int read;
        while (gaveZerosLast && (read = Inner.Read(rest)) > 0)
        {
            gaveZerosLast = !rest[..read].ContainsAnyExcept((byte)0);
        }

        return gaveZerosLast;
    }
}
