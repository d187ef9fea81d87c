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
    private static double Reduce(Column[] inputs, Func<Span<ReadOnlyMemory<double>>, double> reduce)
    {
        Check(inputs);
        using var held = new Table(inputs.Select((input, j) => (Show.Number(j), input.ShareAsItIs())));
        var plan = new RowPlan(held.RowCount, Scratch.BlockRows, leastPartRows: 1 << 16);
        using Sums total = plan.Fold(
            Execution.Of(null),
            plan.Parts,
            () => new Sums(1),
            (scratch, _, start, count, sum) =>
            {
                Span<ReadOnlyMemory<double>> block = scratch.List(inputs.Length);
                for (int j = 0; j < block.Length; j++)
                {
                    block[j] = held.Columns[j].Numbers(start, count, scratch);
                }

                sum.Totals[0] += reduce(block);
            }
        );
        return total.Totals[0];
    }
}
