namespace VectorEngine.Solver;

/// <summary>The logistic log-likelihood, less its constant, over all blocks or one in every <paramref name="stride"/>.</summary>
internal sealed class BinomialLikelihood(Design design, Execution execution, int stride = 1) : IObjective
{
    // A summary is these totals, then b, then A.
    private const int LogLikelihood = 0, Information = 1, ResidualMass = 2, Saturated = 3, Head = 4;

    // Beyond this, R's glm warns of "fitted probabilities numerically 0 or 1".
    private const double Saturation = 30;

    private readonly Layout layout = design.Layout;

    public double CurvatureCost => 1 + (layout.GramCost / layout.GradientCost);

    public Point Evaluate(double[] beta, bool withCurvature)
    {
        double[] slots = layout.ToSlots(beta);
        int gramStart = Head + layout.SlotCount;
        using Sums sums = design.Fold(
            execution,
            () => withCurvature ? new Sums(gramStart + layout.GramLength, layout.SlotCount) : new Sums(gramStart),
            (block, summary) => Add(block, slots, summary, withCurvature),
            matrices: withCurvature ? 1 : 0,
            stride);

        Span<double> totals = sums.Totals;
        Curvature? curvature = withCurvature
            ? new Curvature(layout.ToMatrix(totals[gramStart..]), layout.ToColumns(sums.Maxima), totals[Information], totals[ResidualMass], (long)totals[Saturated])
            : null;
        return new Point(beta, totals[LogLikelihood], layout.ToColumns(totals[Head..]), curvature);
    }

    /// <summary>The pass: the Q program, on one block.</summary>
    private void Add(Block x, double[] beta, Sums sums, bool withCurvature)
    {
        Span<double> totals = sums.Totals, b = totals.Slice(Head, layout.SlotCount), a = totals[(Head + layout.SlotCount)..];
        Span<double> r = x.Vector(), w = x.Vector();

        Span<double> t = x.LinearPredictor(beta);                                            // t = mvmul(X, beta)
        totals[LogLikelihood] += Kernel.LogitTerms(t, x.Events.Span, x.Trials.Span, r, w);   // r = vvsub(y, logit(t)), w = logit2(t)
        x.SumProd(r, b);                                                                     // b[j] = sumprod(X[j], r)
        if (withCurvature)
        {
            x.SumProd2(w, a);                                                                // A[j][k] = sumprod2(X[j], w, X[k])

            totals[Information] += Kernel.Sum(w);
            totals[ResidualMass] += Kernel.SumAbs(r);
            totals[Saturated] += Kernel.CountBeyond(t, Saturation, x.TrialsOrOnes);
            Kernel.EitherNonZero(r, w, t);
            x.RaiseExtents(t, sums.Maxima);
        }
    }
}
