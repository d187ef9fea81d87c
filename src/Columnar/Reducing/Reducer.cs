using System.Runtime.CompilerServices;

namespace VectorEngine.Columnar;

/// <summary>One pass that filters, derives, groups and reduces, a block at a time.</summary>
internal sealed class Reducer : IDisposable
{
    private readonly ExprPlan plan = new();
    private readonly QuerySource? query;
    private ReductionPlan reductions = null!;
    private ExprValue[] keys = [];
    private GroupSummary? total;

    private Reducer(QuerySource? query) => this.query = query;

    /// <summary>The reductions over all of a source's rows, or over their own columns if there is no source.</summary>
    public static double[] Totals(
        QuerySource? query,
        Reduction[] wanted,
        ComputeOptions? options,
        CancellationToken cancellation
    ) =>
        wanted.Length == 0
            ? []
            : Run(
                query,
                [],
                wanted,
                options,
                (_, results) => Array.ConvertAll(results, values => values[0]),
                cancellation
            );

    public static Table Groups(
        QuerySource query,
        string[] keys,
        (string Name, Reduction Reduction)[] wanted,
        ComputeOptions? options,
        CancellationToken cancellation
    )
    {
        var names = new ColumnNames([
            .. keys.Select(key => query.Names[query.Names.Require(key)]),
            .. wanted.Select(result => result.Name ?? throw new ArgumentNullException(nameof(wanted))),
        ]);
        return Run(
            query,
            keys,
            Array.ConvertAll(wanted, result => result.Reduction),
            options,
            (reducer, results) =>
                new Table(
                    names.All.Zip(
                        GroupColumns.Of(reducer.total!, reducer.keys, reducer.plan.Texts.Levels, results, cancellation)
                    )
                ),
            cancellation
        );
    }

    public void Dispose()
    {
        plan.Dispose();
        total?.Dispose();
    }

    private static T Run<T>(
        QuerySource? query,
        string[] keys,
        Reduction[] wanted,
        ComputeOptions? options,
        Func<Reducer, double[][], T> finish,
        CancellationToken cancellation
    )
    {
        Array.ForEach(wanted, reduction => ArgumentNullException.ThrowIfNull(reduction));
        Execution execution = Execution.Of(options?.Threads ?? query?.Threads, cancellation);
        while (true)
        {
            try
            {
                using var reducer = new Reducer(query);
                reducer.Prepare(keys, wanted);
                reducer.ReadAll(execution, options?.Reporter);
                return finish(reducer, reducer.reductions.Finish(reducer.total!, cancellation));
            }
            catch (RereadException) when (query is not null)
            {
                // The query's reader now knows which columns are text.
            }
        }
    }

    /// <summary>The rows of a block where a condition is true.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static ReadOnlySpan<int> RowsWhere(ReadOnlySpan<double> condition, Scratch scratch)
    {
        Span<int> rows = scratch.Integers(condition.Length).Span;
        int count = 0;
        for (int i = 0; i < condition.Length; i++)
        {
            rows[count] = i;
            count += Math.Abs(condition[i]) > 0 ? 1 : 0;
        }

        return rows[..count];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static ReadOnlyMemory<double> Kept(ReadOnlyMemory<double> block, ReadOnlySpan<int> rows, Scratch scratch)
    {
        if (rows.IsEmpty || rows.Length >= block.Length)
        {
            return block;
        }

        Memory<double> kept = scratch.Doubles(rows.Length);
        ReadOnlySpan<double> from = block.Span;
        Span<double> to = kept.Span;
        for (int i = 0; i < rows.Length; i++)
        {
            to[i] = from[rows[i]];
        }

        return kept;
    }

    /// <summary>The plan's results are the keys, the operands, and last any condition.</summary>
    private void Prepare(string[] keyNames, Reduction[] wanted)
    {
        Dictionary<Expr, Expr> resolved = [];
        Node NodeOf(Expr factor, Statistic statistic)
        {
            Expr expr = query?.Resolve(factor, resolved) ?? factor;
            return statistic == Statistic.Count ? plan.ValueOf(expr).Node : plan.NumberOf(expr);
        }

        keys = Array.ConvertAll(keyNames, name => plan.KeyOf(query!.Resolve(name)));
        Node[][] factors = Array.ConvertAll(wanted, reduction =>
            Array.ConvertAll(reduction.Factors, factor => NodeOf(factor, reduction.Statistic))
        );
        reductions = new ReductionPlan(wanted, factors, keys.Length > 0);
        Node[] condition = query?.Condition is { } holds ? [plan.NumberOf(holds)] : [];
        plan.Compile([.. keys.Select(key => key.Node), .. reductions.Operands, .. condition]);
    }

    private void ReadAll(Execution execution, Action<double>? progress)
    {
        if (query is null)
        {
            AddBatch(plan.BindAlone(), execution, progress);
        }
        else if (query.Reader.Source.AsTable is { } table)
        {
            using Table held = table.Share();
            plan.CheckGiven(held.RowCount);
            plan.Bind(name => held[name], 0);
            AddBatch(held.RowCount, execution, progress);
        }
        else
        {
            foreach (Table batch in query.Reader.Read(plan, new ReadRequest([], execution) { Progress = progress }))
            {
                AddBatch(batch.RowCount, execution, null);
            }
        }
    }

    private void AddBatch(long rows, Execution execution, Action<double>? progress)
    {
        GroupSummary summary = plan.Fold(
            rows,
            execution,
            progress,
            () => new GroupSummary(keys.Length, reductions.CreateAccumulators()),
            AddBlock
        );
        using GroupSummary? later = total is null ? null : summary;
        total?.Merge(summary);
        total ??= summary;
    }

    private void AddBlock(Scratch scratch, long start, int count, GroupSummary summary)
    {
        Span<ReadOnlyMemory<double>> results = plan.Run(start, count, scratch);
        ReadOnlySpan<int> rows = [];
        if (query?.Condition is not null)
        {
            rows = RowsWhere(results[^1].Span, scratch);
            results = results[..^1];
            if ((count = rows.Length) == 0)
            {
                return;
            }
        }

        Span<int> groups = keys.Length == 0 ? [] : scratch.Integers(count).Span;
        for (int k = 0; k < keys.Length; k++)
        {
            ReadOnlyMemory<double> remainders = keys[k].Input?.Remainders(results[k].Span, start, scratch) ?? default;
            summary
                .Indexes[k]
                .Number(Kept(results[k], rows, scratch).Span, Kept(remainders, rows, scratch).Span, k == 0, groups);
        }

        results = results[keys.Length..];
        foreach (ref ReadOnlyMemory<double> operand in rows.IsEmpty ? [] : results)
        {
            operand = Kept(operand, rows, scratch);
        }

        var kept = new KeptRows(results, groups, summary.GroupCount, scratch);
        foreach (Accumulator accumulator in summary.Accumulators)
        {
            accumulator.Add(kept);
        }
    }
}
