namespace VectorEngine.Regression.Frames;

/// <summary>What a scan leaves with a partition.</summary>
/// <param name="Excluded">Rows with a missing value, no weight or no trials; null if there are none.</param>
internal sealed record ScannedRows(RowBits? Excluded, ScanSummary Summary);

/// <summary>
/// The request before a fit: finds the rows to leave out and the factors' levels, and refuses values that cannot be
/// used.
/// </summary>
internal sealed class Scan(IReadOnlyList<Variable> variables, Roles roles) : Recipe<ScannedRows>, IRequest<ScanSummary>
{
    public static Scan Of(IReadOnlyList<Variable> variables, Roles roles, FitOptions options, bool trustNumbers) =>
        new(variables, roles)
        {
            ResponseNamesClasses =
                !roles.CountsEvents
                && (roles.ResponseIsFactor || options.Classes is not null || Family.Of(options).Link is null),
            MayBeShares = roles.Weights is not null && options.WeightType == WeightType.Frequency,
            RefusesMissing = options.Missing == MissingValues.Error,
            TrustsNumbers = trustNumbers,
            ClusterBy = options.ClusterBy,
        };

    public IReadOnlyList<Variable> Variables => variables;

    public Roles Roles => roles;

    /// <summary>Whether a response of numbers names classes, rather than being 0 or 1.</summary>
    public bool ResponseNamesClasses { get; init; }

    /// <summary>A column of ids, without which a row is left out.</summary>
    public string? ClusterBy { get; init; }

    /// <summary>Whether a response between 0 and 1 is noted, rather than refused.</summary>
    public bool MayBeShares { get; init; }

    public bool RefusesMissing { get; init; }

    /// <summary>
    /// Skips plain columns of numbers, which saves a whole read. The fit itself trips over any NaN or infinity in them.
    /// </summary>
    public bool TrustsNumbers { get; init; }

    public override ScannedRows Build(Partition partition, Execution execution) =>
        new Scanner(this, partition.Table).Run(execution);

    public ScanSummary Answer(Partition partition, Execution execution) =>
        partition.Get(this, execution).Summary.Copy();
}
