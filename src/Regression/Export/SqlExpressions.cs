using static VectorEngine.Regression.Operations.Op;

namespace VectorEngine.Regression.Export;

/// <summary>A piece of SQL.</summary>
/// <param name="Text">It needs no brackets around it.</param>
/// <param name="Layer">The last of the layers whose names it uses; 0 if it uses none.</param>
internal readonly record struct Sql(string Text, int Layer = 0, int Depth = 0);

/// <summary>A table of keys that is joined to the rows, with a column for each look-up in it.</summary>
internal sealed record SqlJoin(string Alias, string Key, KeyTable Table, List<Find> Columns);

/// <summary>
/// Writes operations as SQL. A value that is used again, or is nested too deeply for a parser, gets a name in a layer,
/// and each layer can use the names of those before it.
/// </summary>
internal sealed class SqlExpressions(SqlWords words, IEnumerable<Op> results)
{
    public const string Prefix = "vengine_";

    // A CASE tries its keys one by one, so a longer table is joined. SQLite joins no more than 64.
    private const int MostKeysInCase = 32,
        MostJoins = 60;

    // SQL Server nests CASE ten deep, and SQLite's parser has a hundred slots. A CASE counts as three brackets.
    private const int MostDepth = 14,
        CaseDepth = 3;

    // DuckDB and SQLite take a sum for a tree, and refuse one that is a thousand deep.
    private const int MostInSum = 50;

    // A shorter value is written again rather than named.
    private const int LeastToName = 130;

    private readonly Dictionary<Op, int> uses = CountUses(results);
    private readonly Dictionary<(Op, bool), Sql> written = [];

    /// <summary>From the first layer on, the names that each defines.</summary>
    public List<List<(string Name, string Value)>> Layers { get; } = [];

    public List<SqlJoin> Joins { get; } = [];

    public Sql Of(Op op) => Of(op, isInline: false);

    private static Dictionary<Op, int> CountUses(IEnumerable<Op> results)
    {
        Dictionary<Op, int> counts = [];
        Stack<Op> open = new(results);
        while (open.TryPop(out Op? op))
        {
            if ((counts[op] = counts.GetValueOrDefault(op) + 1) == 1)
            {
                Array.ForEach(op.Arguments, open.Push);
            }
        }

        return counts;
    }

    private static Sql Over(string text, int depth, params Sql[] parts) =>
        new(text, parts.Max(part => part.Layer), depth + parts.Max(part => part.Depth));

    /// <param name="isInline">Whether it must do without names, as the key of a join must.</param>
    private Sql Of(Op op, bool isInline)
    {
        if (!written.TryGetValue((op, isInline), out Sql sql))
        {
            System.Runtime.CompilerServices.RuntimeHelpers.EnsureSufficientExecutionStack();
            sql = Write(op, isInline);
            written[(op, isInline)] = sql =
                sql.Depth > MostDepth ? Named(sql, isInline)
                : uses[op] > 1 ? Shared(sql, isInline)
                : sql;
        }

        return sql;
    }

    private Sql Shared(Sql sql, bool isInline) => sql.Text.Length < LeastToName ? sql : Named(sql, isInline);

    private Sql Named(Sql sql, bool isInline)
    {
        if (isInline)
        {
            return sql;
        }

        if (Layers.Count == sql.Layer)
        {
            Layers.Add([]);
        }

        string name = $"{Prefix}{Show.Number(sql.Layer + 1)}_{Show.Number(Layers[sql.Layer].Count + 1)}";
        Layers[sql.Layer].Add((name, sql.Text));
        return new(name, sql.Layer + 1);
    }

    private Sql Write(Op op, bool isInline)
    {
        Sql Once(int argument) => Of(op.Arguments[argument], isInline);
        Sql Again(int argument) => written[(op.Arguments[argument], isInline)] = Shared(Once(argument), isInline);
        switch (op)
        {
            case Constant constant:
                return new(words.Number(constant.Value));
            case Number number:
                return new(words.Numbers(number.Column), 0, CaseDepth);
            case TextColumn text:
                return new(words.Text(text.Column, text.Form), 0, CaseDepth);
            case TextConstant quote:
                return new(words.Quote(quote.Value) + words.Ordinal);
            case Seconds seconds:
                return new(words.Seconds(seconds.Column), 0, 2 * CaseDepth);
            case Sum:
                return Total([.. op.Arguments.Select((_, k) => Once(k))]);
            case Comparison comparison:
                (Sql a, Sql b) = (Again(0), Again(1));
                return Choose(comparison.Symbol, a, b, new(words.Number(1)), new(words.Number(0)));
            case Find find when find.Table.Count > MostKeysInCase && JoinOf(find) is { } join:
                return Named(Joined(find, join), isInline);
            case Find find:
                return Case(find, Again(0));
            case Primitive { Function: "ifelse", Arguments: [Comparison test, ..] }:
                Sql Side(int side) =>
                    written[(test.Arguments[side], isInline)] = Shared(Of(test.Arguments[side], isInline), isInline);
                return Choose(test.Symbol, Side(0), Side(1), Once(1), Once(2));
            case Primitive { Function: "ifelse" }:
                return Choose("!=", Again(0), new("0"), Once(1), Once(2));
            default:
                string function = ((Primitive)op).Function;
                bool repeats = function is "sqrt" or "log" or "exp" or "^";
                return Apply(
                    function,
                    [.. op.Arguments.Select((_, k) => repeats ? Again(k) : Once(k))],
                    op.Arguments[^1] as Constant
                );
        }
    }

    private static Sql Total(Sql[] parts) =>
        parts.Length > MostInSum
            ? Total([.. parts.Chunk(MostInSum).Select(Total)])
            : Over(
                $"({string.Join(parts.Length > 3 ? "\n    + " : " + ", parts.Select(part => part.Text))})",
                1,
                parts
            );

    private static Sql Choose(string comparison, Sql a, Sql b, Sql yes, Sql no)
    {
        (string holds, string fails) = comparison switch
        {
            "==" => ("=", "<>"),
            "!=" => ("<>", "="),
            "<" => ("<", ">="),
            "<=" => ("<=", ">"),
            ">" => (">", "<="),
            _ => (">=", "<"),
        };
        return Over(
            $"CASE WHEN {a.Text} {holds} {b.Text} THEN {yes.Text} WHEN {a.Text} {fails} {b.Text} THEN {no.Text} END",
            CaseDepth,
            a,
            b,
            yes,
            no
        );
    }

    /// <summary>Each is NULL where it is not defined, since a database would stop there.</summary>
    private Sql Apply(string function, Sql[] arguments, Constant? last)
    {
        (string a, string b) = (arguments[0].Text, arguments[^1].Text);
        (string least, string most) = (words.Number(Primitive.LeastExponent), words.Number(Primitive.MostExponent));
        string text = function switch
        {
            "-" or "*" => $"({a} {function} {b})",
            "/" => last?.Value is 0 or null ? $"({a} / NULLIF({b}, 0))" : $"({a} / {b})",
            "^" when last?.Value == 2 => $"({a} * {a})",
            "^" => $"CASE WHEN {a} > 0 OR ({a} = 0 AND {b} >= 0) OR ({a} < 0 AND {b} = FLOOR({b})) "
                + $"THEN POWER({a}, {b}) END",
            "abs" => $"ABS({a})",
            "floor" => $"FLOOR({a})",
            "sqrt" => $"CASE WHEN {a} >= 0 THEN SQRT({a}) END",
            "log" => $"CASE WHEN {a} > 0 THEN {words.Log}({a}) END",
            "exp" =>
                $"CASE WHEN {a} < {least} THEN {words.Number(0)} WHEN {a} > {most} THEN EXP({most}) ELSE EXP({a}) END",
            "is.na" => $"CASE WHEN {a} IS NULL THEN {words.Number(1)} ELSE {words.Number(0)} END",
            "coalesce" => $"COALESCE({a}, {b})",
            _ => words.WithoutNaN(a),
        };
        return Over(text, text.StartsWith('(') ? 1 : CaseDepth, arguments);
    }

    public string KeyAt(KeyTable table, int row) =>
        table.Texts is { } texts
            ? words.Key(texts[row], ((TextColumn)table.Key).Form)
            : words.Digits(table.Numbers![row]);

    private Sql Case(Find find, Sql key)
    {
        string otherwise = $"CASE WHEN {key.Text} IS NOT NULL THEN {words.Number(find.Otherwise)} END";
        IEnumerable<string> cases = find
            .Values.Index()
            .Where(each => !each.Item.Equals(find.Otherwise))
            .Select(each => $" WHEN {KeyAt(find.Table, each.Index)} THEN {words.Number(each.Item)}");
        string rest = double.IsNaN(find.Otherwise) ? "" : $" ELSE {otherwise}";
        return Over(cases.Any() ? $"CASE {key.Text}{string.Concat(cases)}{rest} END" : otherwise, 2 * CaseDepth, key);
    }

    private SqlJoin? JoinOf(Find find)
    {
        SqlJoin? join = Joins.Find(each => each.Table == find.Table);
        if (join is null && Joins.Count < MostJoins)
        {
            // The key may need joins of its own, which must come first.
            string key = Of(find.Table.Key, isInline: true).Text;
            Joins.Add(join = new($"{Prefix}keys{Show.Number(Joins.Count + 1)}", key, find.Table, []));
        }

        return join;
    }

    /// <summary>The columns have the names that SQLite gives a list of values.</summary>
    private Sql Joined(Find find, SqlJoin join)
    {
        if (!join.Columns.Contains(find))
        {
            join.Columns.Add(find);
        }

        string value = $"CAST({join.Alias}.column{Show.Number(join.Columns.IndexOf(find) + 2)} AS {words.Double})";
        return double.IsNaN(find.Otherwise)
            ? new(value, 0, 1)
            : new(
                $"CASE WHEN {join.Alias}.column1 IS NOT NULL THEN {value} WHEN {join.Key} IS NOT NULL THEN "
                    + $"{words.Number(find.Otherwise)} END",
                0,
                2 * CaseDepth
            );
    }
}
