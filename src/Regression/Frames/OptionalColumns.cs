namespace VectorEngine.Regression.Frames;

/// <summary>
/// The part of a scan for lenient variables, such as ifelse(a > 0, b, 0), which can have a value where a column has
/// none. A row that one of them drops is put down to the columns that it lacks there, or else to the variable itself.
/// </summary>
internal sealed class OptionalColumns
{
    private readonly BoundVariable[] lenient;
    private readonly Table table;
    private readonly bool refusesMissing;

    // The columns that something needs come first among the names, and have been counted already.
    private readonly int needed;
    private readonly Column[] columns;

    // For each variable: the places among the names of its columns, and of itself.
    private readonly (int[] Columns, int Own)[] places;

    public OptionalColumns(BoundVariable[] lenient, string[] neededNames, Table table, bool refusesMissing)
    {
        (this.lenient, this.table, this.refusesMissing, needed) = (lenient, table, refusesMissing, neededNames.Length);
        string[] columnNames =
        [
            .. neededNames.Concat(lenient.SelectMany(v => v.Variable.Columns)).DistinctBy(table.Names.Require),
        ];
        columns = Array.ConvertAll(columnNames, name => table[name]);
        Names = [.. columnNames.Union(lenient.Select(v => v.Variable.Label))];
        places = Array.ConvertAll(lenient, v =>
            (Array.ConvertAll(v.Inputs, input => Array.IndexOf(columns, input)), Array.IndexOf(Names, v.Variable.Label))
        );
    }

    /// <summary>What dropped rows are counted under.</summary>
    public string[] Names { get; }

    /// <summary>Takes the weight from the rows in which a variable is missing, and counts them.</summary>
    [MethodImpl(Compile.Hot)]
    public void ZeroMissing(long start, Span<double> weights, Scratch scratch, long[] counts)
    {
        // Each column's values, with NaN for a hole. A hole that has been counted becomes infinity.
        var holes = new Memory<double>[columns.Length];
        for (int v = 0; v < lenient.Length; v++)
        {
            foreach (int c in places[v].Columns)
            {
                holes[c] = holes[c].IsEmpty ? HolesOf(c, start, weights.Length, scratch) : holes[c];
            }

            ReadOnlySpan<double> missing = lenient[v].Missing(start, weights.Length, scratch);
            for (int i = Kernel.SumAbs(missing) == 0 ? missing.Length : 0; i < missing.Length; i++)
            {
                if (missing[i] == 1)
                {
                    weights[i] = refusesMissing
                        ? throw Scanner.Missing(Show.Quoted(lenient[v].Variable.Label), table, start + i)
                        : 0;
                    Count(v, i, holes, counts);
                }
            }
        }
    }

    private void Count(int variable, int row, Memory<double>[] holes, long[] counts)
    {
        bool lacksColumn = false;
        foreach (int c in places[variable].Columns)
        {
            ref double hole = ref holes[c].Span[row];
            if (!double.IsFinite(hole))
            {
                counts[c] += c >= needed && double.IsNaN(hole) ? 1 : 0;
                (hole, lacksColumn) = (double.PositiveInfinity, true);
            }
        }

        counts[places[variable].Own] += lacksColumn ? 0 : 1;
    }

    [MethodImpl(Compile.Hot)]
    private Memory<double> HolesOf(int c, long start, int count, Scratch scratch)
    {
        Memory<double> holes = scratch.Doubles(count);
        ReadOnlySpan<double> values = columns[c].Holes(start, count, scratch).Span;
        holes.Span.Clear();
        values.CopyTo(holes.Span);
        for (int i = 0; i < values.Length; i++)
        {
            if (double.IsInfinity(values[i]))
            {
                throw Scanner.NotFinite(Names[c], table, start + i);
            }
        }

        return holes;
    }
}
