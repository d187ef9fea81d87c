namespace VectorEngine.Columnar;

/// <summary>Gives any format what the user has said of its columns: which are text, and what means missing.</summary>
internal sealed class AmendedSource(DataSource inner, IReadOnlyList<string> textColumns, MissingWords? missing)
    : DataSource
{
    internal override ColumnNames Names => inner.Names;

    public static DataSource Of(DataSource source, IReadOnlyList<string> textColumns, IReadOnlyList<string>? missing) =>
        textColumns.Count == 0 && missing is null
            ? source
            : new AmendedSource(source, textColumns, missing is null ? null : new MissingWords(missing));

    public override string? ToString() => inner.ToString();

    internal override IEnumerable<Table> Read(ReadRequest request)
    {
        HashSet<int> text = [.. textColumns.Select(Names.Require)];
        ColumnRequest Amend(ColumnRequest column) => column.As == ReadAs.Verbatim ? column : column with
        {
            As = column.As != ReadAs.Number && text.Contains(Names.Require(column.Source)) ? ReadAs.Text : column.As,
            MissingWords = missing?.Union(column.MissingWords) ?? column.MissingWords,
        };

        return inner.Read(request with { Columns = [.. request.Columns.Select(Amend)] });
    }
}
