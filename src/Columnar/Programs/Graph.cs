namespace VectorEngine.Columnar.Programs;

/// <summary>Walks expressions without recursion, so that a chain of any length will do.</summary>
internal static class Graph
{
    /// <summary>
    /// Gives each item a value from its children's values, children first. An item with many parents is visited once.
    /// </summary>
    /// <param name="known">The values so far, by reference. It gains the new ones.</param>
    /// <param name="valueOf">An item's value, from the item and its children's values.</param>
    public static TValue Fold<TItem, TValue>(
        TItem root,
        Dictionary<TItem, TValue> known,
        Func<TItem, TItem[]> childrenOf,
        Func<TItem, TValue[], TValue> valueOf
    )
        where TItem : class
    {
        if (known.TryGetValue(root, out TValue? value))
        {
            return value;
        }

        var path = new Stack<(TItem Item, int Child)>();
        path.Push((root, 0));
        while (path.TryPop(out (TItem Item, int Child) top))
        {
            TItem[] children = childrenOf(top.Item);
            if (top.Child == children.Length)
            {
                known[top.Item] = valueOf(top.Item, Array.ConvertAll(children, child => known[child]));
                continue;
            }

            path.Push((top.Item, top.Child + 1));
            if (!known.ContainsKey(children[top.Child]))
            {
                path.Push((children[top.Child], 0));
            }
        }

        return known[root];
    }
}
