namespace VectorEngine.Cluster.Partitions;

/// <summary>The merged reply of a run of partitions, with the rows that they proved to have.</summary>
[Travels]
internal sealed record Branch<TReply>(int First, int Count, long Rows, TReply Reply);

/// <summary>
/// Merges replies in pairs, then pairs of pairs, and so on. Which are paired follows from the partitions' numbers
/// alone, so a worker can merge its own and send only a few, and the bits do not depend on who holds what.
/// </summary>
internal sealed class MergeTree<TReply> : IDisposable
    where TReply : class, ISummary<TReply>
{
    /// <summary>Those that have no partner yet, in order.</summary>
    public List<Branch<TReply>> Branches { get; } = [];

    /// <summary>Takes over a branch that comes after all the others.</summary>
    public void Add(Branch<TReply> branch)
    {
        Branches.Add(branch);
        while (
            Branches is [.., var left, var right]
            && left.Count == right.Count
            && left.First % (2 * left.Count) == 0
            && left.First + left.Count == right.First
        )
        {
            MergeLast();
        }
    }

    /// <summary>The reply of all the partitions, which the caller then owns.</summary>
    /// <exception cref="InvalidOperationException">A partition or a row is missing, or came twice.</exception>
    public TReply Total(int partitions, long rows)
    {
        while (Branches is [.., var left, var right] && left.First + left.Count == right.First)
        {
            MergeLast();
        }

        TReply total =
            Branches is [{ First: 0 } all] && all.Count == partitions && all.Rows == rows
                ? all.Reply
                : throw new InvalidOperationException("The workers' replies do not cover each row once.");
        Branches.Clear();
        return total;
    }

    public void Dispose()
    {
        Branches.ForEach(branch => (branch.Reply as IDisposable)?.Dispose());
        Branches.Clear();
    }

    private void MergeLast()
    {
        (Branch<TReply> left, Branch<TReply> right) = (Branches[^2], Branches[^1]);
        left.Reply.Merge(right.Reply);
        (right.Reply as IDisposable)?.Dispose();
        Branches.RemoveAt(Branches.Count - 1);
        Branches[^1] = left with { Count = left.Count + right.Count, Rows = left.Rows + right.Rows };
    }
}
