namespace VectorEngine.Columnar;

/// <summary>What a format without types, like CSV, should make of a column's cells.</summary>
internal enum ReadAs
{
    /// <summary>Whatever they are. A few words among numbers are an error.</summary>
    Infer,

    /// <summary>Numbers; any word is an error.</summary>
    Number,

    /// <summary>Numbers if all are, else text.</summary>
    Factor,

    /// <summary>Text, even where it looks like a number.</summary>
    Text,

    /// <summary>Text exactly as written, with no word standing for a missing value.</summary>
    Verbatim,
}

/// <summary>One column to read, and the name that it gets.</summary>
internal sealed record ColumnRequest(string Source, ReadAs As)
{
    public string Name { get; init; } = Source;

    /// <summary>Whether it only tells rows apart, so that the limit on a factor's levels does not apply.</summary>
    public bool IsId { get; init; }

    /// <summary>What means missing, in place of the words that a format without types would assume.</summary>
    public MissingWords? MissingWords { get; init; }

    /// <summary>
    /// Whether a cell spells one of a model's levels, and so is that level whatever else it may mean.
    /// </summary>
    [field: NonSerialized]
    public Func<string, bool>? IsLevel { get; init; }

    /// <summary>Whether typed dates may come unspelt, as a column that <see cref="ColumnFacts.HoldsTimes"/>.</summary>
    public bool WantsTimes { get; init; }
}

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
