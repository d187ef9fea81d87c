namespace VectorEngine.Columnar.Reducing;

/// <summary>The groups of a run of rows, and what they add to each reduction. With no key there is one group.</summary>
/// <param name="accumulators">Empty ones, which it then owns.</param>
internal sealed class GroupSummary(int keyCount, Accumulator[] accumulators)
    : ISummary<GroupSummary>,
        IReusable,
        IDisposable
{
    /// <summary>Each key splits the groups of those before it.</summary>
    public GroupIndex[] Indexes { get; } =
    [.. Enumerable.Range(0, keyCount).Select(k => new GroupIndex(isFirst: k == 0))];

    public Accumulator[] Accumulators => accumulators;

    public int GroupCount => Indexes.Length == 0 ? 1 : Indexes[^1].Count;

    public void Clear()
    {
        Array.ForEach(Indexes, index => index.Clear());
        Array.ForEach(accumulators, accumulator => accumulator.Clear());
    }

    public void Merge(GroupSummary later)
    {
        int[] places = [0];
        foreach ((GroupIndex own, GroupIndex theirs) in Indexes.Zip(later.Indexes))
        {
            places = own.Merge(theirs, places);
        }

        for (int i = 0; i < accumulators.Length; i++)
        {
            accumulators[i].Merge(later.Accumulators[i], places, GroupCount);
        }
    }

    public void Dispose() => Array.ForEach(accumulators, accumulator => accumulator.Dispose());
}
