using VectorEngine.Kernels;

namespace VectorEngine.Columnar;

/// <summary>
/// The kernels' loops are never precompiled, and compiling them is much of a first fit's extra time. Loading data
/// often leaves a core idle, so once a process holds much of it, a pool thread calls each common loop on a few zeros.
/// </summary>
internal static class KernelRehearsal
{
    private const long LeastBytes = 32 << 20;

    private static long bytes;
    private static int begun;

    /// <summary>Told of memory newly taken for columns.</summary>
    public static void Notice(long moreBytes)
    {
        if (Interlocked.Add(ref bytes, moreBytes) is >= LeastBytes and long all && all - moreBytes < LeastBytes && Environment.ProcessorCount > 1)
        {
            ThreadPool.UnsafeQueueUserWorkItem(
                static _ =>
                {
                    try
                    {
                        RunOnce(manyColumns: true);
                    }
                    catch (Exception)
                    {
                        // It must not end the process. Real work meets the same failure, such as an unknown backend, and reports it.
                    }
                },
                null);
        }
    }

    public static void RunOnce(bool manyColumns)
    {
        if (Interlocked.Exchange(ref begun, 1) == 0)
        {
            Run(manyColumns);
        }
    }

    public static void Run(bool manyColumns)
    {
        const int Columns = 13, Rows = 16;
        var x = new ReadOnlyMemory<double>[Columns];
        double[] t = new double[Rows], r = new double[Rows], b = new double[Columns], a = new double[Columns * Columns];
        for (int j = 0; j < Columns; j++)
        {
            x[j] = new double[Rows];
        }

        // In about the order that a fit needs them, in case it has begun.
        Kernel.SumProd(x, r, b, new double[Columns]);
        Kernel.SumProd2(x, r, a, Columns);
        Kernel.MvMul(x, b, t);
        Kernel.LogitTerms(t, t, [], r, []);
        Kernel.SumProd(x, r, b);
        Kernel.MaxProduct(t, r);
        _ = Kernel.Sum(t) + Kernel.SumAbs(t) + Kernel.SumProd(t, r) + Kernel.CountBeyond(t, 0, r);
        Kernel.VsMul(b, 1, b);
        Kernel.VvMul(b, b, b);
        Kernel.VvAdd(b, b, b);
        Kernel.VvSub(b, b, b);
        if (manyColumns)
        {
            double[] workspace = new double[Kernel.WorkspaceFor(int.MaxValue)];
            Kernel.SumProd2OfPairs(x, r, a, Columns, workspace);
            Kernel.SumProd2(x, r, a, Columns, workspace);
        }
    }
}
