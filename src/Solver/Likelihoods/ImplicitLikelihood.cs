namespace VectorEngine.Solver.Likelihoods;

/// <summary>The binomial log-likelihood, with an <see cref="ImplicitCurvature"/> for its curvature.</summary>
internal sealed class ImplicitLikelihood(Design design, Link link, Execution execution) : IObjective
{
    // A reply is these totals, then b, Xᵀ·w and A's diagonal over the slots, then the dense slots' block of A.
    private const int LogLikelihood = 0,
        Information = 1,
        ResidualMass = 2,
        Head = 3;

    private readonly Layout layout = design.Layout;
    private readonly OutlineShape shape = OutlineShape.Of(
        design.Layout.GroupWidths,
        design.Layout.Slots,
        design.Layout.HasIntercept
    );

    public double CurvatureCost => 1;

    public Point Evaluate(double[] beta, bool withCurvature)
    {
        if (!withCurvature)
        {
            return new BinomialLikelihood(design, execution) { Link = link }.Evaluate(beta, withCurvature: false);
        }

        using Sums sums = design.Run(new OutlinePass(link, layout.ToSlots(beta)), execution);
        double[] Part(int k) => layout.ToColumns(sums.Totals[(Head + (k * layout.SlotCount))..]);
        var corner = new Matrix(layout.Dense);
        for (int k = 0; k < layout.Dense; k++)
        {
            sums.Totals.Slice(Head + (3 * layout.SlotCount) + (k * layout.Dense), k + 1).CopyTo(corner.Column(k).Span);
        }

        var gram = new ImplicitCurvature(design, link, beta, new Outline(shape, Part(2), Part(1), corner), execution);
        double[] extents = layout.ToColumns(sums.Maxima);
        var curvature = new Curvature(gram, extents, sums.Totals[Information], sums.Totals[ResidualMass]);
        return new Point(beta, sums.Totals[LogLikelihood], Part(0), curvature);
    }

    private sealed class OutlinePass(Link link, double[] beta) : Pass<Sums>
    {
        public override Sums Start(Layout layout) =>
            new(Head + (3 * beta.Length) + (layout.Dense * layout.Dense), beta.Length);

        public override void Add(Block x, Sums reply)
        {
            Span<double> totals = reply.Totals,
                r = x.Vector(),
                w = x.Vector();
            totals[LogLikelihood] += link.Terms(x.LinearPredictor(beta), x.Events.Span, x.Trials.Span, r, w);
            totals[Information] += Kernel.Sum(w);
            totals[ResidualMass] += Kernel.SumAbs(r);
            x.SumProd(r, totals[Head..], reply.Maxima, w);
            x.SumProd(w, totals[(Head + beta.Length)..]);
            x.SumSquares(w, totals[(Head + (2 * beta.Length))..]);
            x.SumProd2OfDense(w, totals[(Head + (3 * beta.Length))..], x.Layout.Dense);
        }
    }
}
