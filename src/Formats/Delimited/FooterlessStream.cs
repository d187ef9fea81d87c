namespace VectorEngine.Formats.Delimited;

/// <summary>Text without its last lines that are not empty.</summary>
internal sealed class FooterlessStream(Stream text, int lines, char? separator, string name) : HoldingStream(text)
{
    private const int MostHeldBytes = 1 << 27;

    // A spreadsheet saves an empty line as its separators, and old tools end a file with Ctrl-Z.
    private readonly SearchValues<byte> blanks = SearchValues.Create([
        .. " \t\r\n\u001A"u8,
        .. separator is char given ? [(byte)given] : ",;|"u8,
    ]);

    protected override int Release(ReadOnlySpan<byte> bytes, bool areLast)
    {
        int released = bytes.Length;
        for (int line = 0; line < lines && released > 0; line++)
        {
            int filled = bytes[..released].LastIndexOfAnyExcept(blanks) + 1;
            released = bytes[..filled].LastIndexOfAny((byte)'\n', (byte)'\r') + 1;
        }

        return areLast || bytes.Length - released <= MostHeldBytes
            ? released
            : throw new InputException(
                $"The lines to leave out at the end of {name} (CsvOptions.SkipFooterLines) are longer than "
                    + $"{MostHeldBytes >> 20} MB, which is the limit."
            );
    }
}
