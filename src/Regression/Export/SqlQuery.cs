namespace VectorEngine.Regression;

/// <summary>One SELECT of a table's columns and its scores. The dialects differ in how a layer of names is added to a row.</summary>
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

    public static string Of(LogisticModel model, SqlDialect dialect, string table, ScoreOptions options)
    {
        InputException.Require(Enum.IsDefined(dialect), "An option has a value that its enum does not define.");
        ExportedScore[] scores = new ExportedModel(model, options, _ => null).Scores;
        return new SqlQuery(dialect, scores).Write(scores, table);
    }

    private static string List(IEnumerable<(string Name, string Value)> columns) =>
        string.Join(",", columns.Select(column => $"\n  {column.Value} AS {column.Name}"));

    private string Write(ExportedScore[] scores, string table)
    {
        (string Name, string Value)[] outputs = Array.ConvertAll(scores, score =>
            (words.Name(score.Name), Output(score))
        );
        string rows = $"{words.Table(table)} AS t{string.Concat(expressions.Joins.Select(Join))}";
        var layers = expressions
            .Layers.Select(
                (names, k) =>
                    (Alias: $"{Prefix}{Show.Number(k + 1)}", Before: $"{Prefix}{Show.Number(k)}", Names: List(names))
            )
            .ToArray();

        // A planner that merged the layers would work each value out again wherever it is used. An OFFSET stops it.
        string With(string first, string fence) =>
            "WITH "
            + string.Join(
                ",\n",
                layers.Select(
                    (layer, k) =>
                        $"{layer.Alias} AS (SELECT {(k == 0 ? first : $"*,{layer.Names}\n  FROM {layer.Before}{fence}")})"
                )
            );
        string Beside(string join, string fence) =>
            string.Concat(layers.Select(layer => $"\n{join} (SELECT{layer.Names}{fence}) AS {layer.Alias}"));
        return dialect switch
        {
            _ when layers.Length == 0 => $"SELECT t.*,{List(outputs)}\nFROM {rows}",
            SqlDialect.Postgres =>
                $"SELECT t.*,{List(outputs)}\nFROM {rows}{Beside("CROSS JOIN LATERAL", "\n  OFFSET 0")}",
            SqlDialect.SqlServer => $"SELECT t.*,{List(outputs)}\nFROM {rows}{Beside("CROSS APPLY", "")}",
            SqlDialect.DuckDb =>
                $"SELECT * EXCLUDE ({string.Join(", ", expressions.Layers.SelectMany(names => names.Select(each => each.Name)))}),{List(outputs)}\n"
                    + $"FROM ({With($"t.*,{layers[0].Names}\n  FROM {rows}", " AS t")}\nSELECT * FROM {layers[^1].Alias}) AS t",

            // SQLite has no lateral join, so each score is a query on its own row.
            _ =>
                $"SELECT t.*,{List(outputs.Select(output => (output.Name, $"({With(layers[0].Names, " LIMIT -1 OFFSET 0")}\n  SELECT {output.Value} FROM {layers[^1].Alias})")))}\nFROM {rows}",
        };
    }

    private string Output(ExportedScore score)
    {
        string value = expressions.Of(score.Value).Text;
        return score.Labels is { } labels
                ? $"CASE {value}{string.Concat(labels.Select((label, k) => $" WHEN {Show.Number(k)} THEN {words.Quote(label)}"))} END"
            : score.IsWhole ? $"CAST({value} AS INTEGER)"
            : value;
    }

    private string Join(SqlJoin join)
    {
        IEnumerable<string> rows = Enumerable
            .Range(0, join.Table.Count)
            .Select(row =>
                $"\n  ({expressions.KeyAt(join.Table, row)}, {string.Join(", ", join.Columns.Select(column => words.Digits(column.Values[row])))})"
            );
        string columns =
            dialect == SqlDialect.Sqlite
                ? ""
                : $" ({string.Join(", ", Enumerable.Range(1, join.Columns.Count + 1).Select(k => $"column{Show.Number(k)}"))})";
        return $"\nLEFT JOIN (VALUES{string.Join(',', rows)}\n) AS {join.Alias}{columns} ON {join.Alias}.column1 = {join.Key}";
    }
}
