namespace VectorEngine.Regression;

/// <summary>The values that a factor has in the rows that are used, as names or numbers rather than as one table's codes.</summary>
internal sealed class FactorValues(string column, ColumnKind kind)
{
    private readonly List<string[]> texts = [];

    public ColumnKind Kind => kind;

    /// <summary>For a factor that is not text. One past the limit is enough to be refused.</summary>
    public HashSet<double> Numbers { get; } = [];

    /// <summary>Takes distinct texts, which may repeat those taken before.</summary>
    public void AddTexts(string[] distinct) => texts.Add(distinct);

    public Levels ToLevels()
    {
        string[] names = texts is [var only] ? only : [.. texts.SelectMany(run => run).Distinct()];
        return names.Length + Numbers.Count > Limits.Levels ? throw Limits.TooManyLevels(column)
            : kind == ColumnKind.Text ? Levels.OfText(names)
            : Levels.OfValues(kind, Numbers);
    }

    public FactorValues Empty() => new(column, kind);

    public void Clear()
    {
        texts.Clear();
        Numbers.Clear();
    }

    public void Merge(FactorValues later)
    {
        texts.AddRange(later.texts);
        Numbers.UnionWith(Numbers.Count > Limits.Levels ? [] : later.Numbers);
    }
}
