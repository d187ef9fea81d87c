namespace VectorEngine.Regression.Estimating;

/// <summary>
/// Finds a coefficient by name. The index goes with the list, since a copy of a fit may be given another.
/// </summary>
internal static class CoefficientIndex
{
    // A shorter list is searched as quickly as it is indexed.
    private const int LeastToIndex = 64;

    private static readonly ConditionalWeakTable<
        IReadOnlyList<Coefficient>,
        Dictionary<(string, string?), int>
    > Indexes = [];

    public static Coefficient? Find(IReadOnlyList<Coefficient> list, string term, string? level)
    {
        bool IsWanted(Coefficient c) => c.Term == term && c.Level == level;
        if (list.Count < LeastToIndex)
        {
            return list.FirstOrDefault(IsWanted);
        }

        // A caller's own list may have changed since it was indexed.
        return Indexes.GetValue(list, Index).TryGetValue((term, level), out int place)
            && place < list.Count
            && list[place] is var found
            && IsWanted(found)
                ? found
            : list is CoefficientList ? null
            : list.FirstOrDefault(IsWanted);
    }

    private static Dictionary<(string, string?), int> Index(IReadOnlyList<Coefficient> list)
    {
        Dictionary<(string, string?), int> places = new(list.Count);
        foreach ((int place, Coefficient coefficient) in list.Index())
        {
            places.TryAdd((coefficient.Term, coefficient.Level), place);
        }

        return places;
    }
}
