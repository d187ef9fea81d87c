namespace VectorEngine.Formats;

/// <summary>Settles what a delimited file leaves open. Whatever is null is worked out from the file.</summary>
[Travels]
public sealed record CsvOptions
{
    /// <summary>The character between cells. A comma, a semicolon, a tab or a bar is found unaided.</summary>
    public char? Separator { get; init; }

    /// <summary>'.' or ','. The other one may then group thousands.</summary>
    public char? DecimalMark { get; init; }

    /// <summary>
    /// The encoding of a file with no byte-order mark. UTF-8, UTF-16 and Windows-1252 are found unaided.
    /// </summary>
    public Encoding? Encoding { get; init; }

    /// <summary>How many lines stand above the header.</summary>
    public int? SkipLines { get; init; }

    /// <summary>How many of the last lines that are not empty to leave out, such as totals and notes.</summary>
    public int SkipFooterLines { get; init; }

    /// <summary>
    /// Whether a line names the columns; true by default. If not, they are column1, column2 and so on.
    /// </summary>
    public bool HasHeader { get; init; } = true;

    /// <summary>
    /// The words and numbers that mean missing, in any format, in place of the usual ones such as NA. An empty cell
    /// always does. A model that is fitted to the data remembers them.
    /// </summary>
    public IReadOnlyList<string>? MissingWords { get; init; }

    /// <summary>Columns to read as text, in any format, even where they hold numbers.</summary>
    public IReadOnlyList<string> TextColumns { get; init; } = [];

    /// <summary>The source with the options that hold for every format.</summary>
    internal DataSource ApplyTo(DataSource source) => AmendedSource.Of(source, TextColumns, MissingWords);
}
