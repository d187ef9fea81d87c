namespace VectorEngine.Regression;

/// <summary>What scoring does with a level that the model was not fitted on.</summary>
public enum UnseenLevels
{
    /// <summary>Leaves the row unscored, and counts it.</summary>
    Missing,

    /// <summary>Throws an <see cref="InputException"/> that names the level and the row.</summary>
    Error,

    /// <summary>Scores the row as the factor's first level, or with a weight of evidence of 0, and counts it.</summary>
    Reference,
}

/// <summary>How to score and evaluate.</summary>
[Travels]
public sealed record ScoreOptions
{
    /// <summary>With two classes, a row is an event when its probability is at least this; 0.5 by default.</summary>
    public double Threshold { get; init; } = 0.5;

    /// <summary>What to do with unseen levels.</summary>
    public UnseenLevels Unseen { get; init; }

    /// <summary>When scoring a source: columns to carry into the scores as they are, such as ids.</summary>
    public IReadOnlyList<string> Keep { get; init; } = [];

    /// <summary>When scoring a source: whether to add the linear predictor.</summary>
    public bool LinearPredictor { get; init; }

    /// <summary>
    /// When scoring a source: the level, such as 0.95, of a confidence interval to add for each probability.
    /// </summary>
    public double? Interval { get; init; }

    /// <summary>When scores are written as CSV: whether to leave out the apostrophe that guards spreadsheets.</summary>
    public bool RawText { get; init; }

    /// <summary>
    /// When evaluating: earlier data, to measure how far the scores have shifted. It needs no response.
    /// </summary>
    [field: NonSerialized]
    public DataSource? Baseline { get; init; }

    /// <summary>
    /// When evaluating: a condition, as in <see cref="FitOptions.Where"/>. It does not apply to the baseline.
    /// </summary>
    public string? Where { get; init; }

    /// <summary>The most threads to use; one for each processor by default.</summary>
    public int? Threads { get; init; }

    /// <summary>When evaluating: whether to keep what a report draws.</summary>
    internal bool ForReport { get; init; }

    internal ScoreOptions Checked(int classes) =>
        Threshold is not (>= 0 and <= 1)
            ? throw new InputException($"The threshold must be from 0 to 1, not {Show.Number(Threshold)}.")
        : Threshold != 0.5 && classes > 2
            ? throw new InputException(
                "A threshold (ScoreOptions.Threshold) is for two classes. With more, the most probable class wins."
            )
        : Enum.IsDefined(Unseen) ? this
        : throw new InputException("An option has a value that its enum does not define.");
}
