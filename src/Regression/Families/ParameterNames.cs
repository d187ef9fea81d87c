namespace VectorEngine.Regression.Families;

/// <summary>What each of a solution's parameters is called.</summary>
internal sealed class ParameterNames(Family family, Levels classes, ModelTerms terms)
{
    private readonly int columns = terms.Layout.Columns;
    private readonly IReadOnlyList<string> columnNames = terms.ColumnNames;

    public Family Family => family;

    public int Equations { get; } = family.EquationsFor(classes.Count);

    /// <summary>
    /// The first parameter that a result lists. In an ordinal model, the thresholds replace the intercept.
    /// </summary>
    public int FirstShown { get; } = family.IsOrdered ? 1 : 0;

    public int ShownCount => (Equations * columns) + family.ThresholdsFor(classes.Count) - FirstShown;

    public IEnumerable<int> Shown => Enumerable.Range(FirstShown, ShownCount);

    /// <summary>The design's column, or −1 for a threshold.</summary>
    public int Column(int parameter) => parameter < Equations * columns ? parameter % columns : -1;

    public string Term(int parameter) =>
        Column(parameter) is >= 0 and int column
            ? columnNames[column]
            : $"{classes.Names[parameter - columns]}|{classes.Names[parameter - columns + 1]}";

    public string? Level(int parameter) => Equations > 1 ? classes.Names[1 + (parameter / columns)] : null;

    /// <summary>The term's parameters in every equation.</summary>
    public int[] Of(Term term)
    {
        int[] parameters = new int[Equations * term.Columns];
        for (int e = 0; e < Equations; e++)
        {
            int[] own = [.. Enumerable.Range((e * columns) + term.FirstColumn, term.Columns)];
            own.CopyTo(parameters, e * term.Columns);
        }

        return parameters;
    }
}
