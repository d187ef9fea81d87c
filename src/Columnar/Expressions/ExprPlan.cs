namespace VectorEngine.Columnar.Expressions;

/// <summary>An expression as a node, and what its numbers stand for.</summary>
internal sealed record ExprValue(Node Node)
{
    /// <summary>The column that it is, which may turn out to hold numbers or text.</summary>
    public ExprInput? Input { get; init; }

    /// <summary>The one text that it is.</summary>
    public string? Text { get; init; }

    /// <summary>The texts that its numbers pick from.</summary>
    public string[]? Labels { get; init; }

    public bool IsTruth { get; init; }

    public ColumnKind Kind =>
        Labels is not null ? ColumnKind.Text : Input?.Kind ?? (IsTruth ? ColumnKind.Boolean : ColumnKind.Number);
}

/// <summary>
/// One run of some expressions: turn each into a node, <see cref="Compile"/>, and then bind a batch and
/// <see cref="Run"/> its blocks, on any threads. It keeps a share of each given column until it is disposed.
/// </summary>
internal sealed class ExprPlan : IDisposable
{
    // With AVX-512 a block should stay in L2 from step to step. Narrower lanes gain more from long runs of each column.
    private const int BlockBytes = 512 * 1024,
        LeastBlockRows = 512,
        MostBlockRows = 2048;

    // Reading this many numbers repays waking a thread and merging its part.
    private const int LeastPartValues = 1 << 17;

    private readonly Dictionary<Expr, ExprValue> known = [];
    private readonly Dictionary<string, ExprValue> named = [];
    private readonly List<ExprInput> inputs = [];
    private readonly List<(ExprInput, ExprInput)> compared = [];
    private Program program = null!;

    /// <summary>Every text that must be told from others.</summary>
    public LevelDictionary Texts { get; } = new();

    /// <summary>The columns that each batch must have.</summary>
    public IEnumerable<ColumnRequest> Requests =>
        named.Select(column => new ColumnRequest(column.Key, column.Value.Input!.As));

    /// <summary>What the readers of its columns have warned of so far, which holds for its results too.</summary>
    public ColumnFacts Warnings => ColumnFacts.WarningsOf(inputs.Select(input => input.Facts).OfType<ColumnFacts>());

    public ExprValue ValueOf(Expr expr) => Graph.Fold(expr, known, CallExpr.ArgumentsOf, Lower);

    public Node NumberOf(Expr expr) => AsNumber(ValueOf(expr));

    /// <summary>A value that rows are grouped by.</summary>
    public ExprValue KeyOf(Expr expr)
    {
        ExprValue key = ValueOf(expr);
        key.Input?.ListsTexts = true;
        return key;
    }

    public void Compile(Node[] results) => program = new Program(results);

    /// <summary>Binds the given columns, where there is no source, and returns how many rows they have.</summary>
    public long BindAlone()
    {
        if (inputs.Count == 0 || named.Count > 0)
        {
            throw new InputException(
                (
                    inputs.Count == 0
                        ? "The expression has no column"
                        : $"The expression has only the name of column {Show.Quoted(named.Keys.First())}"
                ) + ". Give it to the With, Filter, Reduce or GroupBy of a table or a source."
            );
        }

        CheckGiven(inputs[0].Given!.Length);
        Bind(_ => null!, 0);
        return inputs[0].Given!.Length;
    }

    /// <summary>Checks that the given columns line up with a table of this many rows; null if there is none.</summary>
    public void CheckGiven(long? rows)
    {
        if (inputs.Find(input => input.Given is { } given && given.Length != rows) is { Given: { } odd })
        {
            throw new InputException(
                rows is null
                    ? "A Column lines up only with the rows of a table, and not after Take or Split. "
                        + "Name the column with Expr.Col."
                    : $"The columns have {Show.Count(rows.Value)} and {Show.Count(odd.Length, "row")}."
            );
        }
    }

    /// <summary>
    /// Turns to a batch, whose named columns the caller keeps, and which starts at this row of the given.
    /// </summary>
    public void Bind(Func<string, Column> columnNamed, long firstRow)
    {
        // Those that add texts go first, so that the rest find them.
        foreach (ExprInput input in inputs.OrderByDescending(input => input.ListsTexts))
        {
            input.Bind(input.Given ?? columnNamed(input.Name!), input.Given is null ? 0 : firstRow, Texts);
        }

        foreach ((ExprInput x, ExprInput y) in compared)
        {
            if (x.Kind is not null && y.Kind is not null && (x.Kind == ColumnKind.Text) != (y.Kind == ColumnKind.Text))
            {
                throw new InputException($"The expression compares {x} with {y}, but only one holds text.");
            }
        }
    }

    /// <summary>
    /// The results for a block of the batch. They last until the scratch is reset, or used for another run.
    /// </summary>
    /// <param name="start">The block's first row in the batch.</param>
    /// <param name="last">Where the last step may write, to spare a copy of its result.</param>
    public Span<ReadOnlyMemory<double>> Run(long start, int count, Scratch scratch, Memory<double> last = default)
    {
        Span<ReadOnlyMemory<double>> views = scratch.Views(program.Views + inputs.Count + program.Results.Length)[
            program.Views..
        ];
        for (int i = 0; i < inputs.Count; i++)
        {
            views[i] = inputs[i].Read(start, count, scratch);
        }

        program.Run(views[..inputs.Count], count, scratch, views[inputs.Count..], last);
        return views[inputs.Count..];
    }

    /// <summary>
    /// Folds a function of (scratch, first row, rows, summary) over the blocks of the batch, in order.
    /// </summary>
    public T Fold<T>(
        long rows,
        Execution execution,
        Action<double>? progress,
        Func<T> create,
        Action<Scratch, long, int, T> add
    )
        where T : class, ISummary<T>
    {
        int width = inputs.Count + program.Buffers + 1,
            bytes = Backend.Current.Lanes == 8 ? BlockBytes : 16 * BlockBytes,
            blockRows = Math.Clamp(1 << int.Log2((bytes / sizeof(double) / width) | 1), LeastBlockRows, MostBlockRows);
        var cuts = new RowPlan(rows, blockRows, Math.Max(blockRows, LeastPartValues / width));
        execution.Cancellation.ThrowIfCancellationRequested();
        T total = cuts.Fold(execution, 2 * execution.Threads, create, (scratch, worker, start, count, summary) =>
        {
            add(scratch, start, count, summary);
            if (scratch.EndsPart && worker == 0)
            {
                progress?.Invoke((double)(start + count) / rows);
            }
        });
        progress?.Invoke(1);
        return total;
    }

    /// <summary>Runs a function of (scratch, first row, rows) on the blocks of the batch, in no set order.</summary>
    public void ForEach(long rows, Execution execution, Action<double>? progress, Action<Scratch, long, int> action) =>
        Fold(
            rows,
            execution,
            progress,
            () => RowPlan.Nothing.Instance,
            (scratch, start, count, _) => action(scratch, start, count)
        );

    public void Dispose() => inputs.ForEach(input => input.Given?.Dispose());

    private static Node AsNumber(ExprValue value)
    {
        value.Input?.MustBeNumber = true;
        return value.Labels is null && value.Text is null
            ? value.Node
            : throw new InputException("The expression needs numbers, but bins are text.");
    }

    private ExprValue Lower(Expr expr, ExprValue[] arguments) =>
        expr switch
        {
            NumberExpr number => new(Node.Constant(number.Value)),
            TextExpr text => new(Node.Constant(Texts.Add(text.Text))) { Text = text.Text },
            NamedExpr { Name: var name } => named.GetValueOrDefault(name) ?? (named[name] = Add(new(name, null))),
            Column column => Add(new(null, column.Share())),
            _ => Call((CallExpr)expr, arguments),
        };

    private ExprValue Add(ExprInput input)
    {
        inputs.Add(input);
        return new(Node.Input(inputs.Count - 1)) { Input = input };
    }

    private ExprValue Call(CallExpr call, ExprValue[] arguments)
    {
        Definition? definition = (call.Function as ListedFunction)?.Definition;
        Node[] nodes = definition?.Takes switch
        {
            Operands.Any => Array.ConvertAll(arguments, argument => argument.Node),
            Operands.Alike => Comparable(arguments[0], arguments[1]),
            _ => Array.ConvertAll(arguments, AsNumber),
        };
        return new(Node.Call(call.Function, nodes)) { IsTruth = definition?.IsTruth == true, Labels = call.Labels };
    }

    private Node[] Comparable(ExprValue x, ExprValue y)
    {
        switch (x, y)
        {
            case ({ Input: { } first }, { Input: { } second }):
                first.ListsTexts = second.ListsTexts = true;
                compared.Add((first, second));
                return [x.Node, y.Node];
            case ({ Input: { } input }, { Text: { } text }):
                input.ComparedText = text;
                return [x.Node, y.Node];
            case ({ Labels: { } labels }, { Text: { } text }):
                return Array.IndexOf(labels, text) is >= 0 and int bin
                    ? [x.Node, Node.Constant(bin)]
                    : throw new InputException(
                        $"There is no bin {Show.Quoted(text)}. The bins are {Show.List(labels)}."
                    );
            case (_, { Text: { } text }):
                throw new InputException($"The expression compares a number with the text {Show.Quoted(text)}.");
            default:
                return [AsNumber(x), AsNumber(y)];
        }
    }
}
