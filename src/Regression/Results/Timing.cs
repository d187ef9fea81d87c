namespace VectorEngine.Regression;

/// <summary>Wall-clock times.</summary>
public sealed record Timing
{
    /// <summary>Reading the source; 0 for a table.</summary>
    public double ReadSeconds { get; init; }

    /// <summary>The estimates, the standard errors and the separation verdict.</summary>
    public double FitSeconds { get; init; }
}
