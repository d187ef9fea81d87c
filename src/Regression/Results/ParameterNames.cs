namespace VectorEngine.Regression;

/// <summary>What each of a solution's parameters is called.</summary>
internal sealed class ParameterNames(Frame frame)
{
    private readonly int equations = frame.Family.EquationsFor(frame.Classes.Count);

    /// <summary>The parameters that a result lists. In an ordinal model, the thresholds replace the intercept.</summary>
    public IEnumerable<int> Shown => frame.Family.IsOrdered ? Enumerable.Range(1, frame.Columns + frame.Classes.Count - 2) : Enumerable.Range(0, equations * frame.Columns);

    /// <summary>The design's column, or −1 for a threshold.</summary>
    public int Column(int parameter) => parameter < equations * frame.Columns ? parameter % frame.Columns : -1;

    public string Term(int parameter) => Column(parameter) is >= 0 and int column
        ? frame.Terms.ColumnNames[column]
        : $"{frame.Classes.Names[parameter - frame.Columns]}|{frame.Classes.Names[parameter - frame.Columns + 1]}";

    public string? Level(int parameter) => equations > 1 ? frame.Classes.Names[1 + (parameter / frame.Columns)] : null;

    public IEnumerable<int> Of(Term term) => Enumerable.Range(0, equations).SelectMany(e => Enumerable.Range((e * frame.Columns) + term.FirstColumn, term.Columns));
}
