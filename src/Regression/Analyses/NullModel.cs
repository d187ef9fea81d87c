namespace VectorEngine.Regression.Analyses;

/// <summary>The model with no terms, which keeps the intercept and the offset if there are any.</summary>
internal static class NullModel
{
    /// <summary>Its log-likelihood, less the binomial constant; null where there is no such model.</summary>
    public static double? LogLikelihood(Frame frame, Execution execution)
    {
        double trials = frame.Summary.Trials;
        Solution Fit(SolverOptions options) =>
            frame.Family.Fit(frame.WithoutTerms(), frame.ClassTotals, trials, options).Solution;
        return !frame.Terms.HasIntercept
                ? frame.Family.LogLikelihoodAtZero(
                    frame.Roles.Offset is null ? null : frame.WithoutTerms(),
                    frame.ClassTotals,
                    execution
                )
            : frame.Roles.Offset is null ? frame.ClassTotals.Sum(count => Distributions.LogRatio(count, trials))
            : frame.Settled(new(execution), Fit).LogLikelihood;
    }
}
