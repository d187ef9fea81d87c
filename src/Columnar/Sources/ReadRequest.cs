namespace VectorEngine.Columnar.Sources;

/// <summary>Which columns to read from a source, and how the work may run.</summary>
internal sealed record ReadRequest(IReadOnlyList<ColumnRequest> Columns, Execution Execution)
{
    /// <summary>Told the share of the source read so far, where the source knows its size.</summary>
    public Action<double>? Progress { get; init; }

    /// <summary>
    /// Whether text columns are wanted as factors, so that one with too many levels can be refused early.
    /// </summary>
    public bool LimitLevels { get; init; }

    /// <summary>
    /// Whether a row of empty cells between others is a row, as it must be for scores to line up with their input.
    /// </summary>
    public bool KeepEmptyRows { get; init; }

    /// <summary>The most bytes of columns to keep in memory; the rest goes to a temporary file.</summary>
    public long? MemoryBudget { get; init; }

    /// <summary>What readers have noted of each column. Copies share it, so that files are checked together.</summary>
    public Dictionary<string, object> Notes { get; } = [];
}

/// <summary>
/// Columns that began as numbers have turned out to be text, so the source must be read again from the start.
/// </summary>
internal sealed class RereadException(IReadOnlyList<string> textColumns) : Exception("The source must be read again.")
{
    public IReadOnlyList<string> TextColumns { get; } = textColumns;

    /// <summary>For a reader that cannot go back.</summary>
    public InputException AsError() =>
        new(
            $"Column {Show.Quoted(TextColumns[0])} turned out to hold text after rows of it had been read as "
                + "something else, and they cannot be read again. Name it in CsvOptions.TextColumns."
        );
}
