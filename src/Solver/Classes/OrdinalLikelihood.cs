using System.Runtime.CompilerServices;

namespace VectorEngine.Solver;

/// <summary>
/// Proportional odds. A class between cuts at b and a has probability σ(a) − σ(b) = σ(a)·σ(−b)·(1 − e^(b − a)), so a row
/// is two logistic terms and one that depends only on the cuts. The parameters are β, whose intercept stands for the
/// first cut, and then each later cut's distance from the first.
/// </summary>
internal sealed class OrdinalLikelihood(Design design, int classes, Execution execution, int stride = 1) : IObjective, IRowScores
{
    // A summary is these totals; then for each class its count, and its cut's b and A; then for each cut a vector over
    // the slots, the first being β's b; then A.
    private const int LogLikelihood = 0, Information = 1, ResidualMass = 2, Head = 3;

    private readonly Layout layout = design.Layout;

    public double CurvatureCost => 1 + (classes / 4.0) + (layout.GramCost / layout.GradientCost);

    public Point Evaluate(double[] beta, bool withCurvature)
    {
        int p = layout.Columns;
        double[] slots = layout.ToSlots(beta.AsSpan(0, p)), cuts = [0, .. beta[p..], 0];
        using Sums sums = design.Fold(
            execution,
            () => new Sums(GramStart + (withCurvature ? layout.GramLength : 0), layout.SlotCount),
            (block, summary) => Add(block, slots, cuts, summary, withCurvature),
            withCurvature ? 1 : 0,
            new RowSample(stride));

        // The first cut is fixed; it gets a place at the end here, which spares the loop a special case.
        int Place(int cut) => cut == 0 ? beta.Length : p + cut - 1;
        double value = sums.Totals[LogLikelihood];
        double[] gradient = [.. Vectors.Times(layout.ToColumns(OverSlots(sums, 0)), -1), .. OverClasses(sums, 1)[1..^1], 0];
        var hessian = new Matrix(withCurvature ? beta.Length : 0);
        for (int k = 1; k < classes - 1; k++)
        {
            double gap = cuts[k] - cuts[k - 1], count = OverClasses(sums, 0)[k], share = OneLessExp(gap), slope = (1 - share) / share;
            value += count * Math.Log(share);
            gradient[Place(k)] += count * slope;
            gradient[Place(k - 1)] -= count * slope;
            if (withCurvature)
            {
                Kernel.VsMul(layout.ToColumns(OverSlots(sums, k)), -1, hessian.Column(Place(k)).Span[..p]);
                hessian[Place(k), Place(k)] += OverClasses(sums, 2)[k] + (count * slope / share);
                if (k > 1)
                {
                    hessian[Place(k - 1), Place(k - 1)] += count * slope / share;
                    hessian[Place(k - 1), Place(k)] = -count * slope / share;
                }
            }
        }

        if (!withCurvature)
        {
            return new Point(beta, value, gradient[..^1], null);
        }

        layout.CopyTo(sums.Totals[GramStart..], hessian, 0, 0);
        double[] extents = [.. layout.ToColumns(sums.Maxima), .. Vectors.Filled(classes - 2, 1)];
        return new Point(beta, value, gradient[..^1], new Curvature(hessian, extents, sums.Totals[Information], sums.Totals[ResidualMass]));
    }

    public ReadOnlySpan<Memory<double>> Scores(Block x, double[] beta)
    {
        double[] cuts = [0, .. beta[layout.Columns..]];
        ReadOnlySpan<double> t = x.LinearPredictor(layout.ToSlots(beta.AsSpan(0, layout.Columns)));
        ReadOnlySpan<double> y = x.Events.Span, trials = x.TrialsOrOnes;
        ReadOnlySpan<Memory<double>> scores = x.Vectors(classes - 1);
        for (int i = 0; i < t.Length; i++)
        {
            // The slopes in the cut above the row's class, and in the one beneath.
            int own = classes == 2 ? Math.Sign(y[i]) : (int)y[i];
            double gap = own > 0 && own < cuts.Length ? (1 / OneLessExp(cuts[own] - cuts[own - 1])) - 1 : 0;
            double above = own < cuts.Length ? trials[i] * (gap + (1 / (1 + Math.Exp(cuts[own] - t[i])))) : 0;
            double beneath = own > 0 ? -trials[i] * (gap + (1 / (1 + Math.Exp(t[i] - cuts[own - 1])))) : 0;
            scores[0].Span[i] = -above - beneath;
            for (int k = 1; k < cuts.Length; k++)
            {
                scores[k].Span[i] = k == own ? above : k == own - 1 ? beneath : 0;
            }
        }

        return scores;
    }

    /// <summary>1 − e^−x, without cancellation for small x.</summary>
    public static double OneLessExp(double x) => x > 1 ? 1 - Math.Exp(-x) : 2 * Math.Exp(-x / 2) * Math.Sinh(x / 2);

    private int GramStart => Head + (3 * classes) + ((classes - 1) * layout.SlotCount);

    private Span<double> OverClasses(Sums sums, int index) => sums.Totals.Slice(Head + (index * classes), classes);

    private Span<double> OverSlots(Sums sums, int cut) => sums.Totals.Slice(Head + (3 * classes) + (cut * layout.SlotCount), layout.SlotCount);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add(Block x, double[] beta, double[] cuts, Sums sums, bool withCurvature)
    {
        ReadOnlySpan<double> y = x.Events.Span, trials = x.TrialsOrOnes;
        Span<double> t = x.LinearPredictor(beta), r = x.Vector(), w = x.Vector(), side = x.Vector(), n = x.Vector(), sideR = x.Vector(), none = x.Vector();
        Span<int> cut = x.Scratch.Integers(x.Rows).Span;
        ReadOnlySpan<Memory<double>> sideW = x.Vectors(2);
        r.Clear();
        none.Clear();

        // First the cut above each row's class, which it fell below; then the one beneath, which it did not.
        for (int beneath = 0; beneath < 2; beneath++)
        {
            for (int i = 0; i < t.Length; i++)
            {
                int number = (classes == 2 ? (y[i] > 0 ? 1 : 0) : (int)y[i]) - beneath;
                cut[i] = number < 0 ? classes - 1 : number;
                (side[i], n[i]) = (cuts[cut[i]] - t[i], cut[i] == classes - 1 ? 0 : trials[i]);
            }

            sums.Totals[LogLikelihood] += Kernel.LogitTerms(side, beneath == 0 ? n : none, n, sideR, sideW[beneath].Span);
            sums.Totals[ResidualMass] += Kernel.SumAbs(sideR);
            Kernel.VvAdd(r, sideR, r);
            Scatter.Add(cut, beneath == 0 ? trials : none, OverClasses(sums, 0));
            Scatter.Add(cut, sideR, OverClasses(sums, 1));
            if (withCurvature)
            {
                Scatter.Add(cut, sideW[beneath].Span, OverClasses(sums, 2));
            }
        }

        x.SumProd(r, OverSlots(sums, 0));
        if (!withCurvature)
        {
            return;
        }

        for (int k = 1; k < classes - 1; k++)
        {
            Kernel.Indicate(y, k, side);
            Kernel.VvMul(side, sideW[0].Span, w);
            Kernel.Indicate(y, k + 1, side);
            Kernel.VvMul(side, sideW[1].Span, side);
            Kernel.VvAdd(w, side, w);
            x.SumProd(w, OverSlots(sums, k));
        }

        Kernel.VvAdd(sideW[0].Span, sideW[1].Span, w);
        x.SumProd2(w, sums.Totals[GramStart..]);
        sums.Totals[Information] += Kernel.Sum(w);
        Kernel.EitherNonZero(r, w, side);
        x.RaiseExtents(side, sums.Maxima);
    }
}
