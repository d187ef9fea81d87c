namespace VectorEngine.Regression.Sources;

/// <summary>Reads what a formula uses from a source.</summary>
internal static class FitColumns
{
    /// <summary>The columns that are used and no others, in the rows that are wanted.</summary>
    public static HeldRows Load(
        DataSource source,
        Formula formula,
        FitOptions options,
        IProgress<WorkProgress>? progress,
        Execution execution,
        bool limitLevels = true
    )
    {
        Roles roles = formula.Roles;
        Variable[] variables = [.. formula.Variables, .. roles.All.Where(role => !role.IsColumn)];
        ReadAs response =
            roles.CountsEvents ? ReadAs.Number
            : options.Classes is not null || roles.ResponseIsFactor ? ReadAs.Factor
            : ReadAs.Infer;

        // A column's first request decides.
        ColumnRequest[] uses =
        [
            .. roles.Numeric.Where(role => role.IsColumn).Select(role => new ColumnRequest(role.Label, ReadAs.Number)),
            .. ColumnUses.RequestsFor(variables, use => use == Use.Number),
            .. roles.Response.IsColumn ? [new(roles.Response.Label, response)] : Array.Empty<ColumnRequest>(),
            .. ColumnUses.RequestsFor(variables, use => use != Use.Number),
            .. new[] { options.ClusterBy }
                .OfType<string>()
                .Select(name => new ColumnRequest(name, ReadAs.Factor) { IsId = true }),
        ];
        ColumnNames names = source.Names;
        ColumnRequest Respelt(ColumnRequest use) => use with { Name = names[names.Find(use.Source)] };
        var reading = new RowReading([.. uses.DistinctBy(use => names.Find(use.Source)).Select(Respelt)])
        {
            Where = options.Where,
            LimitLevels = limitLevels,
            KeepEmptyRows = options.ForInfluence,
        };
        if (source is RemoteSource remote)
        {
            InputException.Require(
                options.MemoryBudget is null,
                "Each worker has its own budget, so the job takes none (FitOptions.MemoryBudget)."
            );
            progress?.Report(new("Reading", null));
            return remote.Hold(reading, execution);
        }

        ReadRequest request = reading.Request(execution) with
        {
            MemoryBudget = options.MemoryBudget,
            Progress = share => progress?.Report(new("Reading", share)),
        };
        return HeldRows.Of(reading.Of(source).Load(request), options);
    }
}
