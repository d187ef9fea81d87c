namespace VectorEngine.Solver.Designs.Partitions;

/// <summary>A question about rows. It and its reply are plain data: no delegate, table or thread.</summary>
[Travels]
internal interface IRequest<TReply>
    where TReply : class, ISummary<TReply>
{
    TReply Answer(Partition partition, Execution execution);
}

/// <summary>
/// Plain data that never changes, nor does anything that it holds, so an executor may send it only once.
/// </summary>
[Travels]
internal interface ILasting;

/// <summary>The one way to the rows: it puts a request to every partition, and merges the replies in order.</summary>
internal interface IExecutor
{
    /// <summary>The caller owns the reply. An error is that of the first partition to have one.</summary>
    TReply Run<TReply>(IRequest<TReply> request, Execution execution)
        where TReply : class, ISummary<TReply>;
}
