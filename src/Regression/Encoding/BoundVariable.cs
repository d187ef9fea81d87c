using System.Runtime.CompilerServices;

namespace VectorEngine.Regression;

/// <summary>
/// A variable joined to a table's columns, which gives its numbers or its level codes a block at a time.
/// </summary>
internal sealed class BoundVariable
{
    // A text's level is noted with this added, so that 0 can mean that it has not been looked for.
    private const int Shift = 1 - Levels.Unseen;

    private readonly Levels? levels;

    // For a missing text and then each of the column's codes. Threads that race to fill an entry write the same.
    private readonly int[] recoding = [];

    public BoundVariable(Variable variable, Table table, Levels? levels = null, bool mayBeText = false)
    {
        (Variable, this.levels) = (variable, levels);
        Inputs = new Column[variable.Columns.Count];
        for (int i = 0; i < Inputs.Length; i++)
        {
            Inputs[i] =
                variable.IsColumn && (levels is not null || mayBeText)
                    ? table[variable.Columns[i]]
                    : NumberColumn(table, variable.Columns[i], variable.Label);
        }

        if (levels is not null && IsText)
        {
            recoding = levels.RecodingOf(Inputs[0].Levels);
        }
    }

    public Variable Variable { get; }

    public Column[] Inputs { get; }

    public bool IsText => Inputs[0].Kind == ColumnKind.Text;

    public ColumnKind Kind => Variable.IsColumn ? Inputs[0].Kind : ColumnKind.Number;

    /// <summary>A column that must not hold text.</summary>
    public static Column NumberColumn(Table table, string name, string use)
    {
        Column column = table[name];
        return column.Kind != ColumnKind.Text
            ? column
            : throw new InputException(
                $"Column {Show.Quoted(name)} holds "
                    + $"text{(column.Levels.Count > 0 ? $", such as {Show.Quoted(column.Levels[0])}" : "")}, "
                    + $"but {(use == name ? "the model" : use)} needs numbers."
            );
    }

    public ReadOnlyMemory<double> Numbers(long start, int count, Scratch scratch) =>
        Variable.Value.Evaluate(Inputs, start, count, scratch);

    /// <summary>Each row's level, or <see cref="Levels.Missing"/> or <see cref="Levels.Unseen"/>.</summary>
    public Memory<int> Codes(long start, int count, Scratch scratch)
    {
        Memory<int> found = scratch.Integers(count);
        if (IsText)
        {
            FindTexts(Inputs[0].Codes(start, count, scratch).Span, found.Span);
        }
        else if (Kind == ColumnKind.Boolean)
        {
            FindTruths(Numbers(start, count, scratch).Span, found.Span);
        }
        else
        {
            FindNumbers(Numbers(start, count, scratch).Span, start, found.Span);
        }

        return found;
    }

    /// <summary>The value in a row, as a level's name.</summary>
    public string TextAt(long row) =>
        Variable.IsColumn
            ? Inputs[0].GetText(row) ?? ""
            : Show.Number(
                Variable.Value.Evaluate([.. Inputs.Select(c => c[row])], [.. Enumerable.Range(0, Inputs.Length)])
            );

    /// <summary>The inputs in a row, for a message.</summary>
    public string DescribeInputs(long row) =>
        string.Join(", ", Inputs.Select((input, i) => $"{Show.Quoted(Variable.Columns[i])} is {input.GetText(row)}"));

    [MethodImpl(Compile.Hot)]
    private void FindTexts(ReadOnlySpan<int> codes, Span<int> found)
    {
        int[] table = recoding;
        codes = codes[..found.Length];
        for (int i = 0; i < found.Length; i++)
        {
            int noted = table[codes[i] + 1];
            found[i] = (noted != 0 ? noted : Note(codes[i])) - Shift;
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private int Note(int code) => recoding[code + 1] = levels!.Find(code < 0 ? null : Inputs[0].Levels[code]) + Shift;

    [MethodImpl(Compile.Hot)]
    private void FindTruths(ReadOnlySpan<double> values, Span<int> found)
    {
        ReadOnlySpan<int> table = [levels!.Find("FALSE"), levels.Find("TRUE")];
        for (int i = 0; i < found.Length; i++)
        {
            found[i] = double.IsNaN(values[i]) ? Levels.Missing : table[values[i] == 0 ? 0 : 1];
        }
    }

    [MethodImpl(Compile.Hot)]
    private void FindNumbers(ReadOnlySpan<double> values, long start, Span<int> found)
    {
        LevelsByValue byValue = levels!.ByValue;
        for (int i = 0; i < found.Length; i++)
        {
            int level = byValue.Find(values[i]);
            found[i] =
                level == Levels.Unseen && Math.Abs(values[i]) >= Amendments.LeastInexact ? FindLong(start + i) : level;
        }
    }

    /// <summary>A long id is found by its digits, which only a column of integers has kept.</summary>
    private int FindLong(long row) =>
        Variable.IsColumn && Inputs[0].GetInteger(row) is not null
            ? levels!.Find(Inputs[0].GetText(row))
            : Levels.Unseen;
}
