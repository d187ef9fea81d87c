namespace VectorEngine.Regression;

/// <summary>Lesaffre and Marx's condition numbers, for the design's columns at unit length.</summary>
public sealed record Conditioning
{
    /// <summary>√(λmax/λmin) of XᵀX. Above 30 is collinearity.</summary>
    public double? Kx { get; init; }

    /// <summary>The same of XᵀWX.</summary>
    public double? Kw { get; init; }

    /// <summary>kw / kx. Above 5, with kw above 30, is near-separation.</summary>
    public double? Rwx { get; init; }

    /// <summary>What they mean, in plain words.</summary>
    public string Message { get; init; } = "";

    /// <summary>Whether they show real collinearity or near-separation.</summary>
    internal bool IsDoubtful =>
        this is { Kw: > CollinearityAdvice.LargeCondition, Rwx: > CollinearityAdvice.LargeRatio }
        || Message.StartsWith(CollinearityAdvice.Collinear, StringComparison.Ordinal);
}

/// <summary>
/// Tests of whether the model describes the data. Those over covariate patterns are null where the patterns are too
/// many or too thin.
/// </summary>
public sealed record GoodnessOfFit
{
    /// <summary>Pearson's χ² over the distinct covariate patterns.</summary>
    public double? Pearson { get; init; }

    /// <summary>Its p-value.</summary>
    public double? PearsonP { get; init; }

    /// <summary>The deviance over the same patterns.</summary>
    public double? Deviance { get; init; }

    /// <summary>Its p-value.</summary>
    public double? DevianceP { get; init; }

    /// <summary>The degrees of freedom of both.</summary>
    public int? Df { get; init; }

    /// <summary>How many patterns there are.</summary>
    public int? Patterns { get; init; }

    /// <summary>How many pairs of a pattern and a class have no observation.</summary>
    public int? EmptyCells { get; init; }

    /// <summary>Hosmer and Lemeshow's test, over tenths of the fitted probability.</summary>
    public ChiSquareTest? HosmerLemeshow { get; init; }

    /// <summary>McFadden's R²: 1 − loglik / null loglik, counting each trial as one observation.</summary>
    public double? McFaddenR2 { get; init; }
}
