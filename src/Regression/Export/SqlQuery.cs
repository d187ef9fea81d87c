namespace VectorEngine.Regression.Export;

/// <summary>
/// One SELECT of a table's columns and its scores. The dialects differ in how a layer of names is added to a row.
/// </summary>
internal sealed class SqlQuery
{
    private const string Prefix = SqlExpressions.Prefix;

    private readonly SqlDialect dialect;
    private readonly SqlWords words;
    private readonly SqlExpressions expressions;

    private SqlQuery(SqlDialect dialect, ExportedScore[] scores) =>
        (this.dialect, words, expressions) = (
            dialect,
            new(dialect),
            new(new(dialect), scores.Select(score => score.Value))
        );

    public static string Of(ScoringPlan plan, SqlDialect dialect, string table, ScoreOptions options)
    {
        InputException.Require(Enum.IsDefined(dialect), "An option has a value that its enum does not define.");
        ExportedScore[] scores = new ExportedModel(plan, options, _ => null).Scores;
        return new SqlQuery(dialect, scores).Write(scores, table);
    }

    private static string List(IEnumerable<(string Name, string Value)> columns) =>
        string.Join(",", columns.Select(column => $"\n  {column.Value} AS {column.Name}"));

    private static string Alias(int layer) => $"{Prefix}{Show.Number(layer + 1)}";

    private string Write(ExportedScore[] scores, string table)
    {
        // Writing the scores is what finds the joins and the layers.
        (string Name, string Value)[] outputs = Array.ConvertAll(scores, score =>
            (words.Name(score.Name), Output(score))
        );
        string rows = $"{words.Table(table)} AS t{string.Concat(expressions.Joins.Select(Join))}";
        string Select(IEnumerable<(string, string)> columns, string more = "") =>
            $"SELECT t.*,{List(columns)}\nFROM {rows}{more}";

        // A planner that merged the layers would work each value out again wherever it is used. An OFFSET stops it.
        return dialect switch
        {
            _ when expressions.Layers.Count == 0 => Select(outputs),
            SqlDialect.Postgres => Select(outputs, Beside("CROSS JOIN LATERAL", "\n  OFFSET 0")),
            SqlDialect.SqlServer => Select(outputs, Beside("CROSS APPLY", "")),
            SqlDialect.DuckDb => Stacked(outputs, rows),
            _ => Select(outputs.Select(output => (output.Name, OnItsOwnRow(output.Value)))),
        };
    }

    private string Beside(string join, string fence) =>
        string.Concat(expressions.Layers.Select((names, k) => $"\n{join} (SELECT{List(names)}{fence}) AS {Alias(k)}"));

    /// <summary>Each layer selects all of the one before, and the helping names are dropped at the end.</summary>
    private string Stacked((string, string)[] outputs, string rows)
    {
        string helpers = string.Join(", ", expressions.Layers.SelectMany(names => names.Select(each => each.Name)));
        string layers = With($"t.*,{List(expressions.Layers[0])}\n  FROM {rows}", " AS t", "*");
        return $"SELECT * EXCLUDE ({helpers}),{List(outputs)}\nFROM {layers} AS t";
    }

    /// <summary>SQLite has no lateral join, so each score is a query of its own.</summary>
    private string OnItsOwnRow(string value) => With(List(expressions.Layers[0]), " LIMIT -1 OFFSET 0", value);

    private string With(string first, string fence, string result)
    {
        string Layer(List<(string, string)> names, int k) =>
            $"{Alias(k)} AS (SELECT {(k == 0 ? first : $"*,{List(names)}\n  FROM {Alias(k - 1)}{fence}")})";
        string layers = string.Join(",\n", expressions.Layers.Select(Layer));
        return $"(WITH {layers}\n  SELECT {result} FROM {Alias(expressions.Layers.Count - 1)})";
    }

    private string Output(ExportedScore score)
    {
        string value = expressions.Of(score.Value).Text;
        string When(string label, int k) => $" WHEN {Show.Number(k)} THEN {words.Quote(label)}";
        return score.Labels is { } labels ? $"CASE {value}{string.Concat(labels.Select(When))} END"
            : score.IsWhole ? $"CAST({value} AS INTEGER)"
            : value;
    }

    private string Join(SqlJoin join)
    {
        string Row(int row) =>
            string.Join(
                ", ",
                [expressions.KeyAt(join.Table, row), .. join.Columns.Select(each => words.Digits(each.Values[row]))]
            );
        string rows = string.Join(',', Enumerable.Range(0, join.Table.Count).Select(row => $"\n  ({Row(row)})"));
        IEnumerable<string> names = Enumerable.Range(1, join.Columns.Count + 1).Select(k => $"column{Show.Number(k)}");
        string columns = dialect == SqlDialect.Sqlite ? "" : $" ({string.Join(", ", names)})";
        return $"\nLEFT JOIN (VALUES{rows}\n) AS {join.Alias}{columns} ON {join.Alias}.column1 = {join.Key}";
    }
}
