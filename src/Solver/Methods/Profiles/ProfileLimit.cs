namespace VectorEngine.Solver.Methods.Profiles;

/// <summary>
/// A coefficient's likelihood-ratio χ² against 0, and its profile limits. Each is NaN if it was not found.
/// </summary>
internal sealed record ProfileResult(double ChiSquare, double Low, double High);

/// <summary>What the search for a limit knows of a held fit.</summary>
/// <param name="Value">The held coefficient.</param>
/// <param name="ChiSquare">Twice the fall from the top; NaN if the fit failed, which counts as beyond the limit.</param>
/// <param name="Slope">How fast the objective changes with the coefficient; 0 if that is no guide.</param>
/// <param name="IsOnNewRidge">Whether it lies on a higher ridge than the fits so far, which then bracket nothing.</param>
internal sealed record ProfilePoint(double Value, double ChiSquare, double Slope, bool IsOnNewRidge = false);

/// <summary>
/// Finds where a profile's χ² is z², on the side of z's sign. That is Newton on the root of χ², which is nearly a
/// straight line, kept within what is known to bracket the limit.
/// </summary>
/// <param name="Z">The normal quantile.</param>
/// <param name="Tolerance">How near z the root must come. One more step then squares the error.</param>
internal sealed record ProfileLimit(double Z, double Tolerance)
{
    // Enough for bisection to run out of digits on each of a few ridges.
    private const int MostTries = 200;

    // A bracket has closed at this share of its distance. It holds no root if that is still missed by the gap.
    private const double ClosedBracket = 1e-4,
        LeastGap = 1e-3;

    // A move is at most this many times the distance so far, since the slope is near zero where the profile flattens.
    private const double MostGrowth = 2;

    public bool IsMet(double chiSquare) => Math.Abs(Math.Sqrt(chiSquare) - Math.Abs(Z)) < Tolerance;

    /// <summary>The limit; NaN if it is not found.</summary>
    /// <param name="origin">The value that distances are measured from, such as the estimate.</param>
    /// <param name="error">The coefficient's standard error.</param>
    /// <param name="here">The estimate, or any fit on the limit's side of it.</param>
    /// <param name="fitAt">Gives the fit at a value, or null to give up.</param>
    public double Find(double origin, double error, ProfilePoint? here, Func<double, ProfilePoint?> fitAt)
    {
        // Places are measured outwards.
        (int side, double target) = (Math.Sign(Z), Math.Abs(Z));
        double inside = double.NegativeInfinity,
            outside = double.PositiveInfinity;
        for (int tries = 0; tries < MostTries && here is not null; tries++)
        {
            double place = side * (here.Value - origin),
                root = Math.Sqrt(here.ChiSquare),
                fall = -side * here.Slope;
            double longest = tries == 0 ? target * error : Math.Max(MostGrowth * Math.Abs(place), target * error);
            double move =
                root > 0 && fall > 0 ? (target - root) * root / fall
                : root < target ? longest
                : -longest;
            if (IsMet(here.ChiSquare) && fall > 0)
            {
                return origin + (side * (place + move));
            }

            outside = here.IsOnNewRidge ? double.PositiveInfinity : outside;
            (inside, outside) = root < target ? (place, outside) : (inside, place);

            // A bracket that closes on no root was drawn on a lower ridge than the one now followed.
            outside =
                outside - inside < ClosedBracket * inside && root < target - LeastGap
                    ? double.PositiveInfinity
                    : outside;
            double next = place + Math.Clamp(move, -longest, longest);
            next = next > inside && next < outside ? next : (inside + outside) / 2;
            here = double.IsFinite(next) ? fitAt(origin + (side * next)) : null;
        }

        return double.NaN;
    }
}
