using System.Runtime.CompilerServices;

namespace VectorEngine.Regression;

/// <summary>A variable joined to a table's columns, which gives its numbers or its level codes a block at a time.</summary>
internal sealed class BoundVariable
{
    private const int SmallIntegers = 256;

    private readonly Levels? levels;
    private readonly int[] codes = [];

    public BoundVariable(Variable variable, Table table, Levels? levels = null, bool mayBeText = false)
    {
        (Variable, this.levels) = (variable, levels);
        Inputs = new Column[variable.Columns.Count];
        for (int i = 0; i < Inputs.Length; i++)
        {
            Inputs[i] = variable.IsColumn && (levels is not null || mayBeText) ? table[variable.Columns[i]] : NumberColumn(table, variable.Columns[i], variable.Label);
        }

        // A text column's own codes, or else the small whole numbers, find their level by a table.
        if (levels is not null)
        {
            codes = IsText ? [Levels.Missing, .. Inputs[0].Levels.Select(levels.Find)] : [.. Enumerable.Range(0, SmallIntegers).Select(n => levels.Find(n))];
            if (Kind == ColumnKind.Boolean)
            {
                (codes[0], codes[1]) = (levels.Find("FALSE"), levels.Find("TRUE"));
            }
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
        return column.Kind != ColumnKind.Text ? column : throw new InputException(
            $"Column {Show.Quoted(name)} holds text{(column.Levels.Count > 0 ? $", such as {Show.Quoted(column.Levels[0])}" : "")}, but {(use == name ? "the model" : use)} needs numbers.");
    }

    public ReadOnlyMemory<double> Numbers(long start, int count, Scratch scratch) => Variable.Value.Evaluate(Inputs, start, count, scratch);

    /// <summary>Each row's level, or <see cref="Levels.Missing"/> or <see cref="Levels.Unseen"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Memory<int> Codes(long start, int count, Scratch scratch)
    {
        Memory<int> result = scratch.Integers(count);
        Span<int> found = result.Span;
        int[] table = codes;
        if (IsText)
        {
            ReadOnlySpan<int> own = Inputs[0].Codes(start, count, scratch).Span[..found.Length];
            for (int i = 0; i < found.Length; i++)
            {
                found[i] = table[own[i] + 1];
            }

            return result;
        }

        ReadOnlySpan<double> values = Numbers(start, count, scratch).Span;
        for (int i = 0; i < found.Length; i++)
        {
            int whole = (int)values[i];
            found[i] = whole == values[i] && (uint)whole < SmallIntegers ? table[whole] : Find(values[i], start + i);
        }

        return result;
    }

    /// <summary>The value in a row, as a level's name.</summary>
    public string TextAt(long row) =>
        Variable.IsColumn ? Inputs[0].GetText(row) ?? "" : Show.Number(Variable.Value.Evaluate([.. Inputs.Select(c => c[row])], [.. Enumerable.Range(0, Inputs.Length)]));

    /// <summary>The inputs in a row, for a message.</summary>
    public string DescribeInputs(long row) => string.Join(", ", Inputs.Select((input, i) => $"{Show.Quoted(Variable.Columns[i])} is {input.GetText(row)}"));

    /// <summary>A long id is found by its digits, which only a column of integers has kept.</summary>
    private int Find(double value, long row) =>
        Math.Abs(value) >= Amendments.LeastInexact && Variable.IsColumn && Inputs[0].GetInteger(row) is not null
            ? levels!.Find(Inputs[0].GetText(row))
            : levels!.Find(value);
}
