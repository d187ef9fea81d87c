namespace VectorEngine.Columnar;

/// <summary>Where a table's rows came from, so that a message can name a row's file and line.</summary>
internal sealed class RowOrigins
{
    // From each mark on, rows follow one a line. Line 0 stands for a format without lines.
    private readonly List<(long Row, string? Source, long SourceRow, long Line)> marks = [];
    private readonly List<(long Row, string Text)> remarks = [];

    /// <summary>
    /// Says that the table's row, and those after it, start at this row (from 0) and line of the source.
    /// </summary>
    public void Mark(long row, string? source, long sourceRow, long line)
    {
        if (marks.Count == 0 || At(row) != (source, sourceRow, line))
        {
            marks.Add((row, source, sourceRow, line));
        }
    }

    /// <summary>Adds a few words to the description of a row.</summary>
    public void Remark(long row, string text) => remarks.Add((row, text));

    public void Append(RowOrigins later, long firstRow)
    {
        later.marks.ForEach(m => Mark(m.Row + firstRow, m.Source, m.SourceRow, m.Line));
        later.remarks.ForEach(r => Remark(r.Row + firstRow, r.Text));
    }

    /// <summary>The origins of the rows from this one on.</summary>
    public RowOrigins From(long row)
    {
        var later = new RowOrigins();
        (string? source, long sourceRow, long line) = At(row);
        later.marks.Add((0, source, sourceRow, line));
        later.marks.AddRange(marks.Where(m => m.Row > row).Select(m => m with { Row = m.Row - row }));
        remarks.ForEach(r => later.Remark(r.Row - row, r.Text));
        return later;
    }

    public string Describe(long row)
    {
        (string? source, long sourceRow, long line) = At(row);
        string? remark = remarks.Find(r => r.Row == row).Text;
        string onLine = line > 0 ? $" (line {line})" : "";
        return $"row {sourceRow + 1}{onLine}{(source is null ? "" : $" of {source}")}{remark}";
    }

    public (string? Source, long Row, long Line) At(long row)
    {
        var mark = marks.Count == 0 ? default : marks[Math.Max(0, marks.FindLastIndex(m => m.Row <= row))];
        return (mark.Source, mark.SourceRow + row - mark.Row, mark.Line == 0 ? 0 : mark.Line + row - mark.Row);
    }
}
