namespace VectorEngine.Cluster;

/// <summary>All that a worker can be told to do, as plain data. Each may be given again, to any worker.</summary>
internal abstract class Order
{
    public abstract object Run(WorkerJob job);
}

/// <summary>Why an order failed. An exception could not cross to the client.</summary>
/// <param name="Part">The partition that it had reached.</param>
/// <param name="IsInput">Whether the data or the options are to blame, rather than the worker.</param>
/// <param name="Message">In words.</param>
internal sealed record Failure(int Part, bool IsInput, string Message);

/// <summary>Finds the files.</summary>
internal sealed class ListOrder(GivenPath[] paths, ReadingOptions options) : Order
{
    public override object Run(WorkerJob job) => Listing.Of(paths, options, job.Root);
}

/// <summary>Reads partitions, and keeps them.</summary>
internal sealed class LoadOrder(Loading loading, int[] parts) : Order
{
    public override object Run(WorkerJob job) =>
        Array.ConvertAll(parts, part => (part, job.InTurn(part, () => job.Load(loading, part))));
}

/// <summary>Puts a request to partitions, after reading any that are not yet held.</summary>
internal sealed class AskOrder<TReply>(Partitioning partitioning, int[] parts, IRequest<TReply> request) : Order
    where TReply : class, ISummary<TReply>
{
    public override object Run(WorkerJob job)
    {
        MergeTree<TReply> tree = job.Own(new MergeTree<TReply>());
        foreach (int part in parts)
        {
            job.InTurn(part, () =>
            {
                Partition partition = job.Hold(partitioning, part);
                tree.Add(new(part, 1, partition.Table.RowCount, request.Answer(partition, job.Execution)));
                return tree;
            });
        }

        Loading loading = partitioning.Loading;
        foreach (ListedFile file in parts.Select(part => loading.Listing.FileOf(loading.Parts[part])).Distinct())
        {
            file.Unchanged(job.Root);
        }

        return tree.Branches;
    }
}
