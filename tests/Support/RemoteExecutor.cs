namespace VectorEngine.Tests;

/// <summary>Stands in for other machines: every request and reply goes through bytes, and partitions keep losing what they kept.</summary>
internal sealed class RemoteExecutor : IExecutor
{
    private readonly Partition[] partitions;
    private int requests;

    /// <summary>Uneven partitions, one of them empty, each with level codes of its own.</summary>
    public RemoteExecutor(Table table)
    {
        int rows = (int)table.RowCount;
        int[] cuts = [0, rows / 7, rows / 7, (rows / 2) + 1, rows];
        Table Part(int start, int count) =>
            new(table.ColumnNames.Select(name => (name, Recoded(table[name], start, count)))) { Origins = table.Origins.From(start) };
        partitions = [.. cuts.Zip(cuts[1..], (start, end) => new Partition(Part(start, end - start), start))];
    }

    public TReply Run<TReply>(IRequest<TReply> request, Execution execution)
        where TReply : class, ISummary<TReply>
    {
        Partition restarted = partitions[++requests % partitions.Length];
        partitions[requests % partitions.Length] = new Partition(restarted.Table, restarted.FirstRow);
        return LocalExecutor.Merge(partitions.Select(partition =>
        {
            TReply reply = Wire.RoundTrip(request).Answer(partition, execution);
            using (reply as IDisposable)
            {
                return Wire.RoundTrip(reply);
            }
        }));
    }

    private static Column Recoded(Column column, int start, int count) => column.Kind == ColumnKind.Text
        ? Column.From([.. Enumerable.Range(start, count).Select(row => column.GetText(row))])
        : Column.Wrap(column.Values().AsMemory(start, count));
}
