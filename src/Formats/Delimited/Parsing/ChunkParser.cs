using CommunityToolkit.HighPerformance.Buffers;
using nietras.SeparatedValues;

namespace VectorEngine.Formats.Delimited.Parsing;

/// <summary>A chunk as columns. Lines are counted from 0 within it.</summary>
/// <param name="Columns">The values, which it owns until they are taken.</param>
/// <param name="Readers">What was noticed in each column.</param>
/// <param name="Jumps">The rows that do not start on the line after the row before.</param>
/// <param name="Utf8Line">The first line with UTF-8 beyond ASCII, or −1.</param>
/// <param name="LegacyLine">The first line that is not UTF-8, or −1.</param>
internal sealed record ParsedChunk(
    Column[] Columns,
    CellReader[] Readers,
    int Rows,
    int Lines,
    List<(int Row, int Line)> Jumps,
    int Utf8Line,
    int LegacyLine
) : IDisposable
{
    /// <summary>Whether the file ends with it.</summary>
    public bool IsLast { get; init; }

    /// <summary>Whether a line may belong to a footer.</summary>
    public bool IsNearEnd(int line) => IsLast && Lines - line <= Footer.MostLines;

    public void Dispose() => Array.ForEach(Columns, column => column.Dispose());
}

/// <summary>Parses chunks with Sep. It can be called from many threads.</summary>
internal sealed class ChunkParser(Dialect dialect, CsvColumn[] columns, bool keepEmptyRows)
{
    private readonly Lazy<StringPool> pool = new(() => new());
    private readonly int needed = dialect.Places.LastOrDefault() + 1;

    public ParsedChunk Parse(RawChunk chunk)
    {
        CellReader[] readers = [];
        try
        {
            ReadOnlySpan<byte> bytes = chunk.Bytes.AsSpan(0, chunk.Length);
            (int utf8, int legacy) = TextBytes.FirstLinesBeyondAscii(bytes);
            int lines = TextBytes.CountLines(bytes);
            bool[] asText = Array.ConvertAll(columns, column => column.StartsAsText);
            while (true)
            {
                List<(int, int)> jumps = [];

                // A row takes a line, and a byte for each cell.
                int capacity = Math.Min(lines, chunk.Length / Math.Max(1, needed - 1)) + 1;
                readers =
                [
                    .. columns.Select(
                        (column, j) => new CellReader(column, asText[j], capacity, dialect.Separator, pool)
                    ),
                ];
                int rows = Read(chunk, TextBytes.EncodingOf(isLegacy: legacy >= 0), readers, jumps);
                if (!Array.Exists(readers, reader => reader.MetWord))
                {
                    return new ParsedChunk(
                        Array.ConvertAll(readers, reader => reader.Finish(rows)),
                        readers,
                        rows,
                        lines,
                        jumps,
                        utf8,
                        legacy
                    )
                    {
                        IsLast = chunk.IsLast,
                    };
                }

                asText = [.. asText.Zip(readers, (text, reader) => text || reader.MetWord)];
                Array.ForEach(readers, reader => reader.Dispose());
            }
        }
        catch
        {
            Array.ForEach(readers, reader => reader.Dispose());
            throw;
        }
        finally
        {
            ArrayPool<byte>.Shared.Return(chunk.Bytes);
        }
    }

    private int Read(RawChunk chunk, Encoding encoding, CellReader[] readers, List<(int Row, int Line)> jumps)
    {
        using var text = new StreamReader(
            new MemoryStream(chunk.Bytes, 0, chunk.Length),
            encoding,
            detectEncodingFromByteOrderMarks: false,
            bufferSize: 1 << 14
        );
        using SepReader records = new SepReaderOptions(new Sep(dialect.Separator))
        {
            HasHeader = false,
            DisableColCountCheck = true,
        }.From(text);
        int rows = 0,
            filledRows = 0,
            expectedLine = -1,
            nextLine = 0;
        bool quoted = chunk.Bytes.AsSpan(0, chunk.Length).Contains((byte)'"');
        foreach (SepReader.Row record in records)
        {
            // Without a header, Sep misnumbers the line of the first row.
            int line = nextLine;
            nextLine += quoted && record.Span.ContainsAny('\n', '\r') ? 1 + TextBytes.CountLines(record.Span) : 1;
            bool empty = IsEmpty(record.Span);
            if (empty && !(keepEmptyRows && record.ColCount == dialect.Width))
            {
                continue;
            }

            if (record.ColCount != dialect.Width || needed < dialect.Width)
            {
                CheckWidth(record, line, chunk);
            }

            if (line != expectedLine)
            {
                jumps.Add((rows, line));
            }

            AddCells(record, readers, rows, line);
            (rows, expectedLine) = (rows + 1, line + 1);
            filledRows = empty ? filledRows : rows;
        }

        return chunk.IsLast ? filledRows : rows;
    }

    [MethodImpl(Compile.Hot)]
    private static void AddCells(SepReader.Row record, CellReader[] readers, int row, int line)
    {
        ReadOnlySpan<char> whole = record.Span;
        foreach (CellReader reader in readers)
        {
            reader.Add(whole, record[reader.Place].Span, row, line);
        }
    }

    private bool IsEmpty(ReadOnlySpan<char> record) => !record.ContainsAnyExcept(dialect.Separator, ' ', '\t');

    private void CheckWidth(SepReader.Row record, int line, RawChunk chunk)
    {
        int count = record.ColCount;
        bool fits = count >= needed && (count == dialect.Width || count == dialect.PaddedWidth);
        for (int j = needed; j < count && fits; j++)
        {
            fits = CellText.Unquoted(record[j].Span).IsEmpty;
        }

        if (!fits)
        {
            string hint =
                count < needed
                    ? "The row may be cut short."
                    : $"A cell that holds {Show.Quoted($"{dialect.Separator}")} must be quoted.";
            int linesLeft = TextBytes.CountLines(chunk.Bytes.AsSpan(0, chunk.Length)) - line;
            string footer = chunk.IsLast && linesLeft <= Footer.MostLines ? $" {Footer.Advice}" : "";
            string usual = dialect.HeaderLine is int header ? $"the header (line {header}) names" : "most rows have";
            throw new LineException(line, place =>
                $"The row at {place} has {Show.Count(count, "cell")}, but {usual} {Show.Count(needed)}. {hint}{footer} "
                + "If the header or the separator was misjudged, give CsvOptions.SkipLines or CsvOptions.Separator."
            );
        }
    }
}
