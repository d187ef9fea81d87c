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
                RunKernels(workspace: new double[Kernel.WorkspaceFor(columns)]);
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

    private static void RunKernels(double[] workspace)
    {
        const int Columns = 13, Rows = 16;
        var x = new ReadOnlyMemory<double>[Columns];
        double[] t = new double[Rows], r = new double[Rows], b = new double[Columns], a = new double[Columns * Columns];
        for (int j = 0; j < Columns; j++)
        {
            x[j] = new double[Rows];
        }

        Kernel.SumProd(x, r, b, new double[Columns]);
        Kernel.SumProd2(x, r, a, Columns, workspace);
        Kernel.SumProd2(x, r, a, Columns);
        _ = Cholesky.Factor(new double[,] { { 1 } }).Solve([1]);
        Kernel.MvMul(x, b, t);
        Kernel.LogitTerms(t, t, [], r, []);
        Kernel.SumProd(x, r, b);
        Kernel.MaxProduct(t, r);
        if (workspace.Length > 0)
        {
            Kernel.SumProd2OfPairs(x, r, a, Columns, workspace);
        }
    }
}
