namespace VectorEngine.Formats.Typed;

/// <summary>Makes a batch of columns that are made one at a time, and loses none if one fails.</summary>
internal static class NewBatch
{
    public static Table Of(ReadRequest request, string source, long firstRow, int rows, Func<int, Column> make)
    {
        using var made = new Unfinished();
        List<Column> columns = [];
        for (int j = 0; j < request.Columns.Count; j++)
        {
            request.Execution.Cancellation.ThrowIfCancellationRequested();
            columns.Add(made.Add(make(j)));
        }

        if (columns.Exists(column => column.Length != rows))
        {
            throw new InputException(
                $"In {source}, the batch that starts at row {firstRow + 1} is damaged: "
                    + $"its columns do not have its {Show.Count(rows, "row")}."
            );
        }

        var origins = new RowOrigins();
        origins.Mark(0, source, firstRow, 0);
        IEnumerable<(string, Column)> named = request.Columns.Select((column, j) => (column.Name, columns[j]));
        return made.Finish(new Table(named) { RowCount = rows, Origins = origins });
    }
}
