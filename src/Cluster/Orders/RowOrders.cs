namespace VectorEngine.Cluster.Orders;

/// <summary>Finds the files.</summary>
internal sealed class ListOrder(GivenPath[] paths, ReadingOptions options) : IWorkOrder<Listing>
{
    public Listing Run(WorkerJob job) => Listing.Of(paths, options, job.Root);
}

/// <summary>Reads partitions, and keeps them.</summary>
internal sealed class LoadOrder(Loading loading, int[] parts) : IWorkOrder<(int, PartFinding)[]>
{
    public (int, PartFinding)[] Run(WorkerJob job) =>
        Array.ConvertAll(parts, part => (part, job.InTurn(part, () => job.Load(loading, part))));
}

/// <summary>Puts a request to partitions, after reading any that are not yet held.</summary>
internal sealed class AskOrder<TReply>(Partitioning partitioning, int[] parts, IRequest<TReply> request)
    : IWorkOrder<List<Branch<TReply>>>
    where TReply : class, ISummary<TReply>
{
    public List<Branch<TReply>> Run(WorkerJob job)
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
