namespace VectorEngine.Regression.Frames;

/// <summary>Where clustered errors cannot be trusted.</summary>
internal static class ClusterAdvice
{
    // The usual rule of thumb. With fewer, tests at 5% reject a true hypothesis markedly more often.
    private const int LeastClusters = 30;

    public static IEnumerable<string> Warnings(Frame frame, FitOptions options)
    {
        if (frame.Clusters is not { Count: int count })
        {
            yield break;
        }

        string column = Show.Quoted(options.ClusterBy!);
        if (count < LeastClusters)
        {
            yield return $"There are only {Show.Count(count)} clusters in {column}. With fewer than {LeastClusters}, "
                + "clustered errors tend to be too small, and so do the p-values.";
        }

        if (frame.Terms.Factors.Any(term => HasClusters(frame, options, term)))
        {
            yield return $"{column} is both the clusters and a factor. Each of its levels is fitted within one "
                + "cluster, so their errors and the intercept's are far too small. Other terms' errors hold.";
        }

        if (frame.Facts[options.ClusterBy!].SpellingWarning is { } spelling)
        {
            yield return spelling;
        }
    }

    /// <summary>
    /// Whether the covariance of so many of a term's parameters can be inverted. The clusters' scores add up to 0, and
    /// a cluster's own level has a score of 0.
    /// </summary>
    public static bool CanTest(Frame frame, FitOptions options, Term term, int parameters) =>
        frame.Clusters is null || (parameters < frame.Clusters.Count && !HasClusters(frame, options, term));

    private static bool HasClusters(Frame frame, FitOptions options, Term term) =>
        term.Parts.Any(part =>
            frame.Terms.Predictors[part.Predictor] is { TakesText: true } factor
            && factor.Variable.Columns[0].Equals(options.ClusterBy, StringComparison.OrdinalIgnoreCase)
        );
}
