namespace VectorEngine.Regression.Basics;

/// <summary>A table of text, which the terminal and the report each lay out in their own way.</summary>
/// <param name="Rows">The cells. The first column names the row.</param>
internal sealed record Grid(string[] Headers, string[][] Rows)
{
    /// <summary>Leaves out any column that would be empty.</summary>
    public static Grid Of<T>(IEnumerable<T> items, params (string Header, Func<T, string> Cell)[] columns)
    {
        string[][] rows = [.. items.Select(item => Array.ConvertAll(columns, column => column.Cell(item)))];
        int[] used =
        [
            .. Enumerable.Range(0, columns.Length).Where(j => j == 0 || Array.Exists(rows, row => row[j].Length > 0)),
        ];
        return new Grid(
            Array.ConvertAll(used, j => columns[j].Header),
            Array.ConvertAll(rows, row => Array.ConvertAll(used, j => row[j]))
        );
    }

    /// <summary>Pairs of a name and a value, without those whose value is empty.</summary>
    public static Grid Of(params (string Name, string Value)[] facts) =>
        new([], [.. facts.Where(fact => fact.Value.Length > 0).Select(fact => new[] { fact.Name, fact.Value })]);

    public override string ToString()
    {
        string[][] lines =
        [
            .. (Headers.Length > 0 ? Rows.Prepend(Headers) : Rows).Select(row => Array.ConvertAll(row, Show.Printable)),
        ];
        int[] widths =
        [
            .. Enumerable.Range(0, lines.FirstOrDefault()?.Length ?? 0).Select(j => lines.Max(line => line[j].Length)),
        ];
        var text = new StringBuilder();
        foreach (string[] line in lines)
        {
            text.Append(
                    string.Join(
                            "  ",
                            line.Select(
                                (cell, j) =>
                                    j == 0 || Headers.Length == 0 ? cell.PadRight(widths[j]) : cell.PadLeft(widths[j])
                            )
                        )
                        .TrimEnd()
                )
                .Append('\n');
        }

        return text.ToString();
    }
}
