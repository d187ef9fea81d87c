namespace VectorEngine.Columnar.Columns;

/// <summary>Where a table's rows came from, so that a message can name a row's file and line.</summary>
[Travels]
internal sealed class RowOrigins
{
    private readonly List<Run> marks = [];
    private readonly List<(long Row, string Text)> remarks = [];

    /// <summary>The origins of some rows of a batch.</summary>
    public static RowOrigins Of(ChosenRows chosen) => new() { marks = { new(0, null, 0, 0, chosen) } };

    /// <summary>
    /// Says that the table's row, and those after it, start at this row (from 0) and line of the source.
    /// </summary>
    public void Mark(long row, string? source, long sourceRow, long line) =>
        Add(new(row, source, sourceRow, line, null));

    /// <summary>Adds a few words to the description of a row.</summary>
    public void Remark(long row, string text) => remarks.Add((row, text));

    /// <param name="firstRow">Where those start.</param>
    /// <param name="unseen">For rows that were chosen, how many earlier ones their chooser did not see.</param>
    public void Append(RowOrigins later, long firstRow, long unseen = 0)
    {
        later.marks.ForEach(m => Add(m with { Row = m.Row + firstRow, Chosen = m.Chosen?.After(unseen) }));
        later.remarks.ForEach(r => Remark(r.Row + firstRow, r.Text));
    }

    /// <summary>The origins of the rows from this one on.</summary>
    public RowOrigins From(long row)
    {
        var later = new RowOrigins();
        later.marks.Add(RunFrom(row) with { Row = 0 });
        later.marks.AddRange(marks.Where(m => m.Row > row).Select(m => m with { Row = m.Row - row }));
        remarks.ForEach(r => later.Remark(r.Row - row, r.Text));
        return later;
    }

    public string Describe(long row)
    {
        (_, string? source, long sourceRow, long line, ChosenRows? chosen) = RunFrom(row);
        string? remark = remarks.Find(r => r.Row == row).Text;
        string onLine = line > 0 ? $" (line {line})" : "";
        return chosen?.All.Describe(chosen.RowOf(sourceRow))
            ?? $"row {sourceRow + 1}{onLine}{(source is null ? "" : $" of {source}")}{remark}";
    }

    public (string? Source, long Row, long Line) At(long row)
    {
        (_, string? source, long sourceRow, long line, ChosenRows? chosen) = RunFrom(row);
        return chosen?.All.At(chosen.RowOf(sourceRow)) ?? (source, sourceRow, line);
    }

    /// <summary>A row's position among all those that it was chosen from.</summary>
    public long BeforeChoice(long row) =>
        RunFrom(row) is { Chosen: { } chosen } run ? chosen.FirstRow + chosen.RowOf(run.SourceRow) : row;

    private void Add(Run run)
    {
        if (marks.Count == 0 || RunFrom(run.Row) != run)
        {
            marks.Add(run);
        }
    }

    private Run RunFrom(long row)
    {
        // The last mark that is not past the row.
        (int low, int high) = (0, marks.Count);
        while (high - low > 1)
        {
            int middle = (low + high) / 2;
            (low, high) = marks[middle].Row <= row ? (middle, high) : (low, middle);
        }

        Run mark = marks.Count == 0 ? default : marks[low];
        long ahead = row - mark.Row;
        return mark with
        {
            Row = row,
            SourceRow = mark.SourceRow + ahead,
            Line = mark.Line == 0 ? 0 : mark.Line + ahead,
        };
    }

    /// <summary>
    /// From this row on, rows follow one a line. Line 0 stands for a format without lines. For chosen rows, the
    /// source's row is a position among those.
    /// </summary>
    [Travels]
    private readonly record struct Run(long Row, string? Source, long SourceRow, long Line, ChosenRows? Chosen);
}
