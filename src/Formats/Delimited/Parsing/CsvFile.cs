namespace VectorEngine.Formats.Delimited.Parsing;

/// <summary>A delimited file with its header read.</summary>
internal sealed class CsvFile : IDisposable
{
    private const int HeadBytes = 1 << 18;

    private readonly string name;
    private long? utf8Line,
        legacyLine;

    public CsvFile(
        Stream raw,
        Stream text,
        bool isUtf8,
        string name,
        CsvOptions options,
        Func<string, bool, Dialect> dialectOf
    )
    {
        (Raw, this.name, utf8Line) = (raw, name, isUtf8 ? 0 : null);
        (byte[] head, int whole) = ReadHead(text, 40 + (options.SkipLines ?? 0));
        (int utf8, int legacy) = TextBytes.FirstLinesBeyondAscii(head.AsSpan(0, whole));
        CheckEncoding(utf8, legacy, 1);
        Encoding encoding = TextBytes.EncodingOf(IsGuessed);
        string decoded = encoding.GetString(head, 0, whole);
        Dialect = dialectOf(decoded, IsGuessed);
        int bodyStart = encoding.GetByteCount(decoded.AsSpan(0, Dialect.BodyStart));
        (Body, FirstLine) = (
            new JoinedStream(head.AsMemory(bodyStart), text, default),
            1 + TextBytes.CountLines(head.AsSpan(0, bodyStart))
        );
    }

    public Stream Raw { get; }

    public Stream Body { get; }

    public Dialect Dialect { get; }

    public long FirstLine { get; }

    /// <summary>Whether any text so far has been taken for Windows-1252.</summary>
    public bool IsGuessed => legacyLine is not null;

    /// <summary>Text that is not UTF-8 is read as Windows-1252, but only if none of it is UTF-8.</summary>
    public void CheckEncoding(int utf8, int legacy, long firstLine)
    {
        (utf8Line, legacyLine) = (
            utf8Line ?? (utf8 < 0 ? null : firstLine + utf8),
            legacyLine ?? (legacy < 0 ? null : firstLine + legacy)
        );
        if (utf8Line is not null && legacyLine is not null)
        {
            string though =
                utf8Line == 0 ? ", though the file is said to be"
                : utf8Line == legacyLine ? " or Windows-1252"
                : $", though line {utf8Line} is";
            throw new InputException(
                $"Line {legacyLine} of {name} is not UTF-8{though}. Correct it, "
                    + "or name the file's encoding (CsvOptions.Encoding)."
            );
        }
    }

    /// <summary>The footer that the file ends with, if it seems to have one.</summary>
    public Footer? FooterOf(ReadOnlySpan<byte> tail, long lastLine) =>
        Footer.Find(TextBytes.EncodingOf(IsGuessed).GetString(tail), lastLine, Dialect);

    public void Dispose() => Body.Dispose();

    /// <summary>Enough of the start to judge by, and the length of its whole lines.</summary>
    private (byte[] Head, int Whole) ReadHead(Stream text, int lines)
    {
        byte[] head = [];
        for (int size = HeadBytes; ; size *= 4)
        {
            int had = head.Length;
            Array.Resize(ref head, size);
            int length = had + text.ReadAtLeast(head.AsSpan(had), size - had, throwOnEndOfStream: false);
            if (head.AsSpan(0, length).IndexOf((byte)0) is >= 0 and int zero)
            {
                throw Chunker.ZeroByte(head, zero).At(1, name);
            }

            if (length < size)
            {
                return (head[..length], head.AsSpan(0, length).TrimEnd((byte)0x1A).Length);
            }

            int whole = head.AsSpan(..^1).LastIndexOfAny((byte)'\n', (byte)'\r') is >= 0 and int end
                ? end + (head.AsSpan(end).StartsWith("\r\n"u8) ? 2 : 1)
                : 0;
            if (size >= Limits.LineBytes || TextBytes.CountLines(head) > lines)
            {
                return whole > 0
                    ? (head, whole)
                    : throw new InputException(
                        $"The first line of {name} is longer than {Limits.LineBytes >> 20} MB, which is the limit."
                    );
            }
        }
    }
}
