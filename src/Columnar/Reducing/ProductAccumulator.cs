namespace VectorEngine.Columnar.Reducing;

/// <summary>Many sums of products with one common factor w, over rows that are not grouped, as Xᵀw or XᵀWX.</summary>
/// <param name="columns">The operands that are X.</param>
/// <param name="common">The operand that is w.</param>
/// <param name="wanted">Each reduction's columns of X, with J ≤ K. For Xᵀw, every K is −1.</param>
internal sealed class ProductAccumulator(int[] columns, int common, (int J, int K)[] wanted) : Accumulator
{
    private readonly bool isGram = wanted[0].K >= 0;
    private readonly ReadOnlyMemory<double>[] x = new ReadOnlyMemory<double>[columns.Length];
    private readonly double[] sums = new double[LengthFor(columns, wanted)],
        block = new double[LengthFor(columns, wanted)];

    public override void Add(in KeptRows rows)
    {
        for (int j = 0; j < x.Length; j++)
        {
            x[j] = rows.Operands[columns[j]];
        }

        if (!TrySum(rows.Operands[common].Span, rows.Scratch))
        {
            SumKnown(rows);
        }

        Kernel.VvAdd(sums, block, sums);
    }

    public override void Merge(Accumulator later, ReadOnlySpan<int> places, int groupCount) =>
        Kernel.VvAdd(sums, ((ProductAccumulator)later).sums, sums);

    public override void Clear() => Array.Clear(sums);

    public override double[][] Finish(int groupCount, CancellationToken cancellation) =>
        Array.ConvertAll(wanted, entry => new[] { sums[PlaceOf(entry)] });

    private static int LengthFor(int[] columns, (int J, int K)[] wanted) =>
        checked(columns.Length * (wanted[0].K >= 0 ? columns.Length : 1));

    private static ReadOnlyMemory<double> WithZeros(ReadOnlyMemory<double> values, Scratch scratch)
    {
        Memory<double> filled = scratch.Doubles(values.Length);
        FormulaKernel.Apply<FirstKnown>(values.Span, [0], values.Span, filled.Span);
        return filled;
    }

    private int PlaceOf((int J, int K) entry) => entry.J + (Math.Max(0, entry.K) * columns.Length);

    private bool TrySum(ReadOnlySpan<double> w, Scratch scratch)
    {
        Array.Clear(block);
        if (isGram)
        {
            Kernel.SumProd2(x, w, block, x.Length, scratch.Workspace(Kernel.WorkspaceFor(x.Length)));
        }
        else
        {
            Kernel.SumProd(x, w, block, []);
        }

        return !double.IsNaN(Kernel.Sum(block));
    }

    /// <summary>
    /// Leaves out missing products. A zero in place of each missing factor does that, unless it meets ∞.
    /// </summary>
    private void SumKnown(in KeptRows rows)
    {
        for (int j = 0; j < x.Length; j++)
        {
            x[j] = WithZeros(x[j], rows.Scratch);
        }

        ReadOnlySpan<double> w = WithZeros(rows.Operands[common], rows.Scratch).Span;
        if (TrySum(w, rows.Scratch))
        {
            return;
        }

        foreach ((int j, int k) in wanted.Where(entry => double.IsNaN(block[PlaceOf(entry)])))
        {
            RunningTotal total = default;
            for (int i = 0; i < w.Length; i++)
            {
                total.Add(x[j].Span[i] * w[i] * (isGram ? x[k].Span[i] : 1));
            }

            block[PlaceOf((j, k))] = total.Read(Statistic.Sum);
        }
    }
}
