namespace VectorEngine.Solver.Methods.Profiles;

/// <summary>
/// The greatest log-likelihood as a function of one coefficient, which is held while the others climb. It is concave,
/// so each side has one limit at most.
/// </summary>
/// <param name="design">A working design on which every held fit is finite.</param>
/// <param name="contrast">The combination of its parameters that the coefficient is.</param>
/// <param name="supremum">The log-likelihood with nothing held.</param>
internal sealed class ProfileCurve(Design design, double[] contrast, double supremum, SolverOptions options)
{
    // The profile is smooth, so the last step makes up for a loose tolerance.
    private const double RootTolerance = 1e-4;

    // The bounds on the work: held fits for one value, and Hessians for one held fit.
    private const int MostLegs = 40,
        MostHessians = 30;

    // The best parameters are tried at up to this many times their size.
    private const double MostGrowth = 4;

    // Only the value of a held fit is used, and its error is the square of the parameters'.
    private const double HeldSlack = 100;

    // A held fit whose exact step promises less than this is at its top, even if that is too flat to converge on.
    private const double LeastGain = 1e-11;

    // A start whose log-likelihood is this far below the last fit's has left the reach of the tangent.
    private const double FarFall = 10;

    private readonly BinomialLikelihood likelihood = options.LikelihoodOf(design);

    /// <summary>The fit at which the coefficient is as it is in these parameters, whose others are at their best.</summary>
    public HeldFit At(double[] beta, double logLikelihood, double[]? gradient, QuadraticModel model)
    {
        model = model.Holding([contrast]);
        double slope = gradient is null ? 0 : model.Constraint!.Slopes(gradient)[0];
        return new(Kernel.SumProd(contrast, beta), beta, logLikelihood, slope, model);
    }

    /// <summary>Twice the fall from the supremum; NaN if the fit failed.</summary>
    public double ChiSquare(HeldFit? fit) => fit is null ? double.NaN : Math.Max(0, 2 * (supremum - fit.LogLikelihood));

    /// <summary>Follows the curve to a value, by shorter legs after a failure. Null if it does not get there.</summary>
    public HeldFit? Follow(HeldFit from, double value)
    {
        double leg = value - from.Value;
        for (int legs = 0; legs < MostLegs; legs++)
        {
            bool isLast = Math.Abs(leg) >= Math.Abs(value - from.Value);
            HeldFit? next = Climb(from, isLast ? value : from.Value + leg);
            if (isLast && next is not null)
            {
                return next;
            }

            (from, leg) = next is null ? (from, (isLast ? value - from.Value : leg) / 4) : (next, 2 * leg);
        }

        return null;
    }

    /// <summary>Where χ² is z², on the side of z's sign; NaN if it is not found.</summary>
    /// <param name="here">The estimate, or any fit on that side of it.</param>
    /// <param name="z">The normal quantile.</param>
    public double Limit(HeldFit here, double z)
    {
        ProfilePoint PointOf(HeldFit fit) => new((here = fit).Value, ChiSquare(fit), fit.Slope);
        return new ProfileLimit(z, RootTolerance).Find(
            here.Value,
            here.Model.Constraint!.StdError,
            PointOf(here),
            value => Follow(here, value) is { } found ? PointOf(found) : null
        );
    }

    private HeldFit? Climb(HeldFit from, double value)
    {
        Constraint constraint = from.Model.Constraint! with { Value = value };
        var held = new Constrained(likelihood, constraint);
        bool shortcuts = options.Shortcuts && design.Layout.Form.HasCheapSolves;
        Point Start(double[] beta) => held.Evaluate(constraint.Nearest(beta), !shortcuts);

        // Far out, and near separation, the best parameters tend to scale together.
        Point start = Start(from.Beta);
        if (!(start.Value > from.LogLikelihood - FarFall) && value / from.Value is >= 0 and < MostGrowth and var scale)
        {
            Point scaled = Start(Vectors.Times(from.Beta, scale));
            start = scaled.Value < start.Value ? start : scaled;
        }

        if (!double.IsFinite(start.Value + Kernel.SumProd(start.Gradient, start.Gradient)))
        {
            return null;
        }

        Schedule schedule = new Schedule
        {
            Shortcuts = shortcuts,
            EndExact = false,
            IsFinite = true,
            LeastGain = LeastGain,
            MostHessians = MostHessians,
        }.Rough(HeldSlack);

        Ascent ascent = Newton.Maximise(held, start, from.Model.Afresh(), schedule, options.Execution);
        StepHistory history = ascent.History;
        bool isTop = ascent.Converged || (history.LastIsExact && history.Last.Gain < LeastGain + ascent.Last.Noise);
        return isTop && !held.HasSlipped
            ? new HeldFit(
                value,
                ascent.Beta,
                ascent.Last.Value + (history.Last.Gain / 2),
                ((ConstrainedPoint)ascent.Last).Slopes[0],
                ascent.Model
            )
            : null;
    }
}

/// <summary>A point of a profile.</summary>
/// <param name="Value">The held coefficient.</param>
/// <param name="Beta">The best working parameters with it.</param>
/// <param name="Slope">How fast that changes with the coefficient.</param>
/// <param name="Model">The curvature near there, with the coefficient held.</param>
internal sealed record HeldFit(double Value, double[] Beta, double LogLikelihood, double Slope, QuadraticModel Model);
