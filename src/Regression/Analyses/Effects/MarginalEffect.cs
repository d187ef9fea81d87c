namespace VectorEngine.Regression;

/// <summary>A predictor's effect on the probability of the event, averaged over the observations.</summary>
public sealed record MarginalEffect
{
    /// <summary>A number, such as <c>age</c>, or a level, such as <c>purpose[car]</c>.</summary>
    public string Term { get; init; } = "";

    /// <summary>
    /// For a number, the mean slope through every term that holds it. For a level, the mean change from the reference
    /// level. Null if the data does not determine it.
    /// </summary>
    public double? Estimate { get; init; }

    /// <summary>By the delta method; null if the fit has no covariance, or the level is separated.</summary>
    public double? StdError { get; init; }
}
