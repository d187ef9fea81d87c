namespace VectorEngine.Solver.Likelihoods;

/// <summary>The binomial log-likelihood, less its constant, over all rows or a sample.</summary>
internal sealed class BinomialLikelihood(Design design, Execution execution, RowSample sample = default) : IObjective
{
    // A reply is these totals, then b, then A. Its maxima are the extents, then the link's stiffness.
    private const int LogLikelihood = 0,
        Information = 1,
        ResidualMass = 2,
        Saturated = 3,
        Head = 4;

    // The fixed cost of any pass, in cycles. On small data it is most of the whole.
    private const double PassCost = 20_000;

    // A sketch is off by about √(columns / rows taken). It needs the least rows to pay, and gains little past the most.
    private const long LeastRowsToSketch = 20_000,
        LeastRowsForEachColumn = 40,
        MostRowsForEachColumn = 40_000;

    // The shares of rows that were quickest on the benchmarks' shapes.
    private const double CheapSketchShare = 0.35,
        DearSketchShare = 0.25,
        SampleSketchShare = 0.4;

    // A sample's curvature is only an estimate anyway, so from this cost on it is sketched.
    private const double SampleSketchCost = 3;

    private readonly Layout layout = design.Layout;

    public Link Link { get; init; } = Link.Logit;

    /// <summary>Whether the exact curvature is the expected information, in place of the negative Hessian.</summary>
    public bool IsExpected { get; init; }

    public double CurvatureCost =>
        1
        + (
            (layout.GramCost + (layout.Form.FactorCost / design.Rows))
            / (layout.GradientCost + (PassCost / design.Rows))
        );

    public double SketchShare =>
        !sample.IsAll || layout.IsSparse || design.Rows < (LeastRowsForEachColumn * layout.Columns) + LeastRowsToSketch
            ? 0
            : Math.Min(
                CurvatureCost > Schedule.DearCurvature ? DearSketchShare : CheapSketchShare,
                (double)MostRowsForEachColumn * layout.Columns / design.Rows
            );

    public Point Evaluate(double[] beta, bool withCurvature) =>
        withCurvature
            ? Evaluate(
                beta,
                PassKind.Hessian,
                !sample.IsAll && CurvatureCost > SampleSketchCost ? SampleSketchShare : 1
            )
            : Evaluate(beta, PassKind.Gradient, 0);

    public Point Sketch(double[] beta) => Evaluate(beta, PassKind.Sketch, sample.IsAll ? SketchShare : DearSketchShare);

    /// <summary>On a cache line.</summary>
    private static int GramStart(int slots) => (Head + slots + 7) & ~7;

    /// <summary>A pass that builds A from this share of the rows.</summary>
    private Point Evaluate(double[] beta, PassKind kind, double share)
    {
        bool isExact = kind == PassKind.Hessian;
        using Sums sums = design.Run(
            new NewtonPass(Link, IsExpected && isExact, layout.ToSlots(beta), share, isExact) { Sample = sample },
            execution
        );
        Span<double> totals = sums.Totals;
        var point = new Point(beta, totals[LogLikelihood], layout.ToColumns(totals[Head..]), null);
        if (share == 0)
        {
            return point;
        }

        IGram a = layout.ToGram(totals[GramStart(layout.SlotCount)..]);
        var curvature = new Curvature(
            a,
            isExact ? layout.ToColumns(sums.Maxima) : [],
            totals[Information],
            totals[ResidualMass],
            (long)totals[Saturated]
        );
        return isExact
            ? point with
            {
                Curvature = curvature with { Stiffness = sums.Maxima[^1], IsExpected = IsExpected },
            }
            : point with
            {
                Sketch = curvature,
            };
    }

    private sealed class NewtonPass(Link link, bool expected, double[] beta, double share, bool withExtents)
        : Pass<Sums>
    {
        public override double Grams => share;

        public override Sums Start(Layout layout) =>
            new(GramStart(beta.Length) + (share > 0 ? layout.GramLength : 0), withExtents ? beta.Length + 1 : 0);

        /// <summary>The Q program, on one block.</summary>
        public override void Add(Block x, Sums sums)
        {
            Span<double> totals = sums.Totals,
                b = totals.Slice(Head, beta.Length),
                a = totals[GramStart(beta.Length)..];
            Span<double> r = x.Vector(),
                w = x.Vector();

            // t = mvmul(X, beta), r = vvsub(y, logit(t)), w = logit2(t), b[j] = sumprod(X[j], r)
            Span<double> t = x.LinearPredictor(beta);
            totals[LogLikelihood] += link.Terms(t, x.Events.Span, x.Trials.Span, r, w, expected);
            x.SumProd(r, b, sums.Maxima, w);
            totals[Information] += share > 0 ? Kernel.Sum(w) : 0;
            if (share == 1)
            {
                // A[j][k] = sumprod2(X[j], w, X[k])
                x.SumProd2(w, a);
                totals[ResidualMass] += Kernel.SumAbs(r);
                (double low, double high) = link.Unsaturated;
                Kernel.VsAdd(t, -(low + high) / 2, t);
                totals[Saturated] += Kernel.CountBeyond(t, (high - low) / 2, x.TrialsOrOnes);
                sums.Maxima[^1] = Math.Max(sums.Maxima[^1], link.Stiffness(r, w, x.Events.Span, x.TrialsOrOnes));
            }
            else if (share > 0)
            {
                x.Sketch.Add(x, w, share, a);
            }
        }
    }
}
