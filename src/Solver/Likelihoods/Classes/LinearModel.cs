namespace VectorEngine.Solver.Likelihoods.Classes;

/// <summary>
/// Probabilities that are linear in x: pₖ = x·βₖ, and the first class takes the remainder. NaN unless all are positive.
/// </summary>
internal sealed class LinearModel(int classes) : EquationModel(classes)
{
    protected override int Grams => Classes;

    /// <summary>
    /// A count added to every class for each trial. It acts as a barrier that keeps the maximum off the boundary.
    /// </summary>
    public double Barrier { get; init; }

    /// <summary>
    /// Whether the curvature is Fisher's expected information, as R's glm uses, rather than the observed.
    /// </summary>
    public bool Expected { get; init; }

    /// <summary>Fills in the first class's probability.</summary>
    public static void Remainder(ReadOnlySpan<Memory<double>> p)
    {
        p[0].Span.Fill(1);
        for (int k = 1; k < p.Length; k++)
        {
            Kernel.VvSub(p[0].Span, p[k].Span, p[0].Span);
        }
    }

    protected override void Add(Block x, ReadOnlySpan<Memory<double>> t, Sums sums, bool withCurvature)
    {
        ReadOnlySpan<double> trials = x.TrialsOrOnes;
        Span<double> ratio = x.Vector(),
            firstRatio = x.Vector(),
            w = x.Vector();
        Remainder(t);
        for (int k = 0; k < Classes; k++)
        {
            Span<double> p = t[k].Span;
            Kernel.OneUnlessWeighted(p, trials, p);
            x.Count(k, Classes, ratio);
            Kernel.AddScaled(trials, Barrier, ratio);
            Kernel.Log(p, w);
            sums.Totals[LogLikelihood] += Kernel.SumProd(ratio, w);
            Kernel.VvDiv(ratio, p, ratio);
            if (withCurvature)
            {
                Kernel.VvDiv(Expected ? trials : ratio, p, w);
                x.SumProd2(w, Gram(x.Layout, sums, k));
                sums.Totals[Information] += Kernel.Sum(w);
            }

            if (k == 0)
            {
                ratio.CopyTo(firstRatio);
                continue;
            }

            Kernel.VvSub(ratio, firstRatio, ratio);
            x.SumProd(ratio, Gradient(x.Layout, sums, k));
        }

        Kernel.EitherNonZero(trials, trials, w);
        x.RaiseExtents(w, sums.Maxima);
    }

    protected override ReadOnlySpan<Memory<double>> Scores(Block x, ReadOnlySpan<Memory<double>> t)
    {
        Span<double> counts = x.Vector();
        Remainder(t);
        for (int k = 0; k < Classes; k++)
        {
            Kernel.OneUnlessWeighted(t[k].Span, x.TrialsOrOnes, t[k].Span);
            x.Count(k, Classes, counts);
            Kernel.VvDiv(counts, t[k].Span, t[k].Span);
            if (k > 0)
            {
                Kernel.VvSub(t[k].Span, t[0].Span, t[k].Span);
            }
        }

        return t[1..];
    }

    /// <summary>The first class depends on every equation, so its matrix is in every block.</summary>
    protected override IGram Hessian(Layout layout, Sums sums)
    {
        for (int k = 1; k < Classes; k++)
        {
            Kernel.VvAdd(Gram(layout, sums, k), Gram(layout, sums, 0), Gram(layout, sums, k));
        }

        return Assemble(layout, sums, (k, l) => k == l ? k : 0);
    }
}
