namespace VectorEngine.Formats.Delimited.Sniffing;

/// <summary>Totals or notes at the end of a file, which would pass for rows.</summary>
/// <param name="Line">Where they start.</param>
/// <param name="Label">Their first cell that is not empty.</param>
internal sealed record Footer(long Line, string Label)
{
    /// <summary>A fault further than this from the end is not put down to a footer.</summary>
    public const int MostLines = 20;

    /// <summary>How much of a file's end is kept to be judged.</summary>
    public const int TailBytes = 1 << 12;

    public const string Advice = "If the file ends with totals or notes, leave them out (CsvOptions.SkipFooterLines).";

    /// <summary>Follows the place of one of its rows in any message.</summary>
    public const string Remark = ", in what looks like a footer (CsvOptions.SkipFooterLines)";

    // Totals may be followed by a mean, a count and a note or two.
    private const int MostRows = 5;

    // With fewer columns, a row with one cell is just a row with a missing value.
    private const int LeastWidthForNotes = 3;

    private static readonly string[] Labels =
    [
        "total",
        "totals",
        "grand total",
        "subtotal",
        "sum",
        "average",
        "mean",
        "summe",
        "gesamt",
        "insgesamt",
        "gesamtergebnis",
        "totale",
        "totaal",
        "totalt",
        "total général",
        "total general",
        "suma",
        "razem",
        "итого",
        "всего",
        "합계",
        "合計",
        "合计",
        "总计",
    ];

    /// <summary>The last rows, if they look like a footer; else null.</summary>
    /// <param name="tail">The end of the rows, from the start of a line.</param>
    /// <param name="lastLine">The number of the line that the end of the text lies in.</param>
    public static Footer? Find(string tail, long lastLine, Dialect dialect)
    {
        List<SampleRecord> rows = Sample.Split(tail, 0, dialect.Separator, int.MaxValue);
        for (int i = Math.Max(1, rows.Count - MostRows); i < rows.Count; i++)
        {
            int place = Array.FindIndex(rows[i].Cells, cell => cell.Length > 0);
            string label = rows[i].Cells[place];

            // A label that other rows have too is a value, and so is a lone cell where rows often have one.
            bool IsAlike(SampleRecord row) => row.Cells.ElementAtOrDefault(place) == label;
            bool isTotal = IsTotal(label) && !rows[..i].Concat(dialect.FirstRows.SkipLast(MostRows)).Any(IsAlike);
            bool isNote =
                dialect.Width >= LeastWidthForNotes
                && place == 0
                && label.Contains(' ')
                && rows[i..].TrueForAll(row => row.Filled == 1)
                && rows[..i].TrueForAll(row => row.Filled > 1);
            if (isTotal || isNote)
            {
                return new Footer(lastLine - TextBytes.CountLines(tail.AsSpan(rows[i].Start)), label);
            }
        }

        return null;
    }

    public string Warning(string file) =>
        $"Line {Line} of {file} starts with {Show.Quoted(Label)}, and was read as a row. {Advice}";

    private static bool IsTotal(string label) =>
        Labels.Contains(label.TrimEnd(':', ' '), StringComparer.OrdinalIgnoreCase)
        || label.StartsWith("total ", StringComparison.OrdinalIgnoreCase);
}
