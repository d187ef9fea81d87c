namespace VectorEngine.Solver;

/// <summary>The logistic log-likelihood, less its constant, over all rows or a sample.</summary>
internal sealed class BinomialLikelihood(Design design, Execution execution, RowSample sample = default) : IObjective
{
    // A summary is these totals, then b, then A.
    private const int LogLikelihood = 0, Information = 1, ResidualMass = 2, Saturated = 3, Head = 4;

    // Beyond this, R's glm warns of "fitted probabilities numerically 0 or 1".
    private const double Saturation = 30;

    private readonly Layout layout = design.Layout;

    /// <summary>Any pass also has a fixed cost, which on small data is most of it.</summary>
    public double CurvatureCost => 1 + (layout.GramCost / (layout.GradientCost + (20_000.0 / design.Rows)));

    /// <summary>A sketch is off by about √(columns / rows taken).</summary>
    public double SketchShare => !sample.IsAll || design.Rows < 40L * layout.Columns + 20_000 ? 0 : Math.Min(CurvatureCost > Schedule.DearCurvature ? 0.25 : 0.35, 40_000.0 * layout.Columns / design.Rows);

    /// <summary>A sample's curvature is only an estimate anyway, so where it is dear it is sketched.</summary>
    public Point Evaluate(double[] beta, bool withCurvature) => withCurvature ? Evaluate(beta, Pass.Hessian, !sample.IsAll && CurvatureCost > 3 ? 0.4 : 1) : Evaluate(beta, Pass.Gradient, 0);

    public Point Sketch(double[] beta) => Evaluate(beta, Pass.Sketch, sample.IsAll ? SketchShare : 0.25);

    /// <summary>A pass that builds A from this share of the rows.</summary>
    private Point Evaluate(double[] beta, Pass pass, double share)
    {
        double[] slots = layout.ToSlots(beta);
        int gramStart = Head + layout.SlotCount;
        using Sums sums = design.Fold(
            execution, () => new Sums(gramStart + (share > 0 ? layout.GramLength : 0), pass == Pass.Hessian ? layout.SlotCount : 0), (block, summary) => Add(block, slots, summary, share), share, sample);

        Span<double> totals = sums.Totals;
        Curvature? curvature = share > 0
            ? new Curvature(layout.ToMatrix(totals[gramStart..]), pass == Pass.Hessian ? layout.ToColumns(sums.Maxima) : [], totals[Information], totals[ResidualMass], (long)totals[Saturated])
            : null;
        return new Point(beta, totals[LogLikelihood], layout.ToColumns(totals[Head..]), pass == Pass.Hessian ? curvature : null) { Sketch = pass == Pass.Sketch ? curvature : null };
    }

    /// <summary>The pass: the Q program, on one block.</summary>
    private void Add(Block x, double[] beta, Sums sums, double share)
    {
        Span<double> totals = sums.Totals, b = totals.Slice(Head, layout.SlotCount), a = totals[(Head + layout.SlotCount)..];
        Span<double> r = x.Vector(), w = x.Vector();

        Span<double> t = x.LinearPredictor(beta);                                            // t = mvmul(X, beta)
        totals[LogLikelihood] += Kernel.LogitTerms(t, x.Events.Span, x.Trials.Span, r, w);   // r = vvsub(y, logit(t)), w = logit2(t)
        x.SumProd(r, b, sums.Maxima, w);                                                     // b[j] = sumprod(X[j], r)
        totals[Information] += share > 0 ? Kernel.Sum(w) : 0;
        if (share == 1)
        {
            x.SumProd2(w, a);                                                                // A[j][k] = sumprod2(X[j], w, X[k])
            totals[ResidualMass] += Kernel.SumAbs(r);
            totals[Saturated] += Kernel.CountBeyond(t, Saturation, x.TrialsOrOnes);
        }
        else if (share > 0)
        {
            x.Sketch.Add(x, w, share, a);
        }
    }
}
