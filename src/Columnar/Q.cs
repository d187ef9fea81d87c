namespace VectorEngine.Columnar;

/// <summary>
/// The <see cref="Kernel"/> operators on whole columns, in parallel and with the same bits for any thread count.
/// </summary>
/// <remarks>
/// The caller owns each column that is returned. Columns must hold numbers or booleans and have the same length, or the
/// operator throws <see cref="ArgumentException"/>. A missing value is NaN, and spreads as NaN does.
/// Each operator is a pass of its own; an <see cref="Expr"/> does many in one.
/// </remarks>
public static class Q
{
    /// <summary>Σⱼ x[j] · beta[j].</summary>
    public static Column MvMul(IReadOnlyList<Column> x, ReadOnlySpan<double> beta)
    {
        ArgumentNullException.ThrowIfNull(x);
        double[] coefficients =
            x.Count > 0 && x.Count == beta.Length
                ? beta.ToArray()
                : throw new ArgumentException(
                    $"There are {x.Count} columns and {beta.Length} coefficients.",
                    nameof(beta)
                );
        return Map([.. x], () => Expr.MvMul(x, coefficients));
    }

    /// <summary>e^t / (1 + e^t). As in Q, this is the logistic function, not the log-odds.</summary>
    public static Column Logit(Column t) => Map([t], () => t.Logit());

    /// <summary>e^t / (1 + e^t)², which is p(1 − p) for the logistic function p of t.</summary>
    public static Column Logit2(Column t) => Map([t], () => t.Logit2());

    /// <summary>x + y.</summary>
    public static Column VvAdd(Column x, Column y) => Map([x, y], () => x + y);

    /// <summary>x − y.</summary>
    public static Column VvSub(Column x, Column y) => Map([x, y], () => x - y);

    /// <summary>x · y.</summary>
    public static Column VvMul(Column x, Column y) => Map([x, y], () => x * y);

    /// <summary>x / y.</summary>
    public static Column VvDiv(Column x, Column y) => Map([x, y], () => x / y);

    /// <summary>x · scalar.</summary>
    public static Column VsMul(Column x, double scalar) => Map([x], () => x * scalar);

    /// <summary>Σ x.</summary>
    public static double Sum(Column x) => Reduce([x], v => Kernel.Sum(v[0].Span));

    /// <summary>Σ x · y.</summary>
    public static double SumProd(Column x, Column y) => Reduce([x, y], v => Kernel.SumProd(v[0].Span, v[1].Span));

    /// <summary>Σ x · w · y.</summary>
    public static double SumProd2(Column x, Column w, Column y) =>
        Reduce([x, w, y], v => Kernel.SumProd2(v[0].Span, v[1].Span, v[2].Span));

    /// <summary>Σ y · log p + (1 − y) · log(1 − p), where p is the logistic function of t.</summary>
    public static double LogLikelihood(Column t, Column y) =>
        Reduce([t, y], v => Kernel.LogLikelihood(v[0].Span, v[1].Span));

    private static Column Map(Column[] inputs, Func<Expr> expression)
    {
        Check(inputs);
        return expression().ToColumn();
    }

    private static void Check(Column[] inputs)
    {
        foreach (Column input in inputs)
        {
            ArgumentNullException.ThrowIfNull(input);
            input.ThrowIfDisposed();
            if (input.Kind == ColumnKind.Text || input.Length != inputs[0].Length)
            {
                throw new ArgumentException(
                    input.Kind == ColumnKind.Text
                        ? "A column holds text, not numbers."
                        : $"The columns have {inputs[0].Length} and {input.Length} rows."
                );
            }
        }
    }

    /// <summary>Not a <see cref="Reduction"/>, which would leave missing values out.</summary>
    private static double Reduce(Column[] inputs, Func<ReadOnlyMemory<double>[], double> reduce)
    {
        using var blocks = new Blocks(inputs);
        using Sums total = blocks.Plan.Fold(
            blocks.Execution,
            blocks.Plan.Parts,
            () => new Sums(1),
            (scratch, worker, start, count, sum) => sum.Totals[0] += reduce(blocks.Read(scratch, worker, start, count))
        );
        return total.Totals[0];
    }

    /// <summary>
    /// The same block of rows from each of an operator's inputs, which it keeps while the operator runs.
    /// </summary>
    private sealed class Blocks : IDisposable
    {
        private readonly Column[] inputs;
        private readonly ReadOnlyMemory<double>[]?[] views;

        public Blocks(Column[] inputs)
        {
            Check(inputs);
            this.inputs = Array.ConvertAll(inputs, input => input.ShareAsItIs());
            views = new ReadOnlyMemory<double>[Execution.Threads][];
            Plan = new RowPlan(inputs[0].Length, 2048, leastPartRows: 1 << 16);
        }

        public Execution Execution { get; } = Execution.Of(null);

        public RowPlan Plan { get; }

        public void Dispose() => Array.ForEach(inputs, input => input.Dispose());

        public ReadOnlyMemory<double>[] Read(Scratch scratch, int worker, long start, int count)
        {
            ReadOnlyMemory<double>[] block = views[worker] ??= new ReadOnlyMemory<double>[inputs.Length];
            for (int j = 0; j < block.Length; j++)
            {
                block[j] = inputs[j].Numbers(start, count, scratch);
            }

            return block;
        }
    }
}
