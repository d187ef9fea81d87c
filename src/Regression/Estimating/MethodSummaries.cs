namespace VectorEngine.Regression;

/// <summary>The penalty of a fit, and how it was chosen.</summary>
public sealed record PenaltySummary
{
    /// <summary>The λ of the fit.</summary>
    public double Lambda { get; init; }

    /// <summary>Its α.</summary>
    public double Alpha { get; init; }

    /// <summary>The number of folds, if λ was chosen by cross-validation.</summary>
    public int? Folds { get; init; }

    /// <summary>The largest λ whose cross-validated deviance is within one standard error of the least.</summary>
    public double? LambdaOneStdError { get; init; }

    /// <summary>The cross-validation curve, by falling λ.</summary>
    public IReadOnlyList<ValidationPoint>? CrossValidation { get; init; }
}

/// <summary>How well one λ predicted the rows that were held out.</summary>
public sealed record ValidationPoint
{
    /// <summary>λ.</summary>
    public double Lambda { get; init; }

    /// <summary>The mean held-out deviance of a trial.</summary>
    public double Deviance { get; init; }

    /// <summary>Its standard error over the folds.</summary>
    public double StdError { get; init; }
}

/// <summary>The principal components of a fit.</summary>
public sealed record ComponentSummary
{
    /// <summary>How many were used.</summary>
    public int Count { get; init; }

    /// <summary>Their share of the standardised columns' variance.</summary>
    public double VarianceExplained { get; init; }
}
