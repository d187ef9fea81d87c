namespace VectorEngine.Solver;

/// <summary>Firth's estimate, which is finite even on separated data, and the profiles of its penalised likelihood.</summary>
internal sealed class FirthFit
{
    private readonly Basis basis;
    private readonly FirthLikelihood likelihood;
    private readonly Execution execution;
    private readonly Ascent ascent;

    /// <exception cref="NonFiniteDesignException">The design holds NaN or an infinity.</exception>
    public FirthFit(Design design, double trials, SolverOptions options)
    {
        execution = options.Execution;
        basis = new Basis(design, execution);
        likelihood = new FirthLikelihood(basis.Working, execution);
        var plain = new BinomialLikelihood(basis.Working, execution);

        // On many rows the penalty moves the estimate little, so the cheap likelihood does most of the climb.
        (Point cold, QuadraticModel? model) = WarmStart.Find(basis, plain, 1, trials, options);
        Ascent? rough = design.Rows > 50L * design.Columns ? WarmStart.FitRoughly(plain, WarmStart.Ridge(basis, trials), cold.Beta, model, execution) : null;
        Point start = likelihood.Evaluate(rough?.Beta ?? cold.Beta, withCurvature: true);
        start = double.IsFinite(start.Value) ? start : likelihood.Evaluate(cold.Beta, withCurvature: true);
        ascent = Newton.Maximise(likelihood, double.IsFinite(start.Value) ? start : throw new NonFiniteDesignException(), null, options.Schedule with { EndExact = false, Slack = 0.1 }, execution);

        Point end = plain.Evaluate(ascent.Beta, withCurvature: options.Inference);
        Cholesky? information = options.Inference && ascent.Converged ? QuadraticModel.At(end.Curvature!, execution).Factor : null;
        Solution = new Solution(basis.Working.CoefficientsFor(design, ascent.Beta), end.Value, basis.Kept.Length, ascent.Converged, ascent.Trail.Steps)
        {
            Basis = basis,
            CovarianceRoot = information is null ? null : basis.Working.CoefficientsFor(design, information.InverseRoot(execution), basis.Kept.Length),
            Information = information is null ? null : (basis.Working, information),
        };
    }

    public Solution Solution { get; }

    /// <summary>For each column that was kept, the profile of its coefficient.</summary>
    public Profile?[] Profiles()
    {
        int size = basis.Kept.Length;
        double[][] identity = [.. Enumerable.Range(0, size).Select(j => (double[])[.. Enumerable.Range(0, size).Select(k => j == k ? 1.0 : 0)])];
        double[][] contrasts = basis.Working.CoefficientsFor(basis.Original, identity, size);
        return [.. contrasts.Select((contrast, j) => basis.Kept.Contains(j) ? new Profile(likelihood, ascent, contrast, execution) : null)];
    }
}
