namespace VectorEngine.Regression;

/// <summary>A fit whose rows are still held, so that questions about them need no second reading.</summary>
internal sealed class FitWithRows(LogisticFit fit, Fitted fitted, HeldRows rows, InputFiles files) : IDisposable
{
    public LogisticFit Fit => fit;

    /// <summary>Where each separated row came from.</summary>
    public IEnumerable<(string? File, long Row, long Line)> SeparatedRows =>
        (fit.Separation?.Separated?.Ascending() ?? []).Select(rows.Origins.At);

    /// <summary>The model on its own rows, with what a report draws.</summary>
    public Evaluation Evaluate(IProgress<WorkProgress>? progress) =>
        fit.Model.Evaluate(
            rows,
            new() { Threads = fit.Threads, ForReport = true },
            progress,
            fitted.Execution.Cancellation
        );

    /// <summary>Disposing this lets go of the rows too.</summary>
    public InfluenceSource Influence() => new(fit, fitted, rows, files);

    public void Dispose() => rows.Dispose();
}
