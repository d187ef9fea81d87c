namespace VectorEngine.Columnar;

/// <summary>How expressions and reductions may be worked out. No option changes a bit of a result.</summary>
public sealed class ComputeOptions
{
    /// <summary>The most threads to use; null for one for each processor.</summary>
    public int? Threads { get; init; }

    /// <summary>Told the share of the rows that is done, where their number is known.</summary>
    public IProgress<WorkProgress>? Progress { get; init; }

    internal Action<double>? Reporter =>
        Progress is { } progress ? share => progress.Report(new WorkProgress("Computing", share)) : null;
}
