namespace VectorEngine.Solver;

/// <summary>What a fit is asked for.</summary>
internal sealed record SolverOptions(Execution Execution)
{
    /// <summary>Whether standard errors and a proof of overlap are wanted, which take one exact Hessian.</summary>
    public bool Inference { get; init; } = true;

    /// <summary>Whether standard errors come from the sandwich.</summary>
    public bool Robust { get; init; }

    /// <summary>Whether samples and gradient-only passes may be used. False is plain Newton on all rows.</summary>
    public bool Shortcuts { get; init; } = true;

    /// <summary>Told the log-likelihood after each pass over all rows.</summary>
    public Action<double>? Progress { get; init; }

    /// <summary>The last step is taken too, and leaves the estimates far inside the tolerance; only standard errors need all of it.</summary>
    public Schedule Schedule => new() { Shortcuts = Shortcuts, EndExact = Inference, Slack = Inference ? 1 : 10, Progress = Progress };
}
