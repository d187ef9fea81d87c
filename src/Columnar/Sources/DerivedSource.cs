namespace VectorEngine.Columnar;

/// <summary>What a verb makes of another source.</summary>
internal abstract class DerivedSource(DataSource inner) : DataSource
{
    internal override ColumnNames Names => inner.Names;

    internal override InputFiles Files => inner.Files with { AreKeptWhole = false };

    internal override bool HasRawText => inner.HasRawText;

    internal override int? Threads => inner.Threads;

    /// <summary>
    /// The chosen rows of each batch. One with none chosen is passed on only if there is no other, for its types. One
    /// that came empty may carry a warning.
    /// </summary>
    /// <param name="batches">
    /// Columns that stay the caller's, one that is above 0 for each row to keep, and their origins.
    /// </param>
    /// <param name="request">The columns' names.</param>
    private protected static IEnumerable<Table> Chosen(
        IEnumerable<(Column[] Columns, Column Keep, RowOrigins Origins)> batches,
        ReadRequest request
    )
    {
        long kept = 0,
            seen = 0;
        Table? empty = null;
        try
        {
            foreach ((Column[] columns, Column keep, RowOrigins all) in batches)
            {
                using Lease<int> room = ColumnPool.Shared.Rent<int>(checked((int)keep.Length));
                ReadOnlyMemory<int> rows = room.Memory[..RowPicker.RowsWhere(keep, room.Span)];
                var origins = RowOrigins.Of(new ChosenRows(all, seen, rows.Span));
                seen += keep.Length;
                var batch = new Table(
                    request
                        .Columns.Select(c => c.Name)
                        .Zip(RowPicker.Each(columns, column => RowPicker.Rising(column, rows.Span), request.Execution))
                )
                {
                    RowCount = rows.Length,
                    Origins = origins,
                };
                kept += rows.Length;
                if (rows.IsEmpty && keep.Length > 0)
                {
                    empty?.Dispose();
                    empty = batch;
                    continue;
                }

                yield return batch;
            }

            if (kept == 0 && empty is { } only)
            {
                empty = null;
                yield return only;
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
