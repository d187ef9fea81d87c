namespace VectorEngine.Solver.Methods.Selecting;

/// <summary>What one point tells of a neighbouring model's greatest log-likelihood.</summary>
/// <param name="Likely">Its estimate, from the score or the Wald statistic.</param>
/// <param name="Most">A bound on it, which may be infinite.</param>
internal readonly record struct Forecast(double Likely, double Most);

/// <summary>The part of a design that has a finite, unique maximum.</summary>
/// <param name="Separated">The rows to leave out.</param>
/// <param name="Free">Columns that are independent on the other rows, in ascending order.</param>
internal sealed record Support(Design Design, RowMask? Separated, int[] Free)
{
    public Design Rows(SolverOptions options)
    {
        Design design = SparseDesign.Of(Design, options);
        return Separated is null ? design : new RestrictedDesign(design, Separated);
    }
}

/// <summary>
/// A finite maximum of the binomial likelihood with its factored A, reached by Newton's steps from a warm start. It is
/// only for plain cases: whatever is ill-conditioned, or may be separated, is left to <see cref="BinomialFit"/>.
/// </summary>
internal sealed class Optimum
{
    // From a warm start, a plain climb takes three or four steps.
    private const int MostSteps = 12;

    // The top is reached when a step would gain less than this, and so short a step also proves that it is finite.
    private const double LeastGain = 1e-10,
        ShortReach = 0.01;

    // On the way to infinity, steps gain little, and yet each moves some row by about 1.
    private const double DivergingGain = 0.1,
        DivergingMove = 0.9;

    private readonly double[] step;
    private readonly double stiffness;

    private Optimum(Support support, Design working, Point point, IFactor factor, SolverOptions options, bool bounded)
    {
        (Support, Working, Point, Factor, Options) = (support, working, point, factor, options);
        step = factor.Solve(point.Gradient);
        Gain = Kernel.SumProd(step, point.Gradient);
        stiffness = bounded ? Math.Max(1, Curvature.Stiffness) : double.PositiveInfinity;
    }

    public Support Support { get; }

    /// <summary>The free columns on the rows that overlap, which the point and the factor are about.</summary>
    public Design Working { get; }

    public Point Point { get; }

    public IFactor Factor { get; }

    public SolverOptions Options { get; }

    public Curvature Curvature => Point.Curvature!;

    public double LogLikelihood => Point.Value + (Gain / 2);

    /// <summary>The estimate, for the working columns.</summary>
    public double[] Beta => Vectors.Plus(Point.Beta, 1, step);

    private double Gain { get; }

    /// <summary>
    /// Climbs to the top, unless that is shown to lie below a floor. Neither, if the case is not plain.
    /// </summary>
    /// <param name="start">For each of the design's columns, with 0 for those that are not free.</param>
    /// <param name="floor">The least log-likelihood that is of interest.</param>
    /// <param name="hasMixedRows">Whether some row has both events and non-events, which no stiffness covers.</param>
    public static (Optimum? Top, bool IsBelow) Climb(
        Support support,
        double[] start,
        double floor,
        SolverOptions options,
        bool hasMixedRows
    )
    {
        Design centred = CentredDesign.Of(support.Rows(options), options.Execution);
        Design working =
            support.Free.Length == centred.Columns ? centred : new RebasedDesign(centred, support.Free, []);
        if (working.Columns == 0 || !working.Layout.Form.HasCheapSolves)
        {
            return default;
        }

        BinomialLikelihood likelihood = options.LikelihoodOf(working);
        Point? point = likelihood.Evaluate(working.CoefficientsFrom(support.Design, start), withCurvature: true);
        for (int steps = 0; steps < MostSteps && point is not null; steps++)
        {
            if (SoundFactor(working, point, options.Execution) is not { } factor)
            {
                break;
            }

            var here = new Optimum(support, working, point, factor, options, options.Link.IsCanonical || !hasMixedRows);
            double reach = here.ReachOf(here.step);
            if (here.Gain < LeastGain && reach < ShortReach)
            {
                return (here, false);
            }

            if (point.Value + here.MostRise(here.Gain, reach) < floor)
            {
                return (null, true);
            }

            bool diverges =
                steps > 1
                && here.Gain < DivergingGain
                && Kernel.MaxProduct(here.step, here.Curvature.Extents) > DivergingMove;
            point = diverges ? null : LineSearch.Along(likelihood, point, here.step, PassKind.Hessian, new());
        }

        return default;
    }

    /// <summary>A bound on how far a step moves any row's predictor.</summary>
    public double ReachOf(double[] step)
    {
        double[] moves = new double[step.Length];
        Kernel.VvMul(step, Curvature.Extents, moves);
        return Working.Layout.Reach(moves);
    }

    public double MostRise(double score, double reach) => Duality.MostRise(score, reach * stiffness);

    public double LeastFall(double wald, double reach) => Duality.LeastFall(wald, reach * stiffness);

    /// <summary>Coefficients of the working columns, restated for the design's.</summary>
    public double[] Restate(double[] beta) => Working.CoefficientsFor(Support.Design, beta);

    private static IFactor? SoundFactor(Design working, Point point, Execution execution) =>
        point.IsFinite
        && ScaledDesign.ForExtremes(working, point.Curvature!.Extents) is null
        && point.Curvature.Hessian.Factor(Basis.SoundPivot, execution) is { IsComplete: true } factor
            ? factor
            : null;
}
