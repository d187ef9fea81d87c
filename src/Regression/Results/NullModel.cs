namespace VectorEngine.Regression;

/// <summary>The model with no terms, which keeps the intercept and the offset if there are any.</summary>
internal static class NullModel
{
    /// <summary>Its log-likelihood, less the binomial constant; null where there is no such model.</summary>
    public static double? LogLikelihood(Frame frame, ModelKind kind, Execution execution)
    {
        double trials = frame.Totals.Trials;
        if (frame.Roles.Offset is null)
        {
            return frame.Terms.HasIntercept ? frame.ClassTotals.Sum(count => Distributions.LogRatio(count, trials))
                : kind == ModelKind.LinearProbability ? null
                : -trials * Math.Log(frame.Classes.Count);
        }

        Frame bare = frame.WithoutTerms();
        var solver = new SolverOptions(execution);
        return !frame.Terms.HasIntercept ? new BinomialLikelihood(bare, execution).Evaluate([0], withCurvature: false).Value
            : kind == ModelKind.Ordinal ? ClassFit.Find(bare, frame.ClassTotals, ordinal: true, solver).LogLikelihood
            : BinomialSolution.Find(bare, trials, solver).LogLikelihood;
    }
}
