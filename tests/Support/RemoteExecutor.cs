namespace VectorEngine.Tests;

/// <summary>Stands in for other machines: every request and reply goes through bytes, and partitions keep losing what they kept.</summary>
internal sealed class RemoteExecutor : IExecutor
{
    private readonly Partition[] partitions;
    private readonly Definitions asking = new(),
        answering = new();
    private readonly Definitions.Reader reader = new();
    private int requests;

    /// <summary>Uneven partitions, one of them empty, each with level codes of its own.</summary>
    public RemoteExecutor(Table table)
    {
        int rows = (int)table.RowCount;
        int[] cuts = [0, rows / 7, rows / 7, (rows / 2) + 1, rows];
        Table Part(int start, int count) =>
            new(table.ColumnNames.Select(name => (name, Recoded(table[name], start, count))))
            {
                Origins = table.Origins.From(start),
            };
        partitions = [.. cuts.Zip(cuts[1..], (start, end) => new Partition(Part(start, end - start), start))];
    }

    public TReply Run<TReply>(IRequest<TReply> request, Execution execution)
        where TReply : class, ISummary<TReply>
    {
        lock (partitions)
        {
            Partition restarted = partitions[++requests % partitions.Length];
            partitions[requests % partitions.Length] = new Partition(restarted.Table, restarted.FirstRow);
            var arrived = (IRequest<TReply>)answering.ReadRequest(asking.WriteRequest(request, reader));
            if (!Wire.Bytes(request).AsSpan().SequenceEqual(Wire.Bytes(arrived)))
            {
                Assert.Fail(
                    $"Something lasting has changed since it was sent: {request}{Wire.Difference(request, arrived, [])}"
                );
            }

            using var tree = new MergeTree<TReply>();
            foreach ((int part, Partition partition) in partitions.Index())
            {
                TReply reply = arrived.Answer(partition, execution);
                using (reply as IDisposable)
                {
                    tree.Add(
                        new(part, 1, partition.Table.RowCount, (TReply)asking.ReadReply(answering.WriteReply(reply)))
                    );
                }
            }

            return tree.Total(partitions.Length, partitions.Sum(partition => partition.Table.RowCount));
        }
    }

    private static Column Recoded(Column column, int start, int count) =>
        column.Kind == ColumnKind.Text
            ? Column.From([.. Enumerable.Range(start, count).Select(row => column.GetText(row))])
            : Column.Wrap(column.Values().AsMemory(start, count));
}
