namespace VectorEngine.Solver;

/// <summary>
/// The maximum of Firth's objective as a function of one linear combination of its parameters, which is held fixed.
/// </summary>
internal sealed class Profile
{
    // A limit is found once the root of χ² is this near z. One more Newton step then squares the error.
    private const double RootTolerance = 1e-6;

    // Enough for bisection to run out of digits on each of a few ridges.
    private const int MostTries = 200;

    // A bracket has closed at this share of its distance. It holds no root if that is still missed by the gap.
    private const double ClosedBracket = 1e-4,
        LeastGap = 1e-3;

    // The distance grows by at most this factor, since the slope is near zero where the profile flattens.
    private const double MostGrowth = 3;

    // A leg of this many standard errors stays on its ridge. A far value takes longer legs rather than more.
    private const double LegErrors = 2;
    private const int MostLegs = 6;

    // Only the value of a held fit is used, and its error is the square of the parameters'.
    private const double HeldSlack = 100;

    private readonly FirthSearch search;
    private readonly LocalMaximum[] maxima;
    private readonly double[] contrast,
        ridge;
    private readonly double estimate,
        error;
    private readonly int pivot,
        starts;
    private readonly List<double[]> known = [];

    /// <param name="search">Climbs the objective.</param>
    /// <param name="maxima">The estimate, then other maxima that the interval must cover.</param>
    /// <param name="contrast">The combination.</param>
    /// <param name="curvature">The factor of the curvature at the estimate.</param>
    /// <param name="starts">How many more starts confirm each result.</param>
    public Profile(FirthSearch search, LocalMaximum[] maxima, double[] contrast, IFactor curvature, int starts)
    {
        (this.search, this.maxima, this.contrast, this.starts, Highest) = (search, maxima, contrast, starts, maxima[0]);
        estimate = ValueAt(Highest.Beta);
        known.AddRange(maxima.Select(maximum => maximum.Beta));

        // The best parameters move along A⁻¹·contrast at first.
        ridge = curvature.Solve(contrast);
        error = Math.Sqrt(Kernel.SumProd(ridge, contrast));
        ridge = Vectors.Times(ridge, 1 / (error * error));
        pivot = Enumerable
            .Range(0, contrast.Length)
            .MaxBy(j => Math.Abs(contrast[j]) / Math.Sqrt(curvature.Diagonal[j]));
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
        // Newton on the signed root of χ², which is nearly a straight line, kept within what is known to bracket it.
        double inside = maxima.Max(maximum => Math.Sign(z) * (ValueAt(maximum.Beta) - estimate)),
            outside = double.PositiveInfinity,
            distance = inside + (Math.Abs(z) * error);
        for (int tries = 0; tries < MostTries; tries++)
        {
            double value = estimate + Math.CopySign(distance, z);
            LocalMaximum here = Follow(value);
            if (!here.Converged || Math.Abs(Math.Sqrt(ChiSquare(here)) - Math.Abs(z)) < RootTolerance)
            {
                // Beyond a point on a higher ridge, the bracket no longer holds.
                LocalMaximum best = Confirm(here, value);
                (outside, here) = (best == here ? outside : double.PositiveInfinity, best);
            }

            double root = Math.Sqrt(ChiSquare(here)),
                slope = At(value).Slope(search.Likelihood.Evaluate(here.Beta, withCurvature: false).Gradient);
            double next = distance + ((Math.Abs(z) - root) * root / Math.Abs(slope));
            if (Math.Abs(root - Math.Abs(z)) < RootTolerance)
            {
                return estimate + Math.CopySign(next, z);
            }

            (inside, outside) = root < Math.Abs(z) ? (distance, outside) : (inside, distance);

            // A bracket that closes on no root was drawn on a lower ridge than the one now followed.
            outside =
                outside - inside < ClosedBracket * inside && root < Math.Abs(z) - LeastGap
                    ? double.PositiveInfinity
                    : outside;
            distance =
                next > inside && next < Math.Min(outside, MostGrowth * distance)
                    ? next
                    : Math.Min((inside + outside) / 2, MostGrowth * distance);
        }

        return double.NaN;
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
        int legs = (int)Math.Clamp(Math.Ceiling(Math.Abs(value - from) / (LegErrors * error)), 1, MostLegs);
        for (int leg = 1; ; leg++)
        {
            double next = leg == legs ? value : from + ((value - from) * leg / legs);
            LocalMaximum here = Keep(Climb(Vectors.Plus(beta, next - ValueAt(beta), ridge), next), next);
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

    private LinearConstraint At(double value) => new(contrast, pivot, value);

    private double ValueAt(double[] beta) => Kernel.SumProd(contrast, beta);

    private double ChiSquare(LocalMaximum held) =>
        held.Converged ? Math.Max(0, 2 * (maxima[0].Value - held.Value)) : double.NaN;
}
