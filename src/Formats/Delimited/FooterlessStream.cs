using System.Buffers;

namespace VectorEngine.Formats;

/// <summary>Text without its last lines that are not empty. They are held back until more follow.</summary>
internal sealed class FooterlessStream(Stream text, int lines, char? separator, string name) : ForwardStream
{
    private const int LeastBytes = 1 << 16,
        MostBytes = 1 << 28;

    // A spreadsheet saves an empty line as its separators, and old tools end a file with Ctrl-Z.
    private readonly SearchValues<byte> blanks = SearchValues.Create([
        .. " \t\r\n\u001A"u8,
        .. separator is char given ? [(byte)given] : ",;|"u8,
    ]);

    private byte[] held = new byte[LeastBytes];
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

    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            text.Dispose();
        }

        base.Dispose(disposing);
    }

    private void Fill()
    {
        // At least half of the buffer is new each time, so no byte is searched more than twice on average.
        int kept = end - start;
        if (2 * kept > MostBytes)
        {
            throw new InputException(
                $"The lines to leave out at the end of {name} (CsvOptions.SkipFooterLines) are longer than "
                    + $"{MostBytes >> 21} MB, which is the limit."
            );
        }

        byte[] room = 2 * kept > held.Length ? new byte[2 * held.Length] : held;
        held.AsSpan(start, kept).CopyTo(room);
        held = room;
        start = 0;
        end = kept + text.ReadAtLeast(held.AsSpan(kept), held.Length - kept, throwOnEndOfStream: false);
        ended = end < held.Length;
        released = end;
        for (int line = 0; line < lines && released > 0; line++)
        {
            int filled = held.AsSpan(0, released).LastIndexOfAnyExcept(blanks) + 1;
            released = held.AsSpan(0, filled).LastIndexOfAny((byte)'\n', (byte)'\r') + 1;
        }
    }
}
