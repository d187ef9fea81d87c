using System.Collections.Immutable;

namespace VectorEngine.Columnar;

/// <summary>
/// A source with columns added and selected, and rows filtered. Every expression is restated in the columns of the
/// source underneath, so that any chain of these verbs is one pass.
/// </summary>
internal sealed class QuerySource : DerivedSource
{
    private readonly ImmutableDictionary<string, Expr> added;

    private QuerySource(PlanReader reader, ColumnNames names, ImmutableDictionary<string, Expr> added, Expr? condition)
        : base(reader.Source) => (Reader, Names, this.added, Condition) = (reader, names, added, condition);

    public PlanReader Reader { get; }

    /// <summary>Which rows are kept; null for all.</summary>
    public Expr? Condition { get; }

    internal override ColumnNames Names { get; }

    public static QuerySource Of(DataSource source) =>
        source as QuerySource
        ?? new(new PlanReader(source), source.Names, ImmutableDictionary<string, Expr>.Empty, null);

    public QuerySource Adding(string name, Expr value)
    {
        IEnumerable<string> unlisted = Enumerable.Range(0, Names.Count).Skip(Names.All.Count).Select(i => Names[i]);
        ColumnNames names = Names.All.Contains(name)
            ? Names
            : new ColumnNames([.. Names.All, name]).WithUnlisted(unlisted);
        return new(Reader, names, added.SetItem(name, Resolve(value, [])), Condition);
    }

    public QuerySource Selecting(string[] names) =>
        new(Reader, new ColumnNames([.. names.Select(name => Names[Names.Require(name)])]), added, Condition);

    public QuerySource Keeping(Expr condition) =>
        new(Reader, Names, added, Condition is null ? Resolve(condition, []) : Condition & Resolve(condition, []));

    /// <summary>One of its columns, in terms of the source underneath.</summary>
    public Expr Resolve(string name)
    {
        string own = Names[Names.Require(name)];
        return added.GetValueOrDefault(own) ?? new NamedExpr(own);
    }

    /// <summary>An expression of its columns, in terms of the source underneath. Common parts stay common.</summary>
    public Expr Resolve(Expr expr, Dictionary<Expr, Expr> known) =>
        Graph.Fold(expr, known, CallExpr.ArgumentsOf, (part, arguments) => part switch
            {
                NamedExpr named => Resolve(named.Name),
                CallExpr call => new CallExpr(call.Function, arguments),
                _ => part,
            });

    internal override IEnumerable<Table> Read(ReadRequest request) =>
        Condition is not null
            ? Chosen(
                Computed(request).Select(batch => (batch.Columns[..^1], batch.Columns[^1], batch.Source.Origins)),
                request
            )
            : Computed(request)
                .Select(batch => new Table(request.Columns.Select((c, j) => (c.Name, batch.Columns[j].Share())))
                {
                    RowCount = batch.Source.RowCount,
                    Origins = batch.Source.Origins,
                });

    /// <summary>
    /// Each batch's requested columns and then any condition, which last until the next is asked for.
    /// </summary>
    private IEnumerable<(Table Source, Column[] Columns)> Computed(ReadRequest request)
    {
        using var plan = new ExprPlan();
        Expr[] wanted =
        [
            .. request.Columns.Select(c => Resolve(c.Source)),
            .. Condition is null ? Array.Empty<Expr>() : [!!Condition],
        ];

        // A column that is only passed on is read as the caller asks, and keeps its type.
        ColumnRequest[] passed =
        [
            .. request
                .Columns.Zip(wanted)
                .Where(c => c.Second is NamedExpr)
                .Select(c => c.First with { Source = ((NamedExpr)c.Second).Name }),
        ];
        ExprValue[] values = [.. wanted.Where(expr => expr is not (NamedExpr or Column)).Select(plan.ValueOf)];
        Column?[] given = Array.ConvertAll(wanted, expr => expr is Column ? plan.ValueOf(expr).Input!.Given : null);
        plan.Compile(Array.ConvertAll(values, value => value.Node));
        long firstRow = 0;
        foreach (Table batch in Reader.Read(plan, request with { Columns = passed }))
        {
            var computed = new Queue<Column>(
                values.Length == 0 ? [] : ComputedColumns.Of(plan, values, batch.RowCount, request.Execution, null)
            );
            Column ColumnAt(Expr expr, int j) =>
                expr is NamedExpr
                    ? batch[request.Columns[j].Name]
                    : given[j]?.View(firstRow, (int)batch.RowCount) ?? computed.Dequeue();
            Column[] columns = [.. wanted.Select(ColumnAt)];
            try
            {
                yield return (batch, columns);
            }
            finally
            {
                Array.ForEach(columns, column => column.Dispose());
            }

            firstRow += batch.RowCount;
        }
    }
}
