namespace VectorEngine.Solver.Fitting;

/// <summary>A more careful way to fit, which is tried only after a quicker one has failed.</summary>
/// <param name="Treats">The verdicts that it can cure.</param>
/// <param name="Apply">Turns it on.</param>
internal sealed record Recovery(string Name, Verdict[] Treats, Func<SolverOptions, SolverOptions> Apply)
{
    /// <summary>Every recovery, in the order of trial. Each stays on for those after it.</summary>
    public static IReadOnlyList<Recovery> All { get; } =
    [
        // The quick scan skips plain columns of numbers, to save a read. If one has a hole, the first pass trips on it.
        new("full scan", [Verdict.NotFinite], options => options with { TrustsNumbers = false }),
        // A sample can miss a huge value, and so the need to rescale its column. Near separation the outcome can also
        // depend on the path, and a shortcut must never be why a fit fails.
        new("plain Newton", [Verdict.NotFinite, Verdict.Undecided], options => options with { Shortcuts = false }),
        // Where most rows are saturated, as under a wide offset, the curvature is too faint to steer by.
        new("ridge continuation", [Verdict.Undecided], options => options with { RidgeContinuation = true }),
    ];

    /// <summary>The first attempt that succeeds, or else the last.</summary>
    public static T Settle<T>(SolverOptions options, Func<SolverOptions, T> attempt, Func<T, Verdict> verdictOf)
    {
        T result = attempt(options);
        Verdict verdict = verdictOf(result);
        SolverOptions? next = options
            .Recoveries.Where(recovery => recovery.Treats.Contains(verdict))
            .Select(recovery => recovery.Apply(options))
            .FirstOrDefault(changed => changed != options);
        return next is null ? result : Settle(next, attempt, verdictOf);
    }
}
