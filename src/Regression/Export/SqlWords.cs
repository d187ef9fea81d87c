namespace VectorEngine.Regression.Export;

/// <summary>
/// How a dialect writes names, values and the reading of a column. All the user's text goes through here.
/// </summary>
internal sealed class SqlWords(SqlDialect dialect)
{
    public string Double => Pick("float8", "DOUBLE", "REAL", "FLOAT");

    public string Log => dialect == SqlDialect.SqlServer ? "LOG" : "LN";

    /// <summary>Orders text by its characters' numbers.</summary>
    public string Ordinal => dialect == SqlDialect.Postgres ? " COLLATE \"C\"" : "";

    private bool HasNaN => dialect is SqlDialect.Postgres or SqlDialect.DuckDb;

    public string Name(string name) =>
        dialect == SqlDialect.SqlServer
            ? $"[{Checked(name).Replace("]", "]]", StringComparison.Ordinal)}]"
            : $"\"{Checked(name).Replace("\"", "\"\"", StringComparison.Ordinal)}\"";

    /// <summary>A dot parts a schema from a table, unless a backslash comes before it.</summary>
    public string Table(string name)
    {
        string[] parts = Checked(name).Replace(@"\.", "\0", StringComparison.Ordinal).Split('.');
        InputException.Require(
            !parts.Contains(""),
            $"{Show.Quoted(name)} is not a table's name, such as loans or sales.loans."
        );
        return string.Join('.', parts.Select(part => Name(part.Replace('\0', '.'))));
    }

    /// <summary>
    /// A backslash or a control character is written by its number, since what it means in quotes depends on the
    /// server's settings and on the client.
    /// </summary>
    public string Quote(string text)
    {
        List<string> pieces = [];
        string prefix = dialect == SqlDialect.SqlServer ? "N" : "";
        foreach (string run in Runs(Checked(text)))
        {
            pieces.Add(
                run is [char only] && IsSpecial(only)
                    ? $"{Pick("chr", "chr", "char", "NCHAR")}({Show.Number(only)})"
                    : $"{prefix}'{run.Replace("'", "''", StringComparison.Ordinal)}'"
            );
        }

        return pieces is [string whole]
            ? whole
            : $"({string.Join(dialect == SqlDialect.SqlServer ? " + " : " || ", pieces.DefaultIfEmpty("''"))})";
    }

    /// <summary>A key for <see cref="Text"/> in this form.</summary>
    public string Key(string text, TextForm form) =>
        Quote(dialect == SqlDialect.SqlServer && form == TextForm.Exact ? text + "|" : text);

    /// <summary>With an exponent, without which DuckDB and SQL Server would take it for a decimal.</summary>
    public string Digits(double value)
    {
        value = Math.Clamp(
            dialect == SqlDialect.SqlServer && double.IsSubnormal(value) ? 0 : value + 0.0,
            -double.MaxValue,
            double.MaxValue
        );
        string digits = value.ToString("R", CultureInfo.InvariantCulture).Replace('E', 'e');
        return double.IsNaN(value) ? "NULL"
            : digits.Contains('e', StringComparison.Ordinal) ? digits
            : digits + "e0";
    }

    public string Number(double value)
    {
        string digits = value < 0 ? $"({Digits(value)})" : Digits(value);
        return double.IsNaN(value) ? $"CAST(NULL AS {Double})"
            : dialect == SqlDialect.Postgres ? $"{digits}::float8"
            : digits;
    }

    public string WithoutNaN(string value) => HasNaN ? $"NULLIF({value}, 'NaN'::{Double})" : value;

    /// <summary>SQLite would make 0 of a word.</summary>
    public string Numbers(string column) =>
        dialect == SqlDialect.Sqlite
            ? $"CASE WHEN CAST(t.{Name(column)} AS NUMERIC) = t.{Name(column)} THEN CAST(t.{Name(column)} AS REAL) END"
            : WithoutNaN($"CAST(t.{Name(column)} AS {Double})");

    public string Text(string column, TextForm form)
    {
        string text = $"CAST(t.{Name(column)} AS {Pick("text", "VARCHAR", "TEXT", "NVARCHAR(4000)")})";
        text = form switch
        {
            TextForm.Exact => $"NULLIF({text}, '')",
            TextForm.Trimmed => $"NULLIF(TRIM({text}), '')",
            _ => $"NULLIF(LOWER(TRIM({text})), '')",
        };

        // SQL Server ignores letter case by default, and blanks at the end always.
        return dialect != SqlDialect.SqlServer
            ? text
            : $"{(form == TextForm.Exact ? $"({text} + N'|')" : text)} COLLATE Latin1_General_100_BIN2";
    }

    /// <summary>A time with an offset is taken in UTC, and any other as it is written.</summary>
    public string Seconds(string column)
    {
        string text = Text(column, TextForm.Trimmed);
        return Pick(
            $"CAST(CASE WHEN {text} ~ ':[0-9.]+ ?(Z|UTC|[+-][0-9])' THEN EXTRACT(EPOCH FROM CAST({text} AS "
                + $"timestamptz)) ELSE EXTRACT(EPOCH FROM CAST({text} AS timestamp)) END AS float8)",
            $"CASE WHEN regexp_matches({text}, ':[0-9.]+ ?(Z|UTC|[+-][0-9])') THEN epoch_us(TRY_CAST({text} AS "
                + $"TIMESTAMPTZ)) / 1e6 ELSE epoch_us(TRY_CAST({text} AS TIMESTAMP)) / 1e6 END",
            $"CASE WHEN {text} LIKE '____-%' THEN CAST(unixepoch({text}, 'subsec') AS REAL) END",
            "(DATEDIFF_BIG(MICROSECOND, CAST('1970-01-01' AS DATETIMEOFFSET), "
                + $"TRY_CAST(NULLIF(TRIM(CONVERT(NVARCHAR(50), t.{Name(column)}, 126)), '') AS DATETIMEOFFSET)) / 1e6)"
        );
    }

    private static bool IsSpecial(char c) => c == '\\' || char.IsControl(c);

    /// <summary>Each special character alone, and the runs between them.</summary>
    private static IEnumerable<string> Runs(string text)
    {
        for (int start = 0, end = 1; end <= text.Length; end++)
        {
            if (end == text.Length || IsSpecial(text[end]) || IsSpecial(text[start]))
            {
                yield return text[start..end];
                start = end;
            }
        }
    }

    private static string Checked(string text) =>
        text.Contains('\0', StringComparison.Ordinal)
            ? throw new InputException($"{Show.Quoted(text)} holds a null character, which SQL cannot.")
            : text;

    private string Pick(params ReadOnlySpan<string> byDialect) => byDialect[(int)dialect];
}
