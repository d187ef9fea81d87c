namespace VectorEngine.Regression.Evaluating;

/// <summary>How many observations each scored row stands for, whether or not it has a response.</summary>
internal sealed class RowSizes(Roles roles, Table table)
{
    private readonly BoundVariable? weights = BoundRoles.Numbers(roles.Weights, table, "a weight"),
        trials = BoundRoles.Numbers(roles.Trials, table, "a count of trials");

    /// <summary>
    /// Each row's weight times its trials, or 0 if it lacks either or a score; and those rows' trials.
    /// </summary>
    public (ReadOnlyMemory<double> Sizes, double Trials) Of(Block block, ReadOnlySpan<double> scores)
    {
        ReadOnlySpan<double> Read(BoundVariable? role) =>
            block.OrOnes(role?.Numbers(block.Start, block.Rows, block.Scratch) ?? default);
        ReadOnlySpan<double> w = Read(weights),
            n = Read(trials);
        Memory<double> buffer = block.Scratch.Doubles(block.Rows);
        Span<double> sizes = buffer.Span;
        double counted = 0;
        for (int i = 0; i < sizes.Length; i++)
        {
            if (w[i] < 0 || double.IsInfinity(w[i]))
            {
                throw Refusal(roles.Weights!, w[i], block.Start + i, "Weights must be finite and not negative.");
            }

            if (n[i] < 0 || double.IsInfinity(n[i]) || !(roles.IsShare || double.IsInteger(n[i]) || double.IsNaN(n[i])))
            {
                throw Refusal(roles.Trials!, n[i], block.Start + i, "Trials must be whole numbers and not negative.");
            }

            sizes[i] = w[i] * n[i] > 0 && !double.IsNaN(scores[i]) ? w[i] * n[i] : 0;
            counted += sizes[i] > 0 ? n[i] : 0;
        }

        return (buffer, counted);
    }

    private InputException Refusal(Variable role, double value, long row, string rule) =>
        new($"{Show.Quoted(role.Label)} is {Show.Number(value)} in {table.Origins.Describe(row)}. {rule}");
}
