namespace VectorEngine.Regression;

/// <summary>A factor's levels in model order, the reference first, and the rules by which a value finds one.</summary>
internal sealed class Levels
{
    public const int Missing = -1, Unseen = -2;

    // Longer texts are matched on the heap.
    private const int MostStackChars = 1024;

    private readonly Dictionary<string, int> byName = new(StringComparer.Ordinal);
    private readonly Dictionary<string, int> byKey = new(StringComparer.Ordinal);
    private readonly Dictionary<double, int> byValue = [];

    // If the levels are a false and a true: the level of each.
    private readonly int[]? byTruth;

    public Levels(ColumnKind kind, IReadOnlyList<string> names)
    {
        Kind = kind;
        Names = names;
        for (int level = 0; level < names.Count; level++)
        {
            byName.TryAdd(names[level], level);
            Claim(byKey, Spellings.KeyOf(names[level]), level);

            // A number so long stands for many ids, so it names none of them.
            if (Spellings.NumberOf(names[level]) is var value && Math.Abs(value) < Amendments.LeastInexact)
            {
                Claim(byValue, value, level);
            }
        }

        foreach ((double value, int level) in byValue.ToArray())
        {
            byValue.TryAdd(Spellings.InOtherPrecision(value), level);
        }

        if (kind == ColumnKind.Boolean || Spellings.IsTruthPair(names))
        {
            byTruth = [Unseen, Unseen];
            for (int level = 0; level < names.Count; level++)
            {
                if (Spellings.TruthOf(names[level]) is >= 0 and int truth)
                {
                    byTruth[truth] = byValue[truth] = level;
                }
            }
        }
    }

    /// <summary>The numbers 0 and 1.</summary>
    public static Levels Binary { get; } = new(ColumnKind.Number, ["0", "1"]);

    /// <summary>What the training column held.</summary>
    public ColumnKind Kind { get; }

    public IReadOnlyList<string> Names { get; }

    public int Count => Names.Count;

    /// <summary>Whether the levels are a false and a true, so that any spelling of those finds them.</summary>
    public bool IsTruthPair => byTruth is not null;

    /// <summary>
    /// In ordinal order. Texts that differ only in how accents are encoded are one level, under the shortest spelling.
    /// Yes and no, or true and false, are two levels in that order whatever their letter case.
    /// </summary>
    public static Levels OfText(IEnumerable<string> names)
    {
        string[] sorted = [.. names.Order(StringComparer.Ordinal)];
        bool yesOrNo = Array.TrueForAll(sorted, name => Words.YesOrNo(name) >= 0);
        IEnumerable<string> merged = yesOrNo || Array.TrueForAll(sorted, name => Words.TrueOrFalse(name) >= 0)
            ? sorted.GroupBy(name => Spellings.TruthOf(name)).OrderBy(group => group.Key).Select(group => group.Last())
            : MergeAccents(sorted);
        return new(ColumnKind.Text, [.. merged]);
    }

    public static Levels OfValues(ColumnKind kind, IEnumerable<double> values) =>
        new(kind, [.. values.Order().Select(value => NameOf(kind, value))]);

    /// <summary>Puts the first level in place of what is missing or unseen.</summary>
    public static void FillHoles(Span<int> codes)
    {
        codes.Replace(Missing, 0);
        codes.Replace(Unseen, 0);
    }

    /// <summary>The same levels in the order of these names, which may hold others too; null if one is left out.</summary>
    public Levels? InOrder(IEnumerable<string> order)
    {
        int[] places = [.. order.Select(FindSpelt).Where(level => level >= 0).Distinct()];
        return places.Length == Count ? new Levels(Kind, [.. places.Select(level => Names[level])]) : null;
    }

    /// <summary>By name; then without padding; then as a truth value, a number or a date in another spelling.</summary>
    public int Find(string? text)
    {
        if (text is null)
        {
            return Missing;
        }

        if (FindSpelt(text) is >= 0 and int level)
        {
            return level;
        }

        if (byTruth is not null && Spellings.TruthOf(text) is >= 0 and int truth)
        {
            return byTruth[truth];
        }

        return Kind == ColumnKind.Text ? Unseen
            : text is "." or "?" ? Missing
            : byValue.GetValueOrDefault(Spellings.NumberOf(text), Unseen);
    }

    public int Find(double value) => double.IsNaN(value) ? Missing : byValue.GetValueOrDefault(value + 0.0, Unseen);

    private static string NameOf(ColumnKind kind, double value) =>
        kind != ColumnKind.Boolean ? Show.Number(value) : value == 0 ? "FALSE" : "TRUE";

    private static IEnumerable<string> MergeAccents(string[] sorted) =>
        Array.TrueForAll(sorted, name => System.Text.Ascii.IsValid(name))
            ? sorted
            : sorted.GroupBy(name => Accents.Decompose(name), StringComparer.Ordinal)
                .Select(spellings => spellings.MinBy(name => name.Length)!)
                .Order(StringComparer.Ordinal);

    /// <summary>Where two levels share a key, like "1" and "01" by value, the key cannot choose between them.</summary>
    private static void Claim<TKey>(Dictionary<TKey, int> levels, TKey key, int level)
        where TKey : notnull
    {
        if (!levels.TryAdd(key, level))
        {
            levels[key] = Unseen;
        }
    }

    private int FindSpelt(string text)
    {
        if (byName.TryGetValue(text, out int level))
        {
            return level;
        }

        int room = Accents.MostGrowth * text.Length;
        Span<char> buffer = room <= MostStackChars ? stackalloc char[room] : new char[room];
        if (!byKey.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(Spellings.KeyOf(text, buffer), out level))
        {
            return Unseen;
        }

        // Levels that differ in padding share a key, and yet each may come with its accents encoded otherwise.
        for (int i = 0; level == Unseen && i < Count; i++)
        {
            level = Accents.Decompose(Names[i]).AsSpan().SequenceEqual(Accents.Decompose(text, buffer)) ? i : Unseen;
        }

        return level;
    }
}
