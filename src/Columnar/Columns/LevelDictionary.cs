namespace VectorEngine.Columnar.Columns;

/// <summary>Numbers the distinct texts of a column in order of first appearance. Each is held once.</summary>
internal sealed class LevelDictionary
{
    private readonly Dictionary<string, int> codes = new(StringComparer.Ordinal);
    private readonly Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> bySpan;
    private readonly List<string> levels = [];

    public LevelDictionary() => bySpan = codes.GetAlternateLookup<ReadOnlySpan<char>>();

    public IReadOnlyList<string> Levels => levels;

    /// <summary>The length of all the levels together.</summary>
    public long Chars { get; private set; }

    /// <summary>The text's code, or −1 for null.</summary>
    public int Add(string? text) =>
        text is null ? -1
        : codes.TryGetValue(text, out int code) ? code
        : AddNew(text);

    public bool TryFind(ReadOnlySpan<char> text, out int code) => bySpan.TryGetValue(text, out code);

    private int AddNew(string text)
    {
        codes.Add(text, levels.Count);
        levels.Add(text);
        Chars += text.Length;
        return levels.Count - 1;
    }
}
