namespace VectorEngine.Regression.Frames;

/// <summary>
/// The values that a factor has in the rows that are used, as names or numbers rather than as one table's codes.
/// </summary>
[Travels]
internal sealed class FactorValues(string column, ColumnKind kind)
{
    private readonly List<string[]> texts = [];
    private double[] numbers = [];

    /// <summary>Takes distinct texts, which may repeat those taken before.</summary>
    public void AddTexts(string[] distinct) => texts.Add(distinct);

    /// <summary>The same for numbers, in ascending order. One past the limit is enough to be refused.</summary>
    public void AddNumbers(double[] distinct) =>
        numbers = numbers.Length > Limits.Levels ? numbers : SortedSets.Union(numbers, distinct);

    private Levels ToLevels()
    {
        string[] names = texts is [var only] ? only : [.. texts.SelectMany(run => run).Distinct()];
        return names.Length + numbers.Length > Limits.Levels ? throw Limits.TooManyLevels(column)
            : kind == ColumnKind.Text ? Levels.OfText(names)
            : Levels.OfValues(kind, numbers);
    }

    /// <summary>
    /// If the variable gives positions in a list, they are the items that occur, in the list's order.
    /// </summary>
    public Levels LevelsOf(Variable variable) =>
        variable.Categories is { } categories
            ? new(ColumnKind.Text, [.. numbers.Where(code => code >= 0).Select(code => categories.NameOf((int)code))])
            : ToLevels();

    public FactorValues Empty() => new(column, kind);

    public void Clear()
    {
        texts.Clear();
        numbers = [];
    }

    public void Merge(FactorValues later)
    {
        texts.AddRange(later.texts);
        AddNumbers(later.numbers);
    }
}
