namespace VectorEngine.Solver;

/// <summary>An objective's maximum as a function of one linear combination of its parameters, which is held fixed.</summary>
internal sealed class Profile : IObjective
{
    private readonly IObjective objective;
    private readonly Execution execution;
    private readonly double[] contrast, top, ridge;
    private readonly double estimate, error, peak;
    private readonly int pivot;
    private readonly List<double[]> known = [];
    private double held, slope;

    public Profile(IObjective objective, Ascent ascent, double[] contrast, Execution execution)
    {
        (this.objective, this.contrast, this.execution, top, peak) = (objective, contrast, execution, ascent.Beta, ascent.Last.Value);
        estimate = Held(top);
        known.Add(top);

        // The best parameters move along A⁻¹·contrast at first.
        ridge = ascent.Model.Factor.Solve(contrast);
        error = Math.Sqrt(Kernel.SumProd(ridge, contrast));
        ridge = Vectors.Times(ridge, 1 / (error * error));
        pivot = Enumerable.Range(0, top.Length).MaxBy(j => Math.Abs(contrast[j]) * Vectors.Norm(ascent.InverseRoot[j]));
    }

    public double CurvatureCost => objective.CurvatureCost;

    /// <summary>Twice the fall from the maximum when the combination has this value; NaN if that fit does not converge.</summary>
    public double ChiSquareAt(double value)
    {
        // Firth's objective is not concave far from the top, so the ridge is followed there in steps, from the nearest point known.
        double[] beta = known.Where(point => (value - Held(point)) * (value - estimate) >= 0).MinBy(point => Math.Abs(value - Held(point)))!;
        double from = Held(beta), fall = 0;
        int legs = (int)Math.Clamp(Math.Ceiling(Math.Abs(value - from) / (2 * error)), 1, 6);
        for (int leg = 1; leg <= legs; leg++)
        {
            held = leg == legs ? value : from + ((value - from) * leg / legs);
            Point start = Evaluate(Free(Vectors.Plus(beta, held - Held(beta), ridge)), withCurvature: true);
            Ascent? ascent = double.IsFinite(start.Value) ? Newton.Maximise(this, start, null, new Schedule { Slack = 100, EndExact = false }, execution) : null;
            if (ascent is not { Converged: true })
            {
                return double.NaN;
            }

            // Points further out were reached by another way, and may be on another ridge.
            known.RemoveAll(point => (Held(point) - held) * (held - estimate) > 0);
            known.Add(beta = Whole(ascent.Beta));
            fall = peak - ascent.Last.Value;
        }

        return Math.Max(0, 2 * fall);
    }

    /// <summary>The value, on the side of z's sign, at which the χ² is z²; NaN if none is found.</summary>
    public double Limit(double z)
    {
        // Newton on the signed root of χ², which is nearly a straight line, kept within what is known to bracket it.
        double inside = 0, outside = double.PositiveInfinity, distance = Math.Abs(z) * error;
        for (int tries = 0; tries < 100; tries++)
        {
            double root = Math.Sqrt(ChiSquareAt(estimate + Math.CopySign(distance, z)));
            double next = distance + ((Math.Abs(z) - root) * root / Math.Abs(slope));
            if (Math.Abs(root - Math.Abs(z)) < 1e-6)
            {
                return estimate + Math.CopySign(next, z);
            }

            (inside, outside) = root < Math.Abs(z) ? (distance, outside) : (inside, distance);

            // A bracket that closes on no root was drawn on a lower ridge than the one now followed.
            outside = outside - inside < 1e-4 * inside && Math.Abs(root - Math.Abs(z)) > 1e-3 && root < Math.Abs(z) ? double.PositiveInfinity : outside;
            distance = next > inside && next < Math.Min(outside, 3 * distance) ? next : Math.Min((inside + outside) / 2, 3 * distance);
        }

        return double.NaN;
    }

    /// <summary>The objective over the parameters other than the pivot, which follows from them.</summary>
    public Point Evaluate(double[] beta, bool withCurvature)
    {
        Point whole = objective.Evaluate(Whole(beta), withCurvature);
        slope = whole.Gradient[pivot] / contrast[pivot];
        Curvature? curvature = null;
        if (whole.Curvature is { Hessian: var a })
        {
            var hessian = new Matrix(beta.Length);
            for (int k = 0; k < beta.Length; k++)
            {
                for (int j = 0; j <= k; j++)
                {
                    (int row, int column) = (j < pivot ? j : j + 1, k < pivot ? k : k + 1);
                    (double u, double v) = (contrast[row] / contrast[pivot], contrast[column] / contrast[pivot]);
                    hessian[j, k] = a[row, column] - (u * a.Symmetric(pivot, column)) - (v * a.Symmetric(row, pivot)) + (u * v * a[pivot, pivot]);
                }
            }

            curvature = whole.Curvature with { Hessian = hessian, Extents = Free(whole.Curvature.Extents) };
        }

        return new Point(beta, whole.Value, Free(Vectors.Plus(whole.Gradient, -slope, contrast)), curvature);
    }

    private double Held(double[] beta) => Kernel.SumProd(contrast, beta);

    private double[] Free(double[] all) => [.. all[..pivot], .. all[(pivot + 1)..]];

    private double[] Whole(double[] free) => [.. free[..pivot], (held - Kernel.SumProd(Free(contrast), free)) / contrast[pivot], .. free[pivot..]];
}
