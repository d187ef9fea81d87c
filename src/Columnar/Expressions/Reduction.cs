namespace VectorEngine.Columnar;

/// <summary>One number from all the rows of an expression, which is worked out only when it is asked for.</summary>
/// <remarks>
/// Rows where the expression or the product is missing are left out, as with R's <c>na.rm = TRUE</c>. Over no rows, a
/// sum and a count are 0, and the others are NaN.
/// </remarks>
public sealed class Reduction
{
    internal Reduction(Statistic statistic, Expr[] factors, double probability = 0)
    {
        Array.ForEach(factors, operand => ArgumentNullException.ThrowIfNull(operand));
        (Statistic, Factors, Probability) = (statistic, factors, probability);
    }

    internal Statistic Statistic { get; }

    /// <summary>What is reduced is their product.</summary>
    internal Expr[] Factors { get; }

    internal double Probability { get; }

    /// <summary>Works out reductions of <see cref="Column"/>s in one pass, with their common parts done once.</summary>
    /// <exception cref="InputException">
    /// They have no column, or one by name; their columns differ in length; or they take text for a number.
    /// </exception>
    public static double[] Compute(
        IEnumerable<Reduction> reductions,
        ComputeOptions? options = null,
        CancellationToken cancellation = default
    )
    {
        Reduction[] wanted = [.. reductions];
        if (wanted.Length == 0)
        {
            return [];
        }

        Array.ForEach(wanted, reduction => ArgumentNullException.ThrowIfNull(reduction));
        Execution execution = Execution.Of(options?.Threads, cancellation);
        using var plan = new ExprPlan();
        using var reducer = new Reducer(plan, [], wanted, null);
        reducer.Add(plan.BindAlone(), execution, options?.Reporter);
        return reducer.Totals(cancellation);
    }

    /// <summary>Works out this reduction alone.</summary>
    /// <exception cref="InputException">
    /// It has no column, or one by name; its columns differ in length; or it takes text for a number.
    /// </exception>
    public double Compute(ComputeOptions? options = null, CancellationToken cancellation = default) =>
        Compute([this], options, cancellation)[0];
}
