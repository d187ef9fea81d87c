namespace VectorEngine.Regression;

/// <summary>
/// How well a model predicts some data. Counts are weighted, and count trials. A value that does not exist is null.
/// </summary>
public sealed record Evaluation
{
    /// <summary>Rows that took part.</summary>
    public long Rows { get; init; }

    /// <summary>Rows left out because they have no score, or no response, weight or trials.</summary>
    public long RowsDropped { get; init; }

    /// <summary>The sum of the rows' weights times their trials.</summary>
    public double Observations { get; init; }

    /// <summary>The area under the ROC curve, exactly, with ties counted as half. Two classes only.</summary>
    public double? Auc { get; init; }

    /// <summary>The lower end of its 95% interval, by DeLong's method. Each class needs two observations.</summary>
    public double? AucLow { get; init; }

    /// <summary>The upper end of that interval.</summary>
    public double? AucHigh { get; init; }

    /// <summary>The Kolmogorov-Smirnov distance between the scores of the two classes.</summary>
    public double? Ks { get; init; }

    /// <summary>The mean of −log P(observed class); null if some observed class had no probability.</summary>
    public double? LogLoss { get; init; }

    /// <summary>
    /// The mean squared error of the event's probability; with more than two classes, summed over them.
    /// </summary>
    public double? Brier { get; init; }

    /// <summary>Events in the data.</summary>
    public double? ObservedEvents { get; init; }

    /// <summary>The sum of their probabilities.</summary>
    public double? ExpectedEvents { get; init; }

    /// <summary>The threshold of <see cref="Confusion"/>.</summary>
    public double? Threshold { get; init; }

    /// <summary>The four counts for two classes.</summary>
    public Confusion? Confusion { get; init; }

    /// <summary>The share of predicted events that happened.</summary>
    public double? Precision { get; init; }

    /// <summary>The share of events that were predicted.</summary>
    public double? Recall { get; init; }

    /// <summary>The share that was classified rightly.</summary>
    public double Accuracy { get; init; }

    /// <summary>The model's classes.</summary>
    public IReadOnlyList<string> Classes { get; init; } = [];

    /// <summary>For each observed class, how many were put in each class.</summary>
    public IReadOnlyList<IReadOnlyList<double>> ConfusionMatrix { get; init; } = [];

    /// <summary>Calibration and lift, from the highest scores down. Two classes only.</summary>
    public IReadOnlyList<Decile> Deciles { get; init; } = [];

    /// <summary>The population stability index; needs <see cref="ScoreOptions.Baseline"/>.</summary>
    public double? Psi { get; init; }

    /// <summary>The bins that it adds up, from the highest probabilities down.</summary>
    public IReadOnlyList<StabilityBin> PsiBins { get; init; } = [];

    /// <summary>What the user should know before relying on the figures.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    internal Curves? Curves { get; init; }

    /// <summary>The result as JSON.</summary>
    public string ToJson() => Json.Text(this, EvaluationJson.Default.Evaluation);

    /// <summary>A summary for people.</summary>
    public override string ToString() => EvaluationText.Of(this);
}

/// <summary>Observed against predicted classes, where a positive is a predicted event.</summary>
public sealed record Confusion
{
    /// <summary>Events that were predicted.</summary>
    public double TruePositives { get; init; }

    /// <summary>Non-events that were predicted to be events.</summary>
    public double FalsePositives { get; init; }

    /// <summary>Non-events that were predicted.</summary>
    public double TrueNegatives { get; init; }

    /// <summary>Events that were missed.</summary>
    public double FalseNegatives { get; init; }
}

/// <summary>A tenth of the observations, by score. Tied scores are shared between tenths in proportion.</summary>
public sealed record Decile
{
    /// <summary>Its size.</summary>
    public double Observations { get; init; }

    /// <summary>Its events.</summary>
    public double ObservedEvents { get; init; }

    /// <summary>The sum of its probabilities.</summary>
    public double ExpectedEvents { get; init; }

    /// <summary>Its rate of events over the overall rate.</summary>
    public double? Lift { get; init; }

    /// <summary>The share of all events that it and the higher tenths hold.</summary>
    public double? CumulativeRecall { get; init; }
}

/// <summary>A tenth of the baseline, by probability, or more where scores are tied.</summary>
public sealed record StabilityBin
{
    /// <summary>It holds the probabilities above this, up to the bin before's; null for the lowest bin.</summary>
    public double? Above { get; init; }

    /// <summary>Its share of the baseline's observations.</summary>
    public double BaselineShare { get; init; }

    /// <summary>Its share of the data's.</summary>
    public double Share { get; init; }

    /// <summary>
    /// (share − baseline share) · ln(share / baseline share). An empty bin counts half an observation.
    /// </summary>
    public double Psi { get; init; }
}
