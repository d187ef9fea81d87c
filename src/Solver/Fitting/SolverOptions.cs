namespace VectorEngine.Solver.Fitting;

/// <summary>What a fit is asked for, and how it may go about it.</summary>
internal sealed record SolverOptions(Execution Execution) : SparseOptions(Execution)
{
    // The last step is taken too, and leaves the estimates far inside the tolerance. Only standard errors need all of
    // it.
    private const double SlackForEstimates = 10;

    /// <summary>For a binomial likelihood.</summary>
    public Link Link { get; init; } = Link.Logit;

    /// <summary>Whether standard errors and a proof of overlap are wanted, which take one exact Hessian.</summary>
    public bool Inference { get; init; } = true;

    /// <summary>Whether standard errors come from the sandwich.</summary>
    public bool Robust { get; init; }

    /// <summary>For a sandwich whose scores are summed within these first.</summary>
    public Clusters? Clusters { get; init; }

    /// <summary>
    /// Bounds on the memory for clusters' sums. The least holds a million clusters of a dozen columns, in one pass.
    /// </summary>
    public (long Least, long Most) ClusterBytes { get; init; } = (128L << 20, 4L << 30);

    /// <summary>Whether plain columns of numbers are taken to be finite without a look.</summary>
    public bool TrustsNumbers { get; init; }

    /// <summary>Whether samples and gradient-only passes may be used. False is plain Newton on all rows.</summary>
    public bool Shortcuts { get; init; } = true;

    /// <summary>The estimate for the same columns on nearly the same rows, which saves the fit of a sample.</summary>
    public double[]? Near { get; init; }

    /// <summary>Whether a climb that has stalled starts again along a fading ridge.</summary>
    public bool RidgeContinuation { get; init; }

    /// <summary>What may be tried after a failure.</summary>
    public IReadOnlyList<Recovery> Recoveries { get; init; } = Recovery.All;

    /// <summary>
    /// From this many columns on, Newton's guess at the separated rows comes before the search, whose cost grows as
    /// their cube.
    /// </summary>
    public int LeastColumnsToGuess { get; init; } = 24;

    /// <summary>
    /// With more pairs of groups than this, a penalised fit stores no cells: a pass would look up one for each pair.
    /// </summary>
    public int MostStoredPairs { get; init; } = 28;

    /// <summary>From this many slots in its groups on, a design's levels are counted before it is fitted.</summary>
    public int LeastLevelsToCount { get; init; } = 24;

    /// <summary>Told the log-likelihood after each pass over all rows.</summary>
    public Action<double>? Progress { get; init; }

    public Schedule Schedule =>
        new()
        {
            Shortcuts = Shortcuts,
            EndExact = Inference,
            Slack = Inference ? 1 : SlackForEstimates,
            Progress = Progress,
        };

    /// <summary>The model of two classes, with <see cref="Link"/>.</summary>
    public BinomialModel Binomial => new(Link);

    public BinomialLikelihood LikelihoodOf(Design design) => Binomial.LikelihoodOf(design, Execution);

    /// <summary>The same, with the expected information for its curvature.</summary>
    public BinomialLikelihood InformationOf(Design design) => Binomial.InformationOf(design, Execution);

    /// <summary>The kind of covariance that is asked for, as <see cref="Restatement.Covariance"/> gives it.</summary>
    public ICovariance CovarianceOf(Restatement restatement, IFactor factor, double[][] inverseRoot, double[] beta)
    {
        Design design = restatement.Working;
        var scores = new RowScores(restatement.Model, restatement.Model.Spread(design.Layout, beta));
        IMeat? meat =
            !Robust ? null
            : Clusters is null ? Sandwich.Meat(design, scores, Execution)
            : ClusteredMeat.Of(design, scores, Clusters, ClusterBytes, Execution);
        return restatement.Covariance(factor, inverseRoot, beta, meat, Execution);
    }
}
