namespace VectorEngine.Regression.Factors;

/// <summary>A factor's levels in model order, the reference first, and the rules by which a value finds one.</summary>
/// <remarks>Each way of finding a level is built when it is first needed, by one thread, and never travels.</remarks>
[Travels]
internal sealed class Levels
{
    public const int Missing = -1,
        Unseen = -2;

    // Levels that came from numbers keep those, and are spelt only if asked.
    private readonly double[]? values;

    // If the levels are a false and a true: the level of each.
    private readonly int[]? byTruth;

    private readonly string[]? names;

    [NonSerialized]
    private Dictionary<string, int>? byName;

    [NonSerialized]
    private LevelsBySpelling? bySpelling;

    [NonSerialized]
    private LevelsByValue? byValue;

    [NonSerialized]
    private ConditionalWeakTable<IReadOnlyList<string>, int[]>? recodings;

    [NonSerialized]
    private object? gate;

    public Levels(ColumnKind kind, string[] names)
        : this(kind, names, null) { }

    private Levels(ColumnKind kind, string[]? names, double[]? values)
    {
        (Kind, this.names, this.values) = (kind, names, values);
        Count = names?.Length ?? values!.Length;
        byTruth = IndexTruths();
    }

    /// <summary>The numbers 0 and 1.</summary>
    public static Levels Binary { get; } = new(ColumnKind.Number, ["0", "1"]);

    /// <summary>What the training column held.</summary>
    public ColumnKind Kind { get; }

    [field: NonSerialized]
    public IReadOnlyList<string> Names =>
        field ??= Array.AsReadOnly(names ?? Array.ConvertAll(values!, value => NameOf(Kind, value)));

    public int Count { get; }

    /// <summary>Whether the levels are a false and a true, so that any spelling of those finds them.</summary>
    public bool IsTruthPair => byTruth is not null;

    public LevelsByValue ByValue => byValue ?? Build(ref byValue, static own => own.IndexValues());

    private Dictionary<string, int> ByName => byName ?? Build(ref byName, static own => own.IndexNames());

    private LevelsBySpelling BySpelling => bySpelling ?? Build(ref bySpelling, static own => new(own.Names));

    /// <summary>
    /// In ordinal order. Texts that differ only in how accents are encoded are one level, under the shortest spelling.
    /// Yes and no, or true and false, are two levels in that order whatever their letter case.
    /// </summary>
    public static Levels OfText(IEnumerable<string> names)
    {
        string[] sorted = [.. names];
        OrdinalSort.Sort(sorted);
        bool yesOrNo = Array.TrueForAll(sorted, name => Words.YesOrNo(name) >= 0);
        IEnumerable<string> merged =
            yesOrNo || Array.TrueForAll(sorted, name => Words.TrueOrFalse(name) >= 0)
                ? sorted
                    .GroupBy(name => Spellings.TruthOf(name))
                    .OrderBy(group => group.Key)
                    .Select(group => group.Last())
                : MergeAccents(sorted);
        return new(ColumnKind.Text, [.. merged]);
    }

    /// <summary>From distinct values in ascending order.</summary>
    public static Levels OfValues(ColumnKind kind, double[] values) => new(kind, null, values);

    /// <summary>Puts the first level in place of what is missing or unseen.</summary>
    public static void FillHoles(Span<int> codes)
    {
        codes.Replace(Missing, 0);
        codes.Replace(Unseen, 0);
    }

    /// <summary>One of the <see cref="Names"/>, without spelling the others.</summary>
    public string NameOf(int level) => names?[level] ?? NameOf(Kind, values![level]);

    /// <summary>
    /// Room to note the level of each of a text column's codes, at first all 0. Columns that share their list of texts,
    /// like the batches of one table, share it.
    /// </summary>
    public int[] RecodingOf(IReadOnlyList<string> texts)
    {
        ConditionalWeakTable<IReadOnlyList<string>, int[]> all = recodings ?? Build(ref recodings, static _ => []);

        // A reader's list may have grown since.
        if (!all.TryGetValue(texts, out int[]? recoding) || recoding.Length <= texts.Count)
        {
            all.AddOrUpdate(texts, recoding = new int[texts.Count + 1]);
        }

        return recoding;
    }

    /// <summary>Builds now all that finding a text or a number may need, so that no later search allocates.</summary>
    public void Prepare(bool forText)
    {
        _ = forText ? (ByName, BySpelling) : default;
        _ = forText && Kind == ColumnKind.Text ? null : ByValue;
    }

    /// <summary>
    /// The same levels in the order of these names, which may hold others too; null if one is left out.
    /// </summary>
    public Levels? InOrder(IEnumerable<string> order)
    {
        int[] places = [.. order.Select(FindSpelt).Where(level => level >= 0).Distinct()];
        return places.Length == Count ? new Levels(Kind, [.. places.Select(level => Names[level])]) : null;
    }

    /// <summary>The levels in their column's declared order, if that is wanted and there is one.</summary>
    public Levels InOrder(LevelOrder order, ColumnFacts facts) =>
        order == LevelOrder.Declared && facts.DeclaredLevels is { } declared ? InOrder(declared) ?? this : this;

    /// <summary>Whether nearly each of so many observations has a level to itself.</summary>
    public bool LookLikeIds(double observations) => Count >= 10 && Count >= 0.8 * observations;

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
            : Spellings.NumberOf(text) is not double.NaN and double value ? Find(value)
            : Unseen;
    }

    public int Find(double value) => ByValue.Find(value);

    private static string NameOf(ColumnKind kind, double value) =>
        kind != ColumnKind.Boolean ? Show.Number(value)
        : value == 0 ? "FALSE"
        : "TRUE";

    private static IEnumerable<string> MergeAccents(string[] sorted) =>
        Array.TrueForAll(sorted, name => System.Text.Ascii.IsValid(name))
            ? sorted
            : sorted
                .GroupBy(name => Accents.Decompose(name), StringComparer.Ordinal)
                .Select(spellings => spellings.MinBy(name => name.Length)!)
                .Order(StringComparer.Ordinal);

    private int FindSpelt(string text) => ByName.TryGetValue(text, out int level) ? level : BySpelling.Find(text);

    private T Build<T>(ref T? part, Func<Levels, T> build)
        where T : class => LazyInitializer.EnsureInitialized(ref part, ref gate, () => build(this));

    private Dictionary<string, int> IndexNames()
    {
        Dictionary<string, int> levels = new(Count, StringComparer.Ordinal);
        foreach ((int level, string name) in Names.Index())
        {
            levels.TryAdd(name, level);
        }

        return levels;
    }

    private int[]? IndexTruths()
    {
        if (Kind != ColumnKind.Boolean && !(Count == 2 && Spellings.IsTruthPair(Names)))
        {
            return null;
        }

        int[] levels = [Unseen, Unseen];
        for (int level = 0; level < Count; level++)
        {
            if (Spellings.TruthOf(Names[level]) is >= 0 and int truth)
            {
                levels[truth] = level;
            }
        }

        return levels;
    }

    private LevelsByValue IndexValues()
    {
        double NumberOf(string name) =>
            byTruth is not null && Spellings.TruthOf(name) is >= 0 and int truth ? truth : Spellings.NumberOf(name);
        return new(values ?? [.. Names.Select(NumberOf)]);
    }
}
