namespace VectorEngine.Formats.Delimited.Sniffing;

/// <summary>A record of the first lines of a file, split one way.</summary>
/// <param name="Cells">Its cells, trimmed and unquoted.</param>
/// <param name="End">Where the next one does.</param>
internal sealed record SampleRecord(string[] Cells, int Start, int End)
{
    public int Filled { get; } = Cells.Count(cell => cell.Length > 0);

    public bool HasNumbers => Array.Exists(Cells, cell => CellText.IsNumber(cell));
}

/// <summary>Splits the first lines of a file by a separator that is only a guess, and so forgives anything.</summary>
internal static class Sample
{
    /// <summary>The records that are not empty.</summary>
    public static List<SampleRecord> Split(string text, int from, char separator, int most)
    {
        List<SampleRecord> records = [];
        List<string> cells = [];
        for (
            int at = from, start = from;
            at <= text.Length && records.Count < most && cells.Count <= Limits.FileColumns + 1;
            at++
        )
        {
            int first = at,
                quoteEnd = QuoteEnd(text, at, separator);
            at = text.AsSpan(quoteEnd).IndexOfAny(separator, '\n', '\r') is >= 0 and int next
                ? quoteEnd + next
                : text.Length;
            string cell = CellText.Unquoted(text.AsSpan(first..at)).Trim().ToString();
            cells.Add(quoteEnd > first ? CellText.Unescaped(cell) : cell);
            if (at == text.Length || text[at] != separator || cells.Count > Limits.FileColumns + 1)
            {
                at += text.AsSpan(at).StartsWith("\r\n") ? 1 : 0;
                if (new SampleRecord([.. cells], start, Math.Min(at + 1, text.Length)) is { Filled: > 0 } record)
                {
                    records.Add(record);
                }

                cells.Clear();
                start = at + 1;
            }
        }

        return records;
    }

    /// <summary>Just past the quotation that a cell opens with; the cell's start if it has none.</summary>
    private static int QuoteEnd(string text, int start, char separator)
    {
        int at = start;
        while (at < text.Length && text[at] is ' ' or '\t' && text[at] != separator)
        {
            at++;
        }

        int end = start;
        while (at < text.Length && text[at] == '"' && text.IndexOf('"', at + 1) is >= 0 and int close)
        {
            end = at = close + 1;
        }

        return end;
    }
}
