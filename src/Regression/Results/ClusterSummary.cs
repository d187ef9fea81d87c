namespace VectorEngine.Regression;

/// <summary>The clusters behind a fit's standard errors.</summary>
public sealed record ClusterSummary
{
    /// <summary>The column of their ids.</summary>
    public string Column { get; init; } = "";

    /// <summary>How many there are among the rows that are used.</summary>
    public int Count { get; init; }
}
