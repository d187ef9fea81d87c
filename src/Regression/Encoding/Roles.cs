namespace VectorEngine.Regression;

/// <summary>The columns that are not predictors.</summary>
internal sealed record Roles(string Response, string? Weights, string? Trials, string? Offset)
{
    /// <summary>Those that must hold numbers.</summary>
    public IEnumerable<string> Numeric => new[] { Weights, Trials, Offset }.OfType<string>();
}

/// <summary>A table's response, weights, trials and offset, checked and read a block at a time.</summary>
internal sealed class BoundRoles(Roles roles, Table table)
{
    public Column Response { get; } =
        roles.Trials is null
            ? table[roles.Response]
            : BoundVariable.NumberColumn(table, roles.Response, "a count of events");

    public Column? Weights { get; } =
        roles.Weights is null ? null : BoundVariable.NumberColumn(table, roles.Weights, "a weight");

    public Column? Trials { get; } =
        roles.Trials is null ? null : BoundVariable.NumberColumn(table, roles.Trials, "a count of trials");

    public Column? Offset { get; } =
        roles.Offset is null ? null : BoundVariable.NumberColumn(table, roles.Offset, "an offset");

    public void CheckWeight(double weight, long row)
    {
        if (weight < 0 || double.IsInfinity(weight))
        {
            throw new InputException(
                $"The weight {Show.Quoted(roles.Weights!)} is {Show.Number(weight)} in "
                    + $"{table.Origins.Describe(row)}. Weights must be finite and not negative."
            );
        }
    }

    public void CheckCounts(double events, double trials, long row)
    {
        foreach (
            (string column, double count) in (ReadOnlySpan<(string, double)>)
                [(roles.Trials!, trials), (roles.Response, events)]
        )
        {
            if (count < 0 || !double.IsInteger(count))
            {
                throw new InputException(
                    $"{Show.Quoted(column)} is {Show.Number(count)} in {table.Origins.Describe(row)}. "
                        + "Events and trials must be whole numbers and not negative."
                );
            }
        }

        if (events > trials)
        {
            throw new InputException(
                $"There are more events than trials in {table.Origins.Describe(row)}: "
                    + $"{Show.Quoted(roles.Response)} is {Show.Number(events)}, "
                    + $"but {Show.Quoted(roles.Trials!)} is {Show.Number(trials)}."
            );
        }
    }

    public InputException NotBinary(long row) =>
        new(
            $"The response {Show.Quoted(roles.Response)} is {Response.GetText(row)} in "
                + $"{table.Origins.Describe(row)}, but must be 0 or 1. "
                + "If it has two other values, name them, the event last (FitOptions.Classes). "
                + "For counts of events, name the trials (FitOptions.Trials); for more classes, "
                + "choose a model for them (FitOptions.Model)."
        );
}
