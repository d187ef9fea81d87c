namespace VectorEngine.Columnar.Columns;

/// <summary>Copies some rows of columns, in the types that they are stored in.</summary>
internal static class RowPicker
{
    private const int Run = 1 << 14;

    /// <summary>Writes the rows of a block where a condition is true, and returns how many there are.</summary>
    [MethodImpl(Compile.Hot)]
    public static int RowsWhere(ReadOnlySpan<double> condition, int firstRow, Span<int> rows)
    {
        int count = 0;
        for (int i = 0; i < condition.Length; i++)
        {
            rows[count] = firstRow + i;
            count += Math.Abs(condition[i]) > 0 ? 1 : 0;
        }

        return count;
    }

    /// <summary>The same for a whole column, with how many of its values are NaN, and the first of those.</summary>
    public static (int Count, int Undefined, int FirstUndefined) RowsWhere(Column condition, Span<int> rows)
    {
        using var scratch = new Scratch(Math.Clamp(rows.Length, 1, Run));
        (int count, int undefined, int first) = (0, 0, 0);
        for (int start = 0; start < rows.Length; start += Run)
        {
            scratch.Reset();
            ReadOnlySpan<double> values = condition.Numbers(start, Math.Min(Run, rows.Length - start), scratch).Span;
            count += RowsWhere(values, start, rows[count..]);
            if (double.IsNaN(Kernel.Sum(values)))
            {
                first = undefined == 0 ? start + values.IndexOf(double.NaN) : first;
                undefined += values.Count(double.NaN);
            }
        }

        return (count, undefined, first);
    }

    /// <summary>Picks from each column, in parallel. If one fails, none is left over.</summary>
    public static Column[] Each(IReadOnlyList<Column> columns, Func<Column, Column> pick, Execution execution)
    {
        using var made = new Unfinished();
        var picked = new Column[columns.Count];
        execution.For(picked.Length, j => picked[j] = made.Add(pick(columns[j])));
        return made.Finish(picked);
    }

    /// <summary>Distinct rows in rising order.</summary>
    public static Column Rising(Column column, ReadOnlySpan<int> rows)
    {
        if (rows.Length == column.Length || rows.IsEmpty)
        {
            return column.View(0, rows.Length);
        }

        List<Segment> picked = [];
        int start = 0;
        foreach (Segment segment in column.Segments)
        {
            int found = rows.BinarySearch(start + segment.Length),
                count = found < 0 ? ~found : found;
            if (count > 0)
            {
                picked.Add(segment.Pick(rows[..count], start));
            }

            rows = rows[count..];
            start += segment.Length;
        }

        return new Column(column.Kind, [.. picked], column.Levels) { Facts = column.Facts };
    }

    /// <summary>Any rows, in any order.</summary>
    public static Column Any(Column column, long[] rows, CancellationToken cancellation)
    {
        using var made = new Unfinished();
        List<Segment> picked = [];
        for (int done = 0, filled; done < rows.Length; done += filled)
        {
            // A run ends early at a row that is stored in another type.
            cancellation.ThrowIfCancellationRequested();
            using Segment run = column.Locate(rows[done], out _).CreateLike(Math.Min(Run, rows.Length - done));
            filled = 0;
            while (
                filled < run.Length
                && column.Locate(rows[done + filled], out int offset).TryCopyTo(offset, 1, run, filled)
            )
            {
                filled++;
            }

            using Segment full = run.View(0, filled);
            picked.Add(made.Add(filled == run.Length ? run.View(0, filled) : full.Copy()));
        }

        return rows.Length == 0
            ? column.View(0, 0)
            : made.Finish(new Column(column.Kind, [.. picked], column.Levels) { Facts = column.Facts });
    }
}
