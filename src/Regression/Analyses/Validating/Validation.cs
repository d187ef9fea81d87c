namespace VectorEngine.Regression;

/// <summary>Measures over all the observations, each scored by the fit of the folds that it is not in.</summary>
public sealed record Validation
{
    /// <summary>The number of folds.</summary>
    public int Folds { get; init; }

    /// <summary>The area under the ROC curve; null with more than two classes.</summary>
    public double? Auc { get; init; }

    /// <summary>The Kolmogorov-Smirnov distance between the classes' scores; null with more than two classes.</summary>
    public double? Ks { get; init; }

    /// <summary>The mean of −log p over the observations, where p is the probability given to what happened.</summary>
    public double LogLoss { get; init; }
}
