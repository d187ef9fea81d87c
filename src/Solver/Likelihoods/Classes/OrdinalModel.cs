namespace VectorEngine.Solver.Likelihoods.Classes;

/// <summary>
/// Proportional odds. A class between cuts at b and a has probability σ(a) − σ(b) = σ(a)·σ(−b)·(1 − e^(b − a)), so a
/// row is two logistic terms and one that depends only on the cuts. The parameters are β, whose intercept stands for
/// the first cut, and then each later cut's distance from the first.
/// </summary>
internal sealed class OrdinalModel(int classes) : ClassModel(classes)
{
    // A reply holds for each class its count, and its cut's b and A; then for each cut a vector over the slots, the
    // first being β's b; then A.
    protected override double CurvatureCost(Layout layout) =>
        1 + (Classes / 4.0) + (layout.GramCost / layout.GradientCost);

    protected override int Grams => 1;

    public override int Extras => Classes - 2;

    /// <summary>A result has every cut, and 0 for the intercept.</summary>
    public override int ReportedExtras => Classes - 1;

    public override double[][] Report(double[][] parameters)
    {
        double[] intercept = parameters[0];
        IEnumerable<double[]> cuts = parameters[^Extras..].Prepend(new double[intercept.Length]);
        return
        [
            new double[intercept.Length],
            .. parameters[1..^Extras],
            .. cuts.Select(cut => Vectors.Plus(cut, -1, intercept)),
        ];
    }

    public override double[] Unreport(double[] weights) =>
        [-Kernel.Sum(weights.AsSpan(^ReportedExtras)), .. weights[1..^ReportedExtras], .. weights[^Extras..]];

    public override int ReportedAs(int parameter, int columns) =>
        parameter == 0 ? columns
        : parameter < columns ? parameter
        : parameter + 1;

    /// <summary>Each cut at the log-odds of the classes below it.</summary>
    public override double[] Start(Layout layout, double[] classTotals)
    {
        double Cut(int k) => Math.Log(classTotals[..k].Sum() / classTotals[k..].Sum());
        return
        [
            -Cut(1),
            .. new double[layout.Columns - 1],
            .. Enumerable.Range(2, Extras).Select(k => Cut(k) - Cut(1)),
        ];
    }

    /// <summary>The cut above a class, and the one beneath it.</summary>
    public override Rivalry[] RivalriesOf(int own) =>
        [
            new(-1, 0, Math.Min(own, Classes - 2), 1, Exists: own < Classes - 1),
            new(0, -1, Math.Max(own - 1, 0), -1, Exists: own > 0),
        ];

    public override AbsentClasses? CountLevels(Design design, Execution execution) =>
        OneClassLevels.Find(design, Classes, execution) is { } levels
            ? new(levels.Mask, [levels.Pushes], levels.ByGroup)
            : null;

    public override double[][] Spread(Layout layout, double[] beta) =>
        [layout.ToSlots(beta.AsSpan(0, layout.Columns)), [0, .. beta[layout.Columns..], 0]];

    protected override Sums Empty(Layout layout, bool withCurvature) =>
        new(GramStart(layout) + (withCurvature ? layout.GramLength : 0), layout.SlotCount);

    protected override void Add(Block x, double[][] beta, Sums sums, bool withCurvature) =>
        Add(x, beta[0], beta[1], sums, withCurvature);

    protected override Point Read(Layout layout, double[] beta, Sums sums, bool withCurvature)
    {
        int p = layout.Columns;
        double[] cuts = [0, .. beta[p..], 0];

        // The first cut is fixed; it gets a place at the end here, which spares the loop a special case.
        int Place(int cut) => cut == 0 ? beta.Length : p + cut - 1;
        double value = sums.Totals[LogLikelihood];
        double[] gradient =
        [
            .. Vectors.Times(layout.ToColumns(OverSlots(layout, sums, 0)), -1),
            .. OverClasses(sums, 1)[1..^1],
            0,
        ];
        double[][] border =
        [
            .. Enumerable.Range(p + 1, withCurvature ? Classes - 2 : 0).Select(length => new double[length]),
        ];
        for (int k = 1; k < Classes - 1; k++)
        {
            double gap = cuts[k] - cuts[k - 1],
                count = OverClasses(sums, 0)[k],
                share = OneLessExp(gap),
                slope = (1 - share) / share;
            value += count * Math.Log(share);
            gradient[Place(k)] += count * slope;
            gradient[Place(k - 1)] -= count * slope;
            if (withCurvature)
            {
                Kernel.VsMul(layout.ToColumns(OverSlots(layout, sums, k)), -1, border[k - 1].AsSpan(0, p));
                border[k - 1][Place(k)] += OverClasses(sums, 2)[k] + (count * slope / share);
                if (k > 1)
                {
                    border[k - 2][Place(k - 1)] += count * slope / share;
                    border[k - 1][Place(k - 1)] = -count * slope / share;
                }
            }
        }

        if (!withCurvature)
        {
            return new Point(beta, value, gradient[..^1], null);
        }

        IGram hessian = layout.Form.ReadBlocks(layout, 1, (_, _) => sums.Totals[GramStart(layout)..], border);
        double[] extents = [.. layout.ToColumns(sums.Maxima), .. Vectors.Filled(Classes - 2, 1)];
        return new Point(
            beta,
            value,
            gradient[..^1],
            new Curvature(hessian, extents, sums.Totals[Information], sums.Totals[ResidualMass])
        );
    }

    public override ReadOnlySpan<Memory<double>> Scores(Block x, double[][] beta)
    {
        ReadOnlySpan<double> cuts = beta[1].AsSpan(..^1),
            t = x.LinearPredictor(beta[0]);
        ReadOnlySpan<double> y = x.Events.Span,
            trials = x.TrialsOrOnes;
        ReadOnlySpan<Memory<double>> scores = x.Vectors(Classes - 1);
        for (int i = 0; i < t.Length; i++)
        {
            // The slopes in the cut above the row's class, and in the one beneath.
            int own = Classes == 2 ? Math.Sign(y[i]) : (int)y[i];
            double gap = own > 0 && own < cuts.Length ? (1 / OneLessExp(cuts[own] - cuts[own - 1])) - 1 : 0;
            double above = own < cuts.Length ? trials[i] * (gap + (1 / (1 + Math.Exp(cuts[own] - t[i])))) : 0;
            double beneath = own > 0 ? -trials[i] * (gap + (1 / (1 + Math.Exp(t[i] - cuts[own - 1])))) : 0;
            scores[0].Span[i] = -above - beneath;
            for (int k = 1; k < cuts.Length; k++)
            {
                scores[k].Span[i] =
                    k == own ? above
                    : k == own - 1 ? beneath
                    : 0;
            }
        }

        return scores;
    }

    /// <summary>1 − e^−x, without cancellation for small x.</summary>
    public static double OneLessExp(double x) => x > 1 ? 1 - Math.Exp(-x) : 2 * Math.Exp(-x / 2) * Math.Sinh(x / 2);

    private int GramStart(Layout layout) => Head + (3 * Classes) + ((Classes - 1) * layout.SlotCount);

    private Span<double> OverClasses(Sums sums, int index) => sums.Totals.Slice(Head + (index * Classes), Classes);

    private Span<double> OverSlots(Layout layout, Sums sums, int cut) =>
        sums.Totals.Slice(Head + (3 * Classes) + (cut * layout.SlotCount), layout.SlotCount);

    [MethodImpl(Compile.Hot)]
    private void Add(Block x, double[] beta, double[] cuts, Sums sums, bool withCurvature)
    {
        ReadOnlySpan<double> y = x.Events.Span,
            trials = x.TrialsOrOnes;
        Span<double> t = x.LinearPredictor(beta),
            r = x.Vector(),
            w = x.Vector(),
            side = x.Vector(),
            n = x.Vector(),
            sideR = x.Vector(),
            none = x.Vector();
        Span<int> cut = x.Scratch.Integers(x.Rows).Span;
        ReadOnlySpan<Memory<double>> sideW = x.Vectors(2);
        r.Clear();
        none.Clear();

        // First the cut above each row's class, which it fell below; then the one beneath, which it did not.
        for (int beneath = 0; beneath < 2; beneath++)
        {
            for (int i = 0; i < t.Length; i++)
            {
                int number = (Classes == 2 ? (y[i] > 0 ? 1 : 0) : (int)y[i]) - beneath;
                cut[i] = number < 0 ? Classes - 1 : number;
                (side[i], n[i]) = (cuts[cut[i]] - t[i], cut[i] == Classes - 1 ? 0 : trials[i]);
            }

            sums.Totals[LogLikelihood] += Kernel.LogitTerms(
                side,
                beneath == 0 ? n : none,
                n,
                sideR,
                sideW[beneath].Span
            );
            sums.Totals[ResidualMass] += Kernel.SumAbs(sideR);
            Kernel.VvAdd(r, sideR, r);
            Scatter.Add(cut, beneath == 0 ? trials : none, OverClasses(sums, 0));
            Scatter.Add(cut, sideR, OverClasses(sums, 1));
            if (withCurvature)
            {
                Scatter.Add(cut, sideW[beneath].Span, OverClasses(sums, 2));
            }
        }

        x.SumProd(r, OverSlots(x.Layout, sums, 0));
        if (!withCurvature)
        {
            return;
        }

        for (int k = 1; k < Classes - 1; k++)
        {
            Kernel.Indicate(y, k, side);
            Kernel.VvMul(side, sideW[0].Span, w);
            Kernel.Indicate(y, k + 1, side);
            Kernel.VvMul(side, sideW[1].Span, side);
            Kernel.VvAdd(w, side, w);
            x.SumProd(w, OverSlots(x.Layout, sums, k));
        }

        Kernel.VvAdd(sideW[0].Span, sideW[1].Span, w);
        x.SumProd2(w, sums.Totals[GramStart(x.Layout)..]);
        sums.Totals[Information] += Kernel.Sum(w);
        Kernel.EitherNonZero(r, w, side);
        x.RaiseExtents(side, sums.Maxima);
    }
}
