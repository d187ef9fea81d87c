namespace VectorEngine.Solver.Likelihoods.Classes;

/// <summary>Generalised logits against the first class: pₖ = e^tₖ / Σ e^t, with t₀ = 0.</summary>
internal sealed class MultinomialModel(int classes) : EquationModel(classes)
{
    protected override int Grams => Classes * (Classes - 1) / 2;

    /// <summary>
    /// Fills p from t, and leaves log p in t. Taking out the largest t first keeps every exponential in range.
    /// </summary>
    public static void Softmax(Block x, ReadOnlySpan<Memory<double>> t, ReadOnlySpan<Memory<double>> p)
    {
        Span<double> largest = x.Vector(),
            sum = x.Vector(),
            logSum = x.Vector();
        t[0].Span.Clear();
        largest.Clear();
        sum.Clear();
        for (int k = 1; k < t.Length; k++)
        {
            Kernel.VvMax(largest, t[k].Span, largest);
        }

        for (int k = 0; k < t.Length; k++)
        {
            Kernel.ExpOfGap(t[k].Span, largest, p[k].Span);
            Kernel.VvAdd(sum, p[k].Span, sum);
        }

        Kernel.Log(sum, logSum);
        for (int k = 0; k < t.Length; k++)
        {
            Kernel.VvDiv(p[k].Span, sum, p[k].Span);
            Kernel.VvSub(t[k].Span, largest, t[k].Span);
            Kernel.VvSub(t[k].Span, logSum, t[k].Span);
        }
    }

    /// <summary>Each class at its overall rate.</summary>
    public override double[] Start(Layout layout, double[] classTotals)
    {
        double[] beta = base.Start(layout, classTotals);
        for (int k = 1; k < Classes && layout.HasIntercept; k++)
        {
            beta[(k - 1) * layout.Columns] = Math.Log(classTotals[k] / classTotals[0]);
        }

        return beta;
    }

    public override AbsentClasses? CountLevels(Design design, Execution execution) =>
        AbsentClasses.Find(design, Classes, execution);

    protected override void Add(Block x, ReadOnlySpan<Memory<double>> t, Sums sums, bool withCurvature)
    {
        ReadOnlySpan<Memory<double>> p = x.Vectors(Classes);
        Span<double> r = x.Vector(),
            expected = x.Vector(),
            w = x.Vector(),
            live = x.Vector();
        Softmax(x, t, p);
        live.Clear();
        for (int k = 0; k < Classes; k++)
        {
            x.Count(k, Classes, r);
            sums.Totals[LogLikelihood] += Kernel.SumProd(r, t[k].Span);
            Kernel.VvMul(x.TrialsOrOnes, p[k].Span, expected);
            Kernel.VvSub(r, expected, r);
            if (k > 0)
            {
                x.SumProd(r, Gradient(x.Layout, sums, k));
            }

            // A[k][l] = XᵀWX with w = n·pₖ·(δₖₗ − pₗ).
            for (int l = k; withCurvature && k > 0 && l < Classes; l++)
            {
                Kernel.VsAdd(p[l].Span, l == k ? -1 : 0, w);
                Kernel.VvMul(w, expected, w);
                Kernel.VsMul(w, -1, w);
                x.SumProd2(w, Gram(x.Layout, sums, Pair(k, l)));
                sums.Totals[Information] += l == k ? Kernel.Sum(w) : 0;
            }

            if (withCurvature)
            {
                // Here 1 − p is found by subtraction, so each row's residual carries the rounding of its whole count.
                sums.Totals[ResidualMass] += Kernel.Sum(expected);
                Kernel.EitherNonZero(r, live, live);
            }
        }

        if (withCurvature)
        {
            x.RaiseExtents(live, sums.Maxima);
        }
    }

    protected override ReadOnlySpan<Memory<double>> Scores(Block x, ReadOnlySpan<Memory<double>> t)
    {
        ReadOnlySpan<Memory<double>> p = x.Vectors(Classes);
        Softmax(x, t, p);
        for (int k = 1; k < Classes; k++)
        {
            x.Count(k, Classes, t[k].Span);
            Kernel.VvMul(x.TrialsOrOnes, p[k].Span, p[k].Span);
            Kernel.VvSub(t[k].Span, p[k].Span, t[k].Span);
        }

        return t[1..];
    }

    protected override IGram Hessian(Layout layout, Sums sums) => Assemble(layout, sums, Pair);

    private static int Pair(int k, int l) => (l * (l - 1) / 2) + k - 1;
}
