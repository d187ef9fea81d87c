namespace VectorEngine.Regression.Estimating;

/// <summary>
/// The maximum-likelihood fit of two classes, with the profile of each coefficient that can have one.
/// </summary>
internal static class Profiling
{
    // A profile takes some twenty passes over the rows, so these cost as much as a thousand fits.
    private const int MostCoefficients = 500;

    public static Fitted Fit(Frame frame, SolverOptions solver, IProgress<WorkProgress>? progress)
    {
        Term[] skipped = frame.Columns > MostCoefficients ? [.. frame.Terms.Factors.Where(term => term.IsLarge)] : [];
        int count = frame.Columns - skipped.Sum(term => term.Columns);
        InputException.Require(
            count <= MostCoefficients,
            $"Profile intervals (FitOptions.Profile) take several fits each, so the limit is "
                + $"{Show.Count(MostCoefficients)} coefficients besides the levels of large factors. This model has "
                + $"{Show.Count(count)}."
        );

        var fit = BinomialFit.Find(frame.Design, frame.Summary.Trials, solver);
        var estimate = new Estimate(fit?.ToSolution(solver) ?? Solution.NotFinite);
        if (fit is not { Converged: true })
        {
            return new(frame, estimate, solver);
        }

        bool IsSkipped(int j) => Array.Exists(skipped, term => (uint)(j - term.FirstColumn) < term.Columns);
        int[] columns = [.. fit.Basis.Kept.Where(j => !IsSkipped(j))];
        var profiles = new LikelihoodProfiles(fit, Distributions.Z95, solver);
        var tests = new ProfileTest?[frame.Columns];
        foreach ((int done, int column) in columns.Index())
        {
            progress?.Report(new("Profiling", done / (double)columns.Length));
            ProfileResult profile = profiles.Of(column);
            bool isFound = !double.IsNaN(profile.ChiSquare) && profile.Low < profile.High;
            tests[column] = isFound ? TestOf(profile) : null;
        }

        string[] lost = [.. columns.Where(j => tests[j] is null).Select(j => frame.Terms.ColumnNames[j])];
        return new(frame, estimate with { Warnings = [.. Warnings(skipped, lost)] }, solver) { Profiles = tests };
    }

    public static ProfileTest? TestOf(ProfileResult? profile) =>
        profile is null
            ? null
            : new ProfileTest
            {
                ChiSquare = Distributions.Finite(profile.ChiSquare),
                P = Distributions.ChiSquareTail(Distributions.Finite(profile.ChiSquare), 1),
                Low = Distributions.Finite(profile.Low),
                High = Distributions.Finite(profile.High),
            };

    private static IEnumerable<string> Warnings(Term[] skipped, string[] lost)
    {
        if (skipped.Length > 0)
        {
            yield return $"The levels of {Show.List(skipped.Select(term => Show.Quoted(term.Label)))} have no profile "
                + "intervals, which would take too long to find for so many. Other terms' intervals allow for them.";
        }

        if (lost.Length > 0)
        {
            yield return $"There is no profile for {Show.List(lost.Select(Show.Printable))}: a fit with the "
                + "coefficient held did not converge. Look for extreme values and nearly separated data.";
        }
    }
}
