namespace VectorEngine.Regression;

/// <summary>A factor's levels in model order, the reference first, and the rules by which a value finds its level.</summary>
internal sealed class Levels
{
    public const int Missing = -1, Unseen = -2;

    private readonly Dictionary<string, int> byName = new(StringComparer.Ordinal);
    private readonly Dictionary<double, int> byValue = [];

    public Levels(ColumnKind kind, IReadOnlyList<string> names)
    {
        (Kind, Names) = (kind, names);
        for (int level = 0; level < names.Count; level++)
        {
            byName.TryAdd(names[level], level);

            // Where two texts have one value, like "1" and "01", a number cannot choose between them.
            if (Words.ValueOf(names[level]) is var value && !double.IsNaN(value) && !byValue.TryAdd(value, level))
            {
                byValue[value] = Unseen;
            }
        }
    }

    /// <summary>The numbers 0 and 1.</summary>
    public static Levels Binary { get; } = new(ColumnKind.Number, ["0", "1"]);

    /// <summary>What the training column held.</summary>
    public ColumnKind Kind { get; }

    public IReadOnlyList<string> Names { get; }

    public int Count => Names.Count;

    /// <summary>In ordinal order. Yes and no, or true and false, are two levels in that order whatever their letter case.</summary>
    public static Levels OfText(IEnumerable<string> names)
    {
        string[] sorted = [.. names.Order(StringComparer.Ordinal)];
        bool truths = Array.TrueForAll(sorted, name => Words.YesOrNo(name) >= 0) || Array.TrueForAll(sorted, name => Words.TrueOrFalse(name) >= 0);
        return new(ColumnKind.Text, truths ? [.. sorted.GroupBy(Words.ValueOf).OrderBy(spellings => spellings.Key).Select(spellings => spellings.Last())] : sorted);
    }

    public static Levels OfValues(ColumnKind kind, IEnumerable<double> values) => new(kind, [.. values.Order().Select(value => NameOf(kind, value))]);

    /// <summary>Puts the first level in place of what is missing or unseen.</summary>
    public static void FillHoles(Span<int> codes)
    {
        codes.Replace(Missing, 0);
        codes.Replace(Unseen, 0);
    }

    public static string NameOf(ColumnKind kind, double value) => kind != ColumnKind.Boolean ? Show.Number(value) : value == 0 ? "FALSE" : "TRUE";

    /// <summary>The first words that differ only in letter case, a last full stop or how an accent is encoded; null if none do.</summary>
    public IEnumerable<string>? LookAlikes()
    {
        // Without Unicode's tables, an accented letter is known only as one: a single character, or a letter and a mark.
        static bool IsMark(char c) => c is >= '\u0300' and <= '\u036F';
        bool decomposed = Names.Any(name => name.Any(IsMark));
        string Key(string name) => !decomposed ? name.TrimEnd('.', ' ')
            : string.Concat(name.Select((c, i) => IsMark(c) ? "" : c is >= '\u00C0' and <= '\u024F' || (i + 1 < name.Length && IsMark(name[i + 1])) ? "?" : $"{c}"));
        return Names.Where(name => name.Length > 2).GroupBy(Key, StringComparer.OrdinalIgnoreCase).FirstOrDefault(group => group.Skip(1).Any());
    }

    /// <summary>By name. Numbers and truth values also match in another spelling, as "2.0" or "true".</summary>
    public int Find(string? text) =>
        text is null ? Missing
        : byName.TryGetValue(text, out int level) ? level
        : (Kind != ColumnKind.Text || Math.Max(Words.YesOrNo(text), Words.TrueOrFalse(text)) >= 0) && Find(Words.ValueOf(text)) is >= 0 and int same ? same
        : Unseen;

    public int Find(double value) => double.IsNaN(value) ? Missing : byValue.GetValueOrDefault(value + 0.0, Unseen);
}
