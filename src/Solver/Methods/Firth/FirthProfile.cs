namespace VectorEngine.Solver.Methods.Firth;

/// <summary>
/// The maximum of Firth's objective as a function of one linear combination of its parameters, which is held fixed.
/// </summary>
internal sealed class FirthProfile
{
    // Tight, since a limit must be confirmed on its own ridge.
    private const double RootTolerance = 1e-6;

    // A leg of this many standard errors stays on its ridge. A far value takes longer legs rather than more.
    private const double LegErrors = 2;
    private const int MostLegs = 6;

    // Only the value of a held fit is used, and its error is the square of the parameters'.
    private const double HeldSlack = 100;

    private readonly FirthSearch search;
    private readonly LocalMaximum[] maxima;
    private readonly double[] contrast;
    private readonly Constraint constraint;
    private readonly double estimate;
    private readonly int starts;
    private readonly List<double[]> known = [];

    /// <param name="maxima">The estimate, then other maxima that the interval must cover.</param>
    /// <param name="constraint">The combination, with the curvature at the estimate.</param>
    /// <param name="starts">How many more starts confirm each result.</param>
    public FirthProfile(FirthSearch search, LocalMaximum[] maxima, Constraint constraint, int starts)
    {
        (this.search, this.maxima, this.constraint, this.starts) = (search, maxima, constraint, starts);
        (contrast, Highest) = (constraint.Contrasts[0], maxima[0]);
        estimate = ValueAt(Highest.Beta);
        known.AddRange(maxima.Select(maximum => maximum.Beta));
    }

    /// <summary>The highest point met, which should be the estimate.</summary>
    public LocalMaximum Highest { get; private set; }

    /// <summary>
    /// Twice the fall from the maximum when the combination has this value; NaN if that fit does not converge.
    /// </summary>
    public double ChiSquareAt(double value) => ChiSquare(Confirm(Follow(value), value));

    /// <summary>The furthest value, on the side of z's sign, at which the χ² is z²; NaN if none is found.</summary>
    public double Limit(double z)
    {
        var limit = new ProfileLimit(z, RootTolerance);
        ProfilePoint FitAt(double value)
        {
            LocalMaximum here = Follow(value),
                best = !here.Converged || limit.IsMet(ChiSquare(here)) ? Confirm(here, value) : here;
            double slope = constraint.Slopes(search.Likelihood.Evaluate(best.Beta, withCurvature: false).Gradient)[0];
            return new(value, ChiSquare(best), Math.CopySign(slope, -z), IsOnNewRidge: best != here);
        }

        double furthest = maxima.Select(maximum => ValueAt(maximum.Beta)).MaxBy(value => Math.Sign(z) * value);
        return limit.Find(estimate, constraint.StdError, new(furthest, 0, 0), FitAt);
    }

    /// <summary>
    /// Follows the ridge to a value in steps, from the nearest point known on the estimate's side of it.
    /// </summary>
    private LocalMaximum Follow(double value)
    {
        double[] beta = known
            .Where(point => (value - ValueAt(point)) * (value - estimate) >= 0)
            .MinBy(point => Math.Abs(value - ValueAt(point)))!;
        double from = ValueAt(beta);
        int legs = (int)
            Math.Clamp(Math.Ceiling(Math.Abs(value - from) / (LegErrors * constraint.StdError)), 1, MostLegs);
        for (int leg = 1; ; leg++)
        {
            double next = leg == legs ? value : from + ((value - from) * leg / legs);
            LocalMaximum here = Keep(Climb(beta, next), next);
            if (leg == legs || !here.Converged)
            {
                return leg == legs ? here : here with { Value = double.NegativeInfinity };
            }

            beta = here.Beta;
        }
    }

    /// <summary>The same point, or a higher one with that value on another ridge.</summary>
    private LocalMaximum Confirm(LocalMaximum here, double value)
    {
        LocalMaximum best =
            starts > 0 || !here.Converged ? search.Explore(here, At(value), Math.Max(starts, 1))[0] : here;
        return best == here ? here : Keep(Climb(best.Beta, value), value);
    }

    private LocalMaximum Keep(LocalMaximum found, double value)
    {
        Highest = found.IsAbove(Highest) ? found : Highest;
        if (found.Converged)
        {
            // Points further out were reached by another way, and may be on another ridge.
            known.RemoveAll(point =>
                (ValueAt(point) - value) * (value - estimate) > 0 && !maxima.Any(maximum => maximum.Beta == point)
            );
            known.Insert(0, found.Beta);
        }

        return found;
    }

    private LocalMaximum Climb(double[] beta, double value) =>
        search.Climb(beta, At(value), new Schedule { Slack = HeldSlack });

    private Constraint At(double value) => constraint with { Value = value };

    private double ValueAt(double[] beta) => Kernel.SumProd(contrast, beta);

    private double ChiSquare(LocalMaximum held) =>
        held.Converged ? Math.Max(0, 2 * (maxima[0].Value - held.Value)) : double.NaN;
}
