namespace VectorEngine.Solver;

/// <summary>The ways in which an attempt at a fit can fail.</summary>
[Flags]
internal enum Failure
{
    None = 0,

    /// <summary>Some sum was not finite.</summary>
    NotFinite = 1,

    /// <summary>The data was refused.</summary>
    Refused = 2,

    /// <summary>Neither a maximum nor a separation was proved.</summary>
    Undecided = 4,
}

/// <summary>A more careful way to fit, which is tried only after a quicker one has failed.</summary>
/// <param name="Name">Its method.</param>
/// <param name="Treats">The failures that it can cure.</param>
/// <param name="Apply">Turns it on.</param>
internal sealed record Recovery(string Name, Failure Treats, Func<SolverOptions, SolverOptions> Apply)
{
    /// <summary>Every recovery, in the order of trial. Each stays on for those after it.</summary>
    public static IReadOnlyList<Recovery> All { get; } =
    [
        // The quick scan skips plain columns of numbers, to save a read. If one has a hole, the first pass trips on it,
        // and a refusal may be about a row that should have been left out.
        new("full scan", Failure.NotFinite | Failure.Refused, options => options with { TrustsNumbers = false }),
        // A sample can miss a huge value, and so the need to rescale its column. Near separation the outcome can also
        // depend on the path, and a shortcut must never be why a fit fails.
        new("plain Newton", Failure.NotFinite | Failure.Undecided, options => options with { Shortcuts = false }),
        // Where most rows are saturated, as under a wide offset, the curvature is too faint to steer by.
        new("ridge continuation", Failure.Undecided, options => options with { RidgeContinuation = true }),
    ];

    /// <summary>The first attempt that succeeds. Otherwise the last one's result, or its exception.</summary>
    public static T Run<T>(
        SolverOptions options,
        Func<SolverOptions, T> attempt,
        Func<T, IEnumerable<Solution>> solutions
    )
    {
        bool Recover(Failure failure)
        {
            SolverOptions? next = options
                .Recoveries.Where(recovery => (recovery.Treats & failure) != 0)
                .Select(recovery => recovery.Apply(options))
                .FirstOrDefault(changed => changed != options);
            options = next ?? options;
            return next is not null;
        }

        while (true)
        {
            try
            {
                T result = attempt(options);
                if (
                    solutions(result).All(solution => solution.Verdict != Verdict.Undecided)
                    || !Recover(Failure.Undecided)
                )
                {
                    return result;
                }
            }
            catch (NonFiniteDesignException) when (Recover(Failure.NotFinite)) { }
            catch (InputException) when (Recover(Failure.Refused)) { }
        }
    }
}
