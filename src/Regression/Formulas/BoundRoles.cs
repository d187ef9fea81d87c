namespace VectorEngine.Regression.Formulas;

/// <summary>A table's response, weights, trials and offset, checked and read a block at a time.</summary>
internal sealed class BoundRoles(Roles roles, Table table)
{
    public BoundVariable Response { get; } =
        roles.CountsEvents
            ? Numbers(roles.Response, table, "a count of events")
            : new(roles.Response, table, mayBeText: true);

    public BoundVariable? Weights { get; } = Numbers(roles.Weights, table, "a weight");

    public BoundVariable? Trials { get; } = Numbers(roles.Trials, table, "a count of trials");

    public BoundVariable? Offset { get; } = Numbers(roles.Offset, table, "an offset");

    public IEnumerable<BoundVariable> All => new[] { Response, Weights, Trials, Offset }.OfType<BoundVariable>();

    /// <summary>A role that must not be text.</summary>
    [return: System.Diagnostics.CodeAnalysis.NotNullIfNotNull(nameof(role))]
    public static BoundVariable? Numbers(Variable? role, Table table, string use)
    {
        if (role is { IsColumn: true })
        {
            BoundVariable.NumberColumn(table, role.Columns[0], use);
        }

        return role is null ? null : new(role, table);
    }

    /// <summary>The events of a response of numbers.</summary>
    public ReadOnlyMemory<double> Events(long start, int count, Scratch scratch)
    {
        ReadOnlyMemory<double> response = Response.Numbers(start, count, scratch);
        if (!roles.IsShare || Trials is null)
        {
            return response;
        }

        Memory<double> events = scratch.Doubles(count);
        Kernel.VvMul(response.Span, Trials.Numbers(start, count, scratch).Span, events.Span);
        return events;
    }

    public void CheckWeight(double weight, long row) => CheckWeight(roles.Weights, weight, row);

    public void CheckCounts(double events, double trials, long row)
    {
        if (roles.IsShare)
        {
            CheckWeight(roles.Trials, trials, row);
            if (events < 0 || events > trials)
            {
                throw new InputException($"{ResponseIn(row)}, but a share of the trials must be from 0 to 1.");
            }

            return;
        }

        foreach (
            (Variable role, double count) in (ReadOnlySpan<(Variable, double)>)
                [(roles.Trials!, trials), (roles.Response, events)]
        )
        {
            if (count < 0 || !double.IsInteger(count))
            {
                throw new InputException(
                    $"{Show.Quoted(role.Label)} is {Show.Number(count)} in {table.Origins.Describe(row)}. "
                        + "Events and trials must be whole numbers and not negative."
                );
            }
        }

        if (events > trials)
        {
            throw new InputException(
                $"There are more events than trials in {table.Origins.Describe(row)}: "
                    + $"{Show.Quoted(roles.Response.Label)} is {Show.Number(events)}, "
                    + $"but {Show.Quoted(roles.Trials!.Label)} is {Show.Number(trials)}."
            );
        }
    }

    public InputException NotBinary(long row) =>
        new(
            $"{ResponseIn(row)}, but must be 0 or 1. "
                + "If it has two other values, name them, the event last (FitOptions.Classes). "
                + "For counts of events, name the trials (FitOptions.Trials); for shares, give the trials as "
                + "frequencies (FitOptions.Weights); for more classes, choose a model for them (FitOptions.Model)."
        );

    private string ResponseIn(long row)
    {
        using var scratch = new Scratch(1);
        string value = roles.Response.IsColumn
            ? Response.TextAt(row)
            : Show.Number(Response.Numbers(row, 1, scratch).Span[0]);
        return $"The response {Show.Quoted(roles.Response.Label)} is {value} in {table.Origins.Describe(row)}";
    }

    private void CheckWeight(Variable? role, double weight, long row)
    {
        if (weight < 0 || double.IsInfinity(weight))
        {
            throw new InputException(
                $"The weight {Show.Quoted(role!.Label)} is {Show.Number(weight)} in "
                    + $"{table.Origins.Describe(row)}. Weights must be finite and not negative."
            );
        }
    }
}
