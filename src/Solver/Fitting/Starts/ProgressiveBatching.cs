namespace VectorEngine.Solver.Fitting.Starts;

/// <summary>
/// Carries a sample's fit to all rows in one pass. Each stage doubles the rows, and takes a Newton step on the gradient
/// of the new ones alone, since those before are at their maximum. That ends several times nearer than one step on all
/// rows.
/// </summary>
internal static class ProgressiveBatching
{
    // The early stages, which are short, also sharpen the curvature.
    private const int SketchedPart = 5;

    // The rows before are only known by their quadratic, which cannot be trusted for a longer step.
    private const double LongestStep = 1;

    // A central difference over this much of t gives dw/dt to six digits, for any link.
    private const double Nudge = 1e-3;

    /// <summary>The estimate and a curvature for all rows; null if the sample was no guide to the rest.</summary>
    /// <param name="sample">The fit to the sample of this stride, under the ridge.</param>
    /// <param name="ridge">What held that fit back.</param>
    /// <param name="design">All the rows.</param>
    /// <param name="options">The link, the threads and the cancellation token.</param>
    public static (double[] Beta, QuadraticModel Model)? From(
        Ascent sample,
        double[] ridge,
        Design design,
        int stride,
        SolverOptions options
    )
    {
        (Link link, Execution execution) = (options.Link, options.Execution);
        if (!sample.Converged || sample.Last.Curvature is not { } curvature)
        {
            return null;
        }

        (double[] beta, double[] owed, QuadraticModel model) = (sample.Beta, new double[ridge.Length], sample.Model);
        Kernel.VvMul(ridge, beta, owed);
        double drift = 0;
        for (int from = 1, to; from < stride; from = to, owed = new double[owed.Length])
        {
            to = 3 * from >= stride ? stride : 2 * from;
            var stage = new BinomialLikelihood(design, execution, new RowSample(stride, from, to)) { Link = link };
            Point point =
                from * SketchedPart < stride ? stage.Sketch(beta) : stage.Evaluate(beta, withCurvature: false);
            if (point.Sketch is { } sketch)
            {
                curvature = curvature with
                {
                    Hessian = sketch.Hessian.Plus(curvature.Hessian),
                    Information = curvature.Information + sketch.Information,
                };
            }

            model = point.Sketch is null ? model.Times((double)to / from) : QuadraticModel.At(curvature, execution);
            (double[] step, StepSize size) = model.StepFrom(
                point with
                {
                    Gradient = Vectors.Plus(point.Gradient, 1, owed),
                }
            );
            if (!(size.Typical < LongestStep))
            {
                return null;
            }

            beta = Vectors.Plus(beta, 1, step);
            drift += size.Typical * size.Typical * to / stride;
        }

        // The steps are independent, so the drift is the mean square by which a row's t has moved since it was read.
        var few = new RowSample(stride, 0, Math.Max(1, stride / 16));
        double[] missed = Vectors.Times(Bend(design, link, beta, few, execution), drift / 2 * stride / few.To);
        return (Vectors.Plus(beta, 1, model.StepFrom(sample.Last with { Gradient = missed }).Step), model.Times(1));
    }

    /// <summary>
    /// −Σ x·dw/dt: the second derivative of the gradient as every t moves, which a quadratic leaves out.
    /// </summary>
    private static double[] Bend(Design design, Link link, double[] beta, RowSample sample, Execution execution)
    {
        using Sums bend = design.Run(new BendPass(link, design.Layout.ToSlots(beta)) { Sample = sample }, execution);
        return Vectors.Times(design.Layout.ToColumns(bend.Totals), 1 / (2 * Nudge));
    }

    private sealed class BendPass(Link link, double[] beta) : Pass<Sums>
    {
        public override Sums Start(Layout layout) => new(beta.Length);

        public override void Add(Block x, Sums sums)
        {
            Span<double> t = x.LinearPredictor(beta),
                below = x.Vector(),
                above = x.Vector();
            Kernel.VsAdd(t, -Nudge, t);
            link.Terms(t, x.Events.Span, x.Trials.Span, [], below);
            Kernel.VsAdd(t, 2 * Nudge, t);
            link.Terms(t, x.Events.Span, x.Trials.Span, [], above);
            Kernel.VvSub(below, above, below);
            x.SumProd(below, sums.Totals);
        }
    }
}
