namespace VectorEngine.Regression.Factors;

/// <summary>Finds levels that differ only in padding, letter case or a last full stop.</summary>
internal static class LookAlikes
{
    // Shorter codes that differ in letter case, like grades, are often meant to.
    private const int LeastWordLength = 3;

    /// <summary>The first such levels; null if there are none.</summary>
    public static IEnumerable<string>? First(IReadOnlyList<string> names)
    {
        // Hashes rule out nearly all of a large factor without a new string for each level.
        HashSet<int> met = new(names.Count),
            repeated = [];
        foreach (string name in names)
        {
            if (HashOf(name) is int hash && !met.Add(hash))
            {
                repeated.Add(hash);
            }
        }

        return repeated.Count == 0
            ? null
            : names
                .Where(name => repeated.Contains(HashOf(name)))
                .GroupBy(KeyOf, StringComparer.Ordinal)
                .FirstOrDefault(group => group.Skip(1).Any());
    }

    private static string KeyOf(string name) =>
        name.Trim() is { Length: >= LeastWordLength } word ? word.TrimEnd('.', ' ').ToUpperInvariant() : name.Trim();

    /// <summary>The same for any two names with the same key.</summary>
    [MethodImpl(Compile.Hot)]
    private static int HashOf(string name)
    {
        ulong hash = 0;
        foreach (char c in System.Text.Ascii.IsValid(name) ? name : KeyOf(name))
        {
            if (c != '.' && !char.IsWhiteSpace(c))
            {
                hash = (hash + (char.IsAsciiLetterLower(c) ? c - 32u : c)) * 0x9E3779B97F4A7C15;
            }
        }

        return (int)(hash >> 32);
    }
}
