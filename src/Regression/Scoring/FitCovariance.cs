namespace VectorEngine.Regression.Scoring;

/// <summary>A fit's covariance, from the solver or from a model file. It holds nothing of the data.</summary>
internal sealed class FitCovariance
{
    // A cancelling sum that leaves less than this share of its terms is zero.
    private const double Rounding = 1e-7;

    // A root that is made only to score with may take 200 MB.
    private const long MostNumbersToMake = 25_000_000;

    private readonly Lazy<ICovarianceOperator> covariance;
    private RowVariances? rowVariances;

    public FitCovariance(ICovarianceOperator covariance, double[]? unseen) =>
        (this.covariance, Unseen) = (new(covariance), unseen);

    /// <summary>Most readers only score, so the numbers are not looked at until they are wanted.</summary>
    public FitCovariance(StoredCovariance stored, int parameters) =>
        (Stored, covariance, Unseen) = (stored, new(() => stored.Restore(parameters)), stored.Unseen);

    public ICovarianceOperator Operator => covariance.Value;

    /// <inheritdoc cref="Solution.Unseen"/>
    public double[]? Unseen { get; }

    /// <summary>As a model file has it.</summary>
    public StoredCovariance Stored => field ??= StoredCovariance.Of(Operator, Unseen);

    public static FitCovariance? Of(Solution solution) =>
        solution.Covariance is { } covariance ? new(covariance.Operator, solution.Unseen) : null;

    /// <summary>Whether a sum is zero but for rounding, given the sum of its terms' sizes.</summary>
    public static bool Cancels(double sum, double size) => Math.Abs(sum) <= Rounding * size;

    /// <summary>The standard error of a linear combination, which has a weight for each of the parameters.</summary>
    public double StdError(double[] weights, Execution execution) =>
        Vectors.Norm(Operator.RootOf([weights], execution)[0]);

    /// <summary>For a model of one equation.</summary>
    public RowVariances ForRows(Layout layout, Execution execution) =>
        rowVariances ??= new(
            layout,
            Operator as CovarianceRoot
                ?? Operator.ToRoot(MostNumbersToMake, execution)
                ?? throw new InputException(
                    "There can be no intervals (ScoreOptions.Interval): the model has too many levels for the whole "
                        + "of its covariance to be formed. Merge rare levels, and refit."
                )
        );
}
