namespace VectorEngine.Columnar.Basics;

/// <summary>How values appear in messages: the same in every culture, short, and safe on a terminal.</summary>
internal static class Show
{
    public static string Number(double value) => (value + 0.0).ToString("R", CultureInfo.InvariantCulture);

    public static string Count(long count) => count.ToString("N0", CultureInfo.InvariantCulture);

    public static string Count(long count, string noun) => $"{Count(count)} {noun}{(count == 1 ? "" : "s")}";

    public static string Quoted(string text) => $"'{Printable(text.Length > 80 ? text[..77] + "..." : text)}'";

    /// <summary>Replaces control characters, with which a value could move the cursor or forge a line.</summary>
    public static string Printable(string text) =>
        text.Any(char.IsControl)
            ? string.Concat(text.Select(c => char.IsControl(c) ? $"\\x{(int)c:x2}" : c.ToString()))
            : text;

    public static string List(IEnumerable<string> items, int most = 8)
    {
        string[] all = [.. items];
        return List(all.Length, k => all[k], most);
    }

    /// <summary>The first of so many items, without making the others.</summary>
    public static string List(int count, Func<int, string> item, int most = 8) =>
        string.Join(", ", Enumerable.Range(0, Math.Min(count, most)).Select(item))
        + (count > most ? $" and {Count(count - most)} more" : "");

    /// <summary>A count for each column, the largest first.</summary>
    public static string ByColumn(IEnumerable<KeyValuePair<string, long>> counts) =>
        List(counts.OrderByDescending(c => c.Value).Select(c => $"{Count(c.Value)} in {Quoted(c.Key)}"));
}
