namespace VectorEngine.Regression.Basics;

/// <summary>Lists as messages put them.</summary>
internal static class Phrases
{
    /// <summary>The first of so many items, without making the others.</summary>
    public static string Some(int count, Func<int, string> item, int most = 8) =>
        string.Join(", ", Enumerable.Range(0, Math.Min(count, most)).Select(item))
        + (count > most ? $" and {Show.Count(count - most)} more" : "");

    public static string ByColumn(IEnumerable<KeyValuePair<string, long>> byColumn) =>
        Show.List(
            byColumn.OrderByDescending(c => c.Value).Select(c => $"{Show.Count(c.Value)} in {Show.Quoted(c.Key)}")
        );
}
