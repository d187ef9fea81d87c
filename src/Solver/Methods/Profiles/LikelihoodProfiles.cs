namespace VectorEngine.Solver.Methods.Profiles;

/// <summary>The exact profiles of a binomial fit that has converged, on data that may be separated.</summary>
internal sealed class LikelihoodProfiles(BinomialFit solution, double z, SolverOptions options)
{
    private readonly Basis basis = solution.Basis;
    private readonly SolverOptions options = options with { Progress = null };

    /// <summary>For a column that was kept. A side with no limit is infinite, and what was not found is NaN.</summary>
    public ProfileResult Of(int column) => solution.Unidentified[column] ? OfDivergent(column) : OfFinite(column);

    /// <summary>
    /// Separated rows can be fitted perfectly whatever this coefficient is, so only the others count.
    /// </summary>
    private ProfileResult OfFinite(int column)
    {
        (Design working, Ascent top) = (solution.Finite!.Working, solution.Finite.Ascent);
        double[] contrast = working.GradientFrom(basis.Original, Vectors.Axis(basis.Original.Columns, column));
        var curve = new ProfileCurve(working, contrast, top.Last.Value, options);
        HeldFit estimate = curve.At(top.Beta, top.Last.Value, null, top.Model);
        return new(curve.ChiSquare(curve.Follow(estimate, 0)), curve.Limit(estimate, -z), curve.Limit(estimate, z));
    }

    /// <summary>
    /// The other columns separate the same rows whatever this coefficient is. If those are all the separated rows, its
    /// profile is flat. If not, it rises for ever on the side of the separating direction, and has a limit on the
    /// other.
    /// </summary>
    private ProfileResult OfDivergent(int column)
    {
        var failure = new ProfileResult(double.NaN, double.NaN, double.NaN);
        var others = new RebasedDesign(basis.Original, [.. basis.Kept.Where(j => j != column)], []);
        double trials = Totals.ByClass(others, 2, options.Execution).Sum();
        BinomialFit? without = Recovery.Settle(
            options,
            care => BinomialFit.Find(others, trials, care),
            fit => fit?.Verdict ?? Verdict.NotFinite
        );
        if (without is not { Converged: true })
        {
            return failure;
        }

        if (without.Separation?.Rows.Count == solution.Separation!.Rows.Count)
        {
            return new(0, double.NegativeInfinity, double.PositiveInfinity);
        }

        Design rows = without.Separation is { Mask: { } mask }
            ? new RestrictedDesign(basis.Independent, mask)
            : basis.Independent;
        if (Basis.Find(rows, options.Execution) is not { Working: var working })
        {
            return failure;
        }

        double[] contrast = working.GradientFrom(basis.Original, Vectors.Axis(basis.Original.Columns, column)),
            beta = working.CoefficientsFrom(basis.Original, others.CoefficientsFor(basis.Original, without.Beta));
        Point atZero = options.LikelihoodOf(working).Evaluate(beta, withCurvature: true);
        var model = QuadraticModel.At(atZero.Curvature!, options.Execution);
        var curve = new ProfileCurve(working, contrast, solution.LogLikelihood, options);

        HeldFit zero = curve.At(beta, atZero.Value, atZero.Gradient, model) with { Value = 0 };
        return solution.Separation.Direction[column] switch
        {
            > 0 => new(curve.ChiSquare(zero), curve.Limit(zero, -z), double.PositiveInfinity),
            < 0 => new(curve.ChiSquare(zero), double.NegativeInfinity, curve.Limit(zero, z)),
            _ => failure,
        };
    }
}
