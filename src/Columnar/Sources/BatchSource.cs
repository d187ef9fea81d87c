namespace VectorEngine.Columnar;

/// <summary>
/// The base of a source of your own. It gives tables of some thousands of rows each, in the columns asked for.
/// </summary>
public abstract class BatchSource : DataSource
{
    /// <summary>Names the columns.</summary>
    /// <exception cref="InputException">Two have the same name.</exception>
    [System.Diagnostics.CodeAnalysis.SuppressMessage(
        "ApiDesign",
        "RS0022",
        Justification = "The base has no protected members to expose."
    )]
    protected BatchSource(IEnumerable<string> columnNames) => Names = new([.. columnNames]);

    internal sealed override ColumnNames Names { get; }

    /// <summary>
    /// The rows in order, in tables that have at least these columns. Each table stays yours: its values are copied, so
    /// it may be disposed, or its arrays filled again, once the next is asked for. A column must keep its kind.
    /// </summary>
    protected abstract IEnumerable<Table> Read(IReadOnlyList<string> columns, CancellationToken cancellation);

    internal sealed override IEnumerable<Table> Read(ReadRequest request)
    {
        string[] names = [.. request.Columns.Select(column => Names[Names.Require(column.Source)])];
        string source = $"the {GetType().Name}";
        long row = 0;
        bool hasBatch = false;
        foreach (Table? given in Read([.. names.Distinct()], request.Execution.Cancellation))
        {
            request.Execution.Cancellation.ThrowIfCancellationRequested();
            using Table batch = given?.Share()
                ?? throw new InputException($"In {source}, the batch that starts at row {row + 1} is null.");
            if (Array.Find(names, name => batch.Names.Find(name) < 0) is { } absent)
            {
                throw new InputException(
                    $"In {source}, the batch that starts at row {row + 1} has no column {Show.Quoted(absent)}."
                );
            }

            var origins = new RowOrigins();
            origins.Mark(0, source, row, 0);
            (row, hasBatch) = (row + batch.RowCount, true);
            yield return new Table(request.Columns.Select((column, j) => (column.Name, batch[names[j]].Copy())))
            {
                RowCount = batch.RowCount,
                Origins = origins,
            };
        }

        if (!hasBatch)
        {
            yield return new Table(request.Columns.Select(column => (column.Name, Column.Allocate(0))));
        }
    }
}
