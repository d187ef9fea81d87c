namespace VectorEngine.Columnar.Sources;

/// <summary>A table as batches of views.</summary>
internal sealed class TableSource(Table table) : DataSource
{
    internal override ColumnNames Names => table.Names;

    internal override Table AsTable => table;

    internal override IEnumerable<Table> Read(ReadRequest request)
    {
        const int BatchRows = 1 << 20;
        using Table held = table.Share();
        Column[] columns = [.. request.Columns.Select(c => held[c.Source])];
        Array.ForEach(columns, column => column.ThrowIfDisposed());
        for (long start = 0; start == 0 || start < table.RowCount; start += BatchRows)
        {
            (long first, int rows) = (start, (int)Math.Min(BatchRows, table.RowCount - start));
            yield return new Table(request.Columns.Select((c, j) => (c.Name, columns[j].View(first, rows))))
            {
                RowCount = rows,
                Origins = table.Origins.From(first),
            };
            request.Progress?.Invoke((first + rows) / Math.Max(1.0, table.RowCount));
        }
    }
}
