namespace VectorEngine.Formats.Delimited.Sniffing;

/// <summary>How a delimited file is laid out, as its first lines show.</summary>
internal sealed class Dialect
{
    private const int RecordsToGuess = 40,
        MostTitles = 30,
        CellsToSample = 50_000;

    private readonly List<SampleRecord> rows;
    private readonly CsvOptions options;
    private readonly Marks[] evidence;
    private readonly Marks fileEvidence;

    /// <param name="text">Whole lines from the start of the file.</param>
    /// <param name="isGuessed">Whether the text was decoded by a guess.</param>
    public Dialect(string text, string name, CsvOptions options, bool isGuessed)
    {
        this.options = options;
        int from = 0;
        for (int line = 0; line < options.SkipLines; line++)
        {
            from = NextLine(text, from);
        }

        // Excel names the separator in a line of its own.
        char? declared = text.AsSpan(from..NextLine(text, from)).TrimEnd("\r\n").Trim('"')
            is ['s' or 'S', 'e' or 'E', 'p' or 'P', '=', (',' or ';' or '\t' or '|') and char named]
            ? named
            : null;
        from = declared is null ? from : NextLine(text, from);
        Separator = options.Separator
            ?? declared
            ?? "\t;|,".MaxBy(candidate =>
                Agreement(Sample.Split(text, from, candidate, RecordsToGuess), candidate, options.HasHeader)
            );

        List<SampleRecord> records = Sample.Split(text, from, Separator, RecordsToGuess);
        int usual = records.Count > 0 ? UsualWidth(records) : throw Empty(name);
        SampleRecord header =
            !options.HasHeader ? MadeUpHeader(records, usual, from)
            : options.SkipLines is null ? FindHeader(records, usual)
            : records[0];
        if (header.Cells.Length > Limits.FileColumns)
        {
            throw new InputException(
                $"{name} has more than {Show.Count(Limits.FileColumns)} columns, which is the limit."
            );
        }

        rows = Sample.Split(text, BodyStart = header.End, Separator, Math.Max(RecordsToGuess, CellsToSample / usual));

        // R's write.table gives its quoted row names no header cell.
        bool rowNames =
            usual == header.Cells.Length + 1
            && rows.TrueForAll(row => text[row.Start] == '"')
            && rows.Exists(row => row.Cells[^1].Length > 0)
            && rows.DistinctBy(row => row.Cells[0]).Count() == rows.Count;
        string[] cells = rowNames ? ["", .. header.Cells] : header.Cells;

        // An unnamed first column is an index, and other unnamed ones are padding unless they hold something.
        bool IsColumn(int j) =>
            j == 0
                ? cells[0] is not ("" or "Unnamed: 0")
                : cells[j].Length > 0
                    || rows.Exists(row => row.Cells.Length == cells.Length && row.Cells[j].Length > 0);
        Places = [.. Enumerable.Range(0, cells.Length).Where(IsColumn)];
        (Width, PaddedWidth) = (cells.Length, usual);
        HeaderLine = options.HasHeader ? TextBytes.CountLines(text.AsSpan(0, header.Start)) + 1 : null;
        if (options.HasHeader && HeaderDoubts.LooksLikeData(cells, SampleOf))
        {
            Doubt = $"Line {HeaderLine} of {name} was taken for the header, but looks like data. {HeaderDoubts.Advice}";
        }

        string? garbled = isGuessed ? Array.Find(cells, Garbling.IsLikely) : null;
        string doubts =
            (Doubt is null ? "" : $" {Doubt}")
            + (garbled is null ? "" : $" {Garbling.Warning(name, Show.Quoted(garbled))}");
        try
        {
            Names = new ColumnNames([
                .. Places.Select(j => cells[j].Length > 0 ? cells[j].ReplaceLineEndings("\n") : $"column{j + 1}"),
            ])
            {
                Doubt = doubts,
            };
        }
        catch (InputException error)
        {
            string advice = Doubt is not null || header.HasNumbers ? $" {HeaderDoubts.Advice}" : "";
            throw new InputException($"{error.Message} The header is line {HeaderLine} of {name}.{advice}", error);
        }

        MissingWords? missing = options.MissingWords is null ? null : new(options.MissingWords);
        evidence = [.. Places.Select(place => Evidence(place, missing))];
        fileEvidence = evidence.Aggregate(Marks.None, (all, one) => all | one);
    }

    public char Separator { get; }

    /// <summary>Where the text after the header starts.</summary>
    public int BodyStart { get; }

    /// <summary>Null if the file has no header.</summary>
    public int? HeaderLine { get; }

    /// <summary>A warning if the header looks like data.</summary>
    public string? Doubt { get; }

    /// <summary>The records after the header that were judged.</summary>
    public IReadOnlyList<SampleRecord> FirstRows => rows;

    public ColumnNames Names { get; }

    /// <summary>For each named column, its place in a record.</summary>
    public int[] Places { get; }

    /// <summary>The cells in the header.</summary>
    public int Width { get; }

    /// <summary>
    /// The cells in most records, which may end with empty ones that the header lacks, or lack its empty ones.
    /// </summary>
    public int PaddedWidth { get; }

    /// <summary>The first cells at a place in the records.</summary>
    public IEnumerable<string> SampleOf(int place) =>
        rows.Where(row => place < row.Cells.Length).Select(row => row.Cells[place]);

    /// <summary>
    /// How to read a cell like 1.234: by the rest of its column, else by the other columns, else by the separator; none
    /// if that is a guess.
    /// </summary>
    public Marks MarkFor(int column, MissingWords? missing)
    {
        Marks own = missing is null ? evidence[column] : Evidence(Places[column], missing),
            file = fileEvidence;
        return options.DecimalMark is char given ? (given == '.' ? Marks.Point : Marks.Comma)
            : own is Marks.Point or Marks.Comma ? own
            : file is Marks.Point or Marks.Comma ? file
            : Separator == ',' && file == Marks.None ? Marks.Point
            : Marks.None;
    }

    private static int NextLine(string text, int from) =>
        text.AsSpan(from).IndexOfAny('\n', '\r') is >= 0 and int end
            ? from + end + (text.AsSpan(from + end).StartsWith("\r\n") ? 2 : 1)
            : text.Length;

    /// <summary>
    /// The commonest number of cells, and of those the first. A lone cell is a title, unless all are.
    /// </summary>
    private static int UsualWidth(List<SampleRecord> records)
    {
        int[] widths =
        [
            .. records
                .SkipWhile(record => record.Cells.Length == 1)
                .Select(record => record.Cells.Length)
                .DefaultIfEmpty(1),
        ];
        return widths.MaxBy(width => widths.AsSpan().Count(width));
    }

    /// <summary>
    /// How well a separator splits the records alike, under a header of words. One that splits nothing leaves a single
    /// column.
    /// </summary>
    private static double Agreement(List<SampleRecord> records, char separator, bool hasHeader)
    {
        int usual = UsualWidth(records);
        if (usual == 1)
        {
            return separator == ';' ? 0.5 : 0;
        }

        SampleRecord header = FindHeader(records, usual);
        double alike = records.Count(record => record.Cells.Length == usual);
        bool onlyInData =
            hasHeader
            && header != records[0]
            && records[0].Cells.Length == 1
            && Array.TrueForAll(header.Cells, cell => CellText.IsNumber(cell));
        return onlyInData || 2 * alike < records.Count - 4 ? 0.25 : alike - (hasHeader && header.HasNumbers ? 0.4 : 0);
    }

    /// <summary>
    /// The first full record of words, if nothing above it is a full record; else the first with more than a title's
    /// one cell.
    /// </summary>
    private static SampleRecord FindHeader(List<SampleRecord> records, int usual)
    {
        int widest = records.Max(record => record.Cells.Length == usual ? record.Filled : 0);
        bool IsFull(SampleRecord record) =>
            record.Cells.Length == usual
            && (
                record.Filled == widest
                || (record.Filled == widest - 1 && record.Cells[0].Length == 0)
                || (record.Filled > Math.Max(2, widest / 2))
            );
        SampleRecord? first = records.Take(MostTitles).FirstOrDefault(IsFull);
        return first is { HasNumbers: false }
            ? first
            : records.Take(MostTitles).FirstOrDefault(record => record == first || record.Filled > 1, records[0]);
    }

    /// <summary>Names for a file without them. Only a lone cell of words above wider records is a title.</summary>
    private SampleRecord MadeUpHeader(List<SampleRecord> records, int usual, int from)
    {
        bool IsTitle(SampleRecord record) => usual > 1 && record is { Cells.Length: 1, HasNumbers: false };
        SampleRecord? title = options.SkipLines is null ? records.TakeWhile(IsTitle).LastOrDefault() : null;
        int start = title?.End ?? from;
        return new SampleRecord([.. Enumerable.Range(1, usual).Select(number => $"column{number}")], start, start);
    }

    private InputException Empty(string name) =>
        new(
            options.SkipFooterLines == 0
                ? $"{name} is empty: it has no header and no rows."
                : $"{name} is empty without its last {Show.Count(options.SkipFooterLines, "line")} "
                    + "(CsvOptions.SkipFooterLines)."
        );

    /// <summary>The mark of the first cell that allows only one; none if a word comes first.</summary>
    private Marks Evidence(int place, MissingWords? missing)
    {
        foreach (string cell in SampleOf(place).Where(cell => !CellText.TryShortWhole(cell, out _)))
        {
            bool isMissing = CellText.IsBlank(cell) || missing?.Contains(cell) == true;
            Marks marks = isMissing ? Marks.Either : new Amount(cell).Parse(out _, out _);
            if (marks != Marks.Either)
            {
                return marks;
            }
        }

        return Marks.None;
    }
}
