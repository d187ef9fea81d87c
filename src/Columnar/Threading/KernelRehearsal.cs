using VectorEngine.Kernels;

namespace VectorEngine.Columnar;

/// <summary>Calls each common loop of the kernels on a few zeros, so that it is compiled.</summary>
internal static class KernelRehearsal
{
    private static int begun;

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
