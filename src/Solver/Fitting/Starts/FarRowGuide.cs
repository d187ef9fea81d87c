namespace VectorEngine.Solver.Fitting.Starts;

/// <summary>
/// Better steps for heavy-tailed columns. A row far out has no curvature until the step reaches it, and then stops the
/// step like a wall, so Newton takes a pass or several for each such row. This maximises a model in which the few far
/// rows keep their exact likelihood, and only the rest are replaced by their quadratic.
/// </summary>
internal sealed class FarRowGuide(Design design, SolverOptions options) : IStepGuide
{
    // The model's climb mostly takes under ten passes over the copy, which should cost well under one over all rows.
    private const long RowsForEachCopied = 32;
    private const long MostBytes = 8 << 20;
    private const int MostHessians = 100;

    // Climbs that have taken this many steps in all are missing the rows that matter, and are given up.
    private const int MostStepsInAll = 300;

    // Fewer rows than this for each column would miss most of the walls.
    private const long LeastRowsForEachColumn = 2;

    // Most fits arrive with fewer Hessians, and should not pay for the two passes that find the rows.
    private const int LeastHessians = 3;

    // A step that moves no row by this much is one that a quadratic describes well.
    private const double LeastMove = 0.1;

    // The model's climb stops at this share of the gain that Newton's step promises. A blind step can promise any
    // amount.
    private const double GainShare = 1e-4,
        MostGain = 100;

    // The share of A's diagonal that covers the rounding in taking the far rows out of it.
    private const double Damping = 1e-13;

    // While steps move the typical row by this much, rows are saturating, and a quadratic stops well short.
    private const double StretchedMove = 0.4;

    private bool hasLooked;
    private int steps;
    private BinomialLikelihood? far;

    public double[]? Improve(Point here, StepHistory history)
    {
        if (
            here.Curvature is not { } curvature
            || history.Exact.Count < LeastHessians
            || history.Last.Largest < LeastMove
        )
        {
            return null;
        }

        (far, hasLooked) = (hasLooked ? far : Find(curvature.Extents), true);
        if (far is null || steps > MostStepsInAll)
        {
            return null;
        }

        var model = SplitModel.At(here, far);
        double leastGain = GainShare * Math.Min(history.Last.Gain, MostGain);
        var schedule = new Schedule
        {
            Shortcuts = false,
            MostHessians = MostHessians,
            LeastGain = leastGain,
        };
        Ascent ascent = Newton.Maximise(model, here.Beta, schedule, options.Execution);
        steps += ascent.History.Steps;
        double[] step = Vectors.Plus(ascent.Last.Beta, -1, here.Beta);
        return ascent.History.Steps == 1 ? null
            : history.Last.Typical > StretchedMove ? LineSearch.Stretch(options.LikelihoodOf(design), here, step)
            : step;
    }

    private BinomialLikelihood? Find(double[] extents)
    {
        long most = Math.Min(design.Rows / RowsForEachCopied, DenseCopy.RowsWithin(design, MostBytes));
        bool pays = !design.Layout.IsSparse && most >= LeastRowsForEachColumn * design.Columns;
        return pays && FarRows.Copy(design, extents, most, options.Execution) is { } copy
            ? options.LikelihoodOf(copy)
            : null;
    }

    /// <summary>
    /// The far rows' likelihood, plus b·δ − ½ δᵀAδ for the others, where δ is the way from the centre.
    /// </summary>
    private sealed class SplitModel(BinomialLikelihood far, Point centre, double[] b, DenseGram a) : IObjective
    {
        public double CurvatureCost => far.CurvatureCost;

        public static SplitModel At(Point here, BinomialLikelihood far)
        {
            Point own = far.Evaluate(here.Beta, withCurvature: true);
            Matrix rest = here.Curvature!.Hessian.ToDense().Copy(),
                taken = own.Curvature!.Hessian.ToDense();
            for (int j = 0; j < rest.Size; j++)
            {
                rest[j, j] *= 1 + Damping;
                Kernel.AddScaled(taken.Column(j).Span, -1, rest.Column(j).Span);
            }

            return new SplitModel(far, here, Vectors.Plus(here.Gradient, -1, own.Gradient), new DenseGram(rest));
        }

        public Point Evaluate(double[] beta, bool withCurvature)
        {
            Point own = far.Evaluate(beta, withCurvature);
            double[] way = Vectors.Plus(beta, -1, centre.Beta);
            double[] bend = a.Times(way);
            double value = own.Value + Kernel.SumProd(Vectors.Plus(b, -0.5, bend), way);
            double[] gradient = Vectors.Plus(Vectors.Plus(own.Gradient, 1, b), -1, bend);
            Curvature? curvature = own.Curvature is { } part
                ? centre.Curvature! with
                {
                    Hessian = part.Hessian.Plus(a),
                }
                : null;
            return new Point(beta, value, gradient, curvature);
        }
    }
}
