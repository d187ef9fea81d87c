namespace VectorEngine.Columnar.Sources;

/// <summary>What a verb makes of another source.</summary>
internal abstract class DerivedSource(DataSource inner) : DataSource
{
    internal override ColumnNames Names => inner.Names;

    internal override InputFiles Files => inner.Files with { AreKeptWhole = false };

    internal override bool HasRawText => inner.HasRawText;

    internal override int? Threads => inner.Threads;

    /// <summary>
    /// The chosen rows of each batch. One with none chosen is passed on only if there is no other, for its types. One
    /// that came empty may carry a warning, and so does a last one if the condition was not defined in some rows.
    /// </summary>
    /// <param name="batches">
    /// Columns that stay the caller's; one that is 1 for a row to keep, NaN where the condition is not defined, and
    /// else 0; and their origins.
    /// </param>
    /// <param name="condition">What messages call it.</param>
    private protected static IEnumerable<Table> Chosen(
        IEnumerable<(Column[] Columns, Column Keep, RowOrigins Origins)> batches,
        ReadRequest request,
        string condition
    )
    {
        (long kept, long seen, long undefined) = (0, 0, 0);
        string? firstUndefined = null;
        Table? empty = null;
        try
        {
            foreach ((Column[] columns, Column keep, RowOrigins all) in batches)
            {
                using Lease<int> room = ColumnPool.Shared.Rent<int>(checked((int)keep.Length));
                (int count, int dropped, int first) = RowPicker.RowsWhere(keep, room.Span);
                Table Picked(int rows) =>
                    new(
                        request
                            .Columns.Select(c => c.Name)
                            .Zip(
                                RowPicker.Each(
                                    columns,
                                    column => RowPicker.Rising(column, room.Span[..rows]),
                                    request.Execution
                                )
                            )
                    )
                    {
                        RowCount = rows,
                        Origins = RowOrigins.Of(new ChosenRows(all, seen, room.Span[..rows])),
                    };
                firstUndefined ??= dropped > 0 ? all.Describe(first) : null;
                (kept, undefined) = (kept + count, undefined + dropped);
                if (keep.Length > 0 && (kept == 0 || undefined > 0))
                {
                    empty?.Dispose();
                    empty = Picked(0);
                }

                if (count > 0 || keep.Length == 0)
                {
                    yield return Picked(count);
                }

                seen += keep.Length;
            }

            if (empty is not null && (kept == 0 || undefined > 0))
            {
                UndefinedRows[] own = firstUndefined is null ? [] : [new(condition, undefined, firstUndefined)];
                Column Noted(Column column) =>
                    column.Move(column.Facts with { Undefined = [.. column.Facts.Undefined, .. own] });
                yield return new Table(empty.ColumnNames.Zip(empty.Columns.Select(Noted))) { Origins = empty.Origins };
            }
        }
        finally
        {
            empty?.Dispose();
        }
    }
}

/// <summary>The first rows of a source, which is read no further.</summary>
internal sealed class HeadSource(DataSource source, long count) : DerivedSource(source)
{
    private readonly DataSource source = source;

    internal override IEnumerable<Table> Read(ReadRequest request)
    {
        long left = count;
        foreach (Table batch in source.Read(request))
        {
            using (batch)
            {
                int rows = (int)Math.Min(left, batch.RowCount);
                yield return new Table(batch.ColumnNames.Select(name => (name, batch[name].View(0, rows))))
                {
                    RowCount = rows,
                    Origins = batch.Origins,
                };
                if ((left -= rows) == 0)
                {
                    yield break;
                }
            }
        }
    }
}
