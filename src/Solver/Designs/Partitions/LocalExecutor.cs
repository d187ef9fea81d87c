namespace VectorEngine.Solver.Designs.Partitions;

/// <summary>Answers in this process, from partitions that are at hand or that arrive one at a time.</summary>
/// <param name="partitions">At least one. They are enumerated once for each request.</param>
internal sealed class LocalExecutor(IEnumerable<Partition> partitions) : IExecutor
{
    public static LocalExecutor Of(Table table) => new([new Partition(table, 0)]);

    /// <summary>Each batch is a partition, and is disposed once it has answered.</summary>
    public static LocalExecutor Streaming(IEnumerable<Table> batches) => new(InTurn(batches));

    public TReply Run<TReply>(IRequest<TReply> request, Execution execution)
        where TReply : class, ISummary<TReply> =>
        Merge(partitions.Select(partition => request.Answer(partition, execution)));

    /// <summary>The first reply, with the others merged into it.</summary>
    public static TReply Merge<TReply>(IEnumerable<TReply> replies)
        where TReply : class, ISummary<TReply>
    {
        using var made = new Unfinished();
        TReply? total = null;
        foreach (TReply reply in replies)
        {
            using IDisposable? merged = total is null ? null : reply as IDisposable;
            total?.Merge(reply);
            total ??= made.Add(reply);
        }

        return made.Finish(total) ?? throw new InvalidOperationException("There is no partition.");
    }

    private static IEnumerable<Partition> InTurn(IEnumerable<Table> batches)
    {
        long firstRow = 0;
        foreach (Table batch in batches)
        {
            using (batch)
            {
                yield return new Partition(batch, firstRow);
                firstRow += batch.RowCount;
            }
        }
    }
}
