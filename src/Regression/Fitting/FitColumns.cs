namespace VectorEngine.Regression;

/// <summary>Reads what a formula uses from a source.</summary>
internal static class FitColumns
{
    /// <summary>The columns that are used and no others, in the rows that are wanted.</summary>
    public static Table Load(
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
        source = options.Where is null ? source : new WhereSource(source, options.Where, "FitOptions.Where");
        return (uses.Any(use => use.WantsTimes) ? new TimesSource(source) : source).Load(
            new ReadRequest(
                [
                    .. uses.DistinctBy(use => names.Find(use.Source))
                        .Select(use => use with { Name = names[names.Find(use.Source)] }),
                ],
                execution
            )
            {
                LimitLevels = limitLevels,
                MemoryBudget = options.MemoryBudget,
                KeepEmptyRows = options.ForInfluence,
                Progress = share => progress?.Report(new("Reading", share)),
            }
        );
    }
}
