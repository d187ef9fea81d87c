namespace VectorEngine.Solver.Designs.Views;

/// <summary>
/// Drops some columns, and replaces others by what is left of them after the others. XᵀX squares away half the digits
/// of a nearly dependent column; its residual, computed row by row, keeps them, as a QR factorisation would.
/// </summary>
internal sealed class RebasedDesign : DerivedDesign
{
    private readonly int[] kept;
    private readonly (int Column, double[] OnOthers)[] replaced;
    private readonly double[][] residualSlots;

    /// <param name="kept">The columns that stay, in order.</param>
    /// <param name="replaced">Some of those, each with coefficients on other columns that stay as they are.</param>
    public RebasedDesign(Design inner, int[] kept, (int Column, double[] OnOthers)[] replaced)
        : base(inner, LayoutFor(inner.Layout, kept, replaced))
    {
        (this.kept, this.replaced) = (kept, replaced);
        residualSlots = Array.ConvertAll(replaced, r =>
        {
            double[] slots = inner.Layout.ToSlots(Vectors.Times(r.OnOthers, -1));
            slots[inner.Layout.Slots[r.Column]] = 1;
            return slots;
        });
    }

    public override double[] FromInner(double[] beta)
    {
        double[] result = (double[])beta.Clone();
        Array.ForEach(replaced, r => Kernel.AddScaled(r.OnOthers, beta[r.Column], result.AsSpan(0, r.OnOthers.Length)));
        return Keep(result);
    }

    public override double[] GradientFromInner(double[] gradient)
    {
        double[] result = (double[])gradient.Clone();
        Array.ForEach(replaced, r =>
            result[r.Column] -= Kernel.SumProd(r.OnOthers, gradient.AsSpan(0, r.OnOthers.Length))
        );
        return Keep(result);
    }

    public override T[] Keep<T>(T[] values) => Array.ConvertAll(kept, j => values[j]);

    public override Design WithoutMixing() =>
        Inner.WithoutMixing() is var plain && plain == Inner && replaced.Length == 0
            ? this
            : new RebasedDesign(plain, kept, []);

    public override double[][] InnerCoefficients(double[][] rows, int length) =>
        Combine(rows, length, (all, j, k, coefficient) => Kernel.AddScaled(all[j], -coefficient, all[k]));

    public override double[][] InnerColumns(double[][] columns, int length) =>
        Combine(columns, length, (all, j, k, coefficient) => Kernel.AddScaled(all[k], coefficient, all[j]));

    protected override void Change(Block block)
    {
        for (int r = 0; r < residualSlots.Length; r++)
        {
            Memory<double> residual = block.Scratch.Doubles(block.Rows);
            block.MvMul(residualSlots[r], residual.Span);
            block.Dense[Inner.Layout.Dense + r] = residual;
        }
    }

    private static Layout LayoutFor(Layout inner, int[] kept, (int Column, double[] OnOthers)[] replaced)
    {
        int[] slots = (int[])inner.Slots.Clone();
        for (int r = 0; r < replaced.Length; r++)
        {
            slots[replaced[r].Column] = inner.SlotCount + r;
        }

        return inner.With(
            inner.Dense + replaced.Length,
            Array.ConvertAll(kept, j => slots[j]),
            inner.HasIntercept && kept is [0, ..]
        );
    }

    private double[][] Combine(double[][] vectors, int length, Action<double[][], int, int, double> combine)
    {
        double[][] all = new double[Inner.Columns][];
        for (int j = 0, next = 0; j < all.Length; j++)
        {
            all[j] = next < kept.Length && kept[next] == j ? vectors[next++] : new double[length];
        }

        foreach ((int column, double[] onOthers) in replaced)
        {
            for (int k = 0; k < onOthers.Length; k++)
            {
                if (onOthers[k] != 0)
                {
                    combine(all, column, k, onOthers[k]);
                }
            }
        }

        return all;
    }
}
