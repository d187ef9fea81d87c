namespace VectorEngine.Solver.Methods.Firth;

/// <summary>
/// Firth's penalised log-likelihood: loglik + ½ log det XᵀWX. One pass builds XᵀWX, and a second each row's leverage h.
/// </summary>
internal sealed class FirthLikelihood(Design design, Execution execution) : IObjective
{
    // Each entry of XᵀWX is off by a few roundings.
    private const double EntryRounding = 8 * Vectors.Epsilon;

    private readonly Layout layout = design.Layout;

    // The curvature is only near the true one, so steps that learn from the gradients are worth more than their cost
    // says.
    public double CurvatureCost => 10;

    public bool HasExactCurvature => false;

    /// <summary>The largest variance of a row's linear predictor, at the last point that was finite.</summary>
    public double LargestVariance { get; private set; }

    public long Evaluations { get; private set; }

    /// <summary>
    /// Roughly what an evaluation costs, in cycles: its set-up, the factor and its inverse, and the rows.
    /// </summary>
    public static double Cost(Layout layout, long rows)
    {
        double columns = layout.Columns,
            whitening = columns * ((layout.Dense / 12.0) + (2 * layout.Groups));
        double row = whitening + (2 * (layout.GradientCost + layout.GramCost));
        return 15_000 + (columns * columns * (50 + (columns / 8))) + (rows * row);
    }

    /// <summary>The value alone, which needs no leverages.</summary>
    public double ValueAt(double[] beta) => Penalised(beta).Point.Value;

    public Point Evaluate(double[] beta, bool withCurvature)
    {
        (Point plain, IFactor factor) = Penalised(beta);
        Curvature curvature = plain.Curvature!;
        if (!factor.IsComplete)
        {
            return plain;
        }

        double[][] root = factor.InverseRoot(execution);
        var variances = new RowVariances(layout, new(root));

        // Σ A[j, j]·A⁻¹[j, j]: about how many times the rounding of A's entries is magnified in log det A.
        double inflation = 0;
        for (int j = 0; j < root.Length; j++)
        {
            inflation += factor.Diagonal[j] * Kernel.SumProd(root[j], root[j]);
        }

        using Sums sums = design.Run(new LeveragePass(layout.ToSlots(beta), variances, withCurvature), execution);

        // The penalty acts much as h more trials in each row would.
        curvature = withCurvature
            ? curvature with
            {
                Hessian = curvature.Hessian.Plus(layout.ToGram(sums.Totals[layout.SlotCount..])),
            }
            : curvature;
        LargestVariance = sums.Maxima[0];
        return new Point(
            beta,
            plain.Value,
            Vectors.Plus(plain.Gradient, 1, layout.ToColumns(sums.Totals)),
            withCurvature ? curvature : null
        )
        {
            Rounding = EntryRounding * inflation,
        };
    }

    /// <summary>The likelihood's point, with the penalty in its value only, and the factor of its XᵀWX.</summary>
    private (Point Point, IFactor Factor) Penalised(double[] beta)
    {
        Evaluations++;
        Point plain = new BinomialLikelihood(design, execution).Evaluate(beta, withCurvature: true);
        IFactor factor = plain.Curvature!.Hessian.Factor(QuadraticModel.LeastPivot, execution);
        double value = factor.IsComplete ? plain.Value + (factor.LogDeterminant / 2) : double.NegativeInfinity;
        return (plain with { Value = value }, factor);
    }

    private sealed class LeveragePass(double[] beta, RowVariances variances, bool withCurvature) : Pass<Sums>
    {
        public override double Grams => 1;

        public override Sums Start(Layout layout) => new(beta.Length + (withCurvature ? layout.GramLength : 0), 1);

        public override void Add(Block x, Sums sums)
        {
            Span<double> totals = sums.Totals,
                t = x.LinearPredictor(beta),
                h = variances.Of(x),
                z = x.Vector(),
                w = x.Vector();
            Kernel.EitherNonZero(x.TrialsOrOnes, x.TrialsOrOnes, z);
            sums.Maxima[0] = Math.Max(sums.Maxima[0], Kernel.MaxProduct(h, z));

            // h = w·xᵀA⁻¹x
            Kernel.Logit2(t, w);
            Kernel.VvMul(h, w, h);
            Kernel.VvMul(h, x.TrialsOrOnes, h);

            // b += Xᵀ·h(½ − p)
            Kernel.Logit(t, z);
            Kernel.VsMul(z, -1, z);
            Kernel.VsAdd(z, 0.5, z);
            Kernel.VvMul(z, h, z);
            x.SumProd(z, totals);
            if (withCurvature)
            {
                Kernel.VvMul(w, h, w);
                x.SumProd2(w, totals[beta.Length..]);
            }
        }
    }
}
