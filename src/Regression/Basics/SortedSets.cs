namespace VectorEngine.Regression.Basics;

/// <summary>Sets held as arrays in ascending order.</summary>
internal static class SortedSets
{
    public static T[] Union<T>(T[] left, T[] right)
        where T : IComparisonOperators<T, T, bool> =>
        left.Length == 0 ? right
        : right.Length == 0 ? left
        : Merge(left, right);

    [MethodImpl(Compile.Hot)]
    private static T[] Merge<T>(T[] left, T[] right)
        where T : IComparisonOperators<T, T, bool>
    {
        var union = new T[left.Length + right.Length];
        int l = 0,
            r = 0,
            count = 0;
        while (l < left.Length && r < right.Length)
        {
            T least = union[count++] = left[l] < right[r] ? left[l] : right[r];
            l += left[l] == least ? 1 : 0;
            r += right[r] == least ? 1 : 0;
        }

        return [.. union.AsSpan(0, count), .. left.AsSpan(l), .. right.AsSpan(r)];
    }
}
