namespace VectorEngine.Regression;

/// <summary>
/// A process's first fit waits for the compiler at each new step, with the other threads idle. One of them goes through the
/// later steps on toy data meanwhile, so that those are compiled by the time they are reached.
/// </summary>
internal static class Rehearsal
{
    private static int begun;

    /// <summary>Does the work, beside the rehearsal if there has been none.</summary>
    public static T Beside<T>(int threads, int columns, Func<T> work)
    {
        if (threads == 1 || Interlocked.Exchange(ref begun, 1) == 1)
        {
            return work();
        }

        T? result = default;
        Workers.Run(2, worker =>
        {
            if (worker == 0)
            {
                result = work();
            }
            else
            {
                KernelRehearsal.RunOnce(manyColumns: Kernel.WorkspaceFor(columns) > 0);
                RunFit(diagnostics: false);
            }
        });
        return result!;
    }

    public static void RunFit(bool diagnostics)
    {
        begun = 1;
        using var table = new Table(("y", Column.From([0.0, 1, 0, 1, 1, 0, 1, 0])), ("x", Column.From([1.0, 2, 3, 4, 5, 6, 7, 2])));
        LogisticRegression.Fit(table, "y ~ .", new FitOptions { Diagnostics = diagnostics, Threads = 1 });
    }
}
