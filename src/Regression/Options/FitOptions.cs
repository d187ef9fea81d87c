namespace VectorEngine.Regression;

/// <summary>How the classes' probabilities depend on the terms.</summary>
[JsonConverter(typeof(JsonStringEnumConverter<ModelKind>))]
public enum ModelKind
{
    /// <summary>Two classes: logit P(event) = x·β, or the same with another <see cref="LinkFunction"/>.</summary>
    [JsonStringEnumMemberName("logistic")]
    Logistic,

    /// <summary>P(Y = k) = x·βₖ for each class after the first, which takes the remainder.</summary>
    [JsonStringEnumMemberName("linear-probability")]
    LinearProbability,

    /// <summary>
    /// log(P(Y = k) / P(Y = first)) = x·βₖ. With two classes this is the logistic model, and is reported as that.
    /// </summary>
    [JsonStringEnumMemberName("multinomial")]
    Multinomial,

    /// <summary>Proportional odds: logit P(Y ≤ k) = ζₖ − x·β.</summary>
    [JsonStringEnumMemberName("ordinal")]
    Ordinal,
}

/// <summary>What a fit does with a row that has a missing value in a column that it uses.</summary>
public enum MissingValues
{
    /// <summary>Leaves the row out, and counts it.</summary>
    Drop,

    /// <summary>Throws an <see cref="InputException"/> that names the column and the row.</summary>
    Error,
}

/// <summary>How standard errors are found.</summary>
[JsonConverter(typeof(JsonStringEnumConverter<Covariance>))]
public enum Covariance
{
    /// <summary>From the model's information matrix.</summary>
    [JsonStringEnumMemberName("model")]
    Model,

    /// <summary>From the HC0 sandwich, which does not assume that the model is right.</summary>
    [JsonStringEnumMemberName("robust")]
    Robust,
}

/// <summary>What a column of weights stands for.</summary>
[JsonConverter(typeof(JsonStringEnumConverter<WeightType>))]
public enum WeightType
{
    /// <summary>Counts: a row of weight k is k copies of it in every statistic.</summary>
    [JsonStringEnumMemberName("frequency")]
    Frequency,

    /// <summary>
    /// Sampling or class weights, whose scale does not matter. A row stays whole in one fold, standard errors come from
    /// the sandwich, and figures of likelihood use weights that add up to the rows.
    /// </summary>
    [JsonStringEnumMemberName("sampling")]
    Sampling,
}

/// <summary>Which order of a text column's levels gives the event, and each factor's reference level.</summary>
public enum LevelOrder
{
    /// <summary>By ordinal comparison of their names.</summary>
    Sorted,

    /// <summary>That of an enum, an ordered dictionary or a wrapped column's levels, where there is one.</summary>
    Declared,
}

/// <summary>
/// glmnet's penalty, λ(α‖β‖₁ + (1 − α)‖β‖²/2), on standardised columns and beside −loglik/N. The intercept is free.
/// </summary>
public sealed record Penalty
{
    /// <summary>λ, or null to take the one with the least cross-validated deviance.</summary>
    public double? Lambda { get; init; }

    /// <summary>α: 1 is the lasso, which is the default, and 0 is ridge.</summary>
    public double Alpha { get; init; } = 1;

    /// <summary>The number of folds for cross-validation; 10 by default.</summary>
    public int Folds { get; init; } = 10;

    /// <summary>Decides which rows fall in which fold; 1 by default.</summary>
    public int Seed { get; init; } = 1;
}

/// <summary>What to fit and how. The defaults give R's <c>glm</c> with the binomial family.</summary>
public sealed record FitOptions
{
    /// <summary>
    /// A condition in the formula's notation, such as <c>age >= 30 &amp; region != "north"</c>. Only the rows where it
    /// is true are read, and terms learn from no others.
    /// </summary>
    public string? Where { get; init; }

    /// <summary>A column of weights, which <see cref="WeightType"/> gives their meaning.</summary>
    public string? Weights { get; init; }

    /// <summary>What the weights stand for; frequencies by default.</summary>
    public WeightType WeightType { get; init; }

    /// <summary>The order of levels; sorted by default. An ordinal response always takes a declared order.</summary>
    public LevelOrder LevelOrder { get; init; }

    /// <summary>A column of trials, which makes the response a count of events.</summary>
    public string? Trials { get; init; }

    /// <summary>A column that is added to the linear predictor as it is.</summary>
    public string? Offset { get; init; }

    /// <summary>What to do with missing values.</summary>
    public MissingValues Missing { get; init; }

    /// <summary>The kind of model.</summary>
    public ModelKind Model { get; init; }

    /// <summary>For <see cref="ModelKind.Logistic"/>: the link; the logit by default.</summary>
    public LinkFunction Link { get; init; }

    /// <summary>
    /// The response's values in order, in place of their sorted order. With two, the second is the event.
    /// </summary>
    public IReadOnlyList<string>? Classes { get; init; }

    /// <summary>How standard errors are found.</summary>
    public Covariance Covariance { get; init; }

    /// <summary>
    /// A column of ids, text or numbers. The standard errors then allow for any dependence among the rows that share
    /// one, as with R's <c>vcovCL(type = "HC0")</c>. A row without an id has a missing value.
    /// </summary>
    public string? ClusterBy { get; init; }

    /// <summary>
    /// Whether to use Firth's penalised likelihood, whose estimates are finite even on separated data.
    /// </summary>
    public bool Firth { get; init; }

    /// <summary>
    /// Whether to add each coefficient's likelihood-ratio test and profile interval, which are penalised with
    /// <see cref="Firth"/>. Each costs several fits.
    /// </summary>
    public bool Profile { get; init; }

    /// <summary>A ridge, lasso or elastic-net penalty; none by default.</summary>
    public Penalty? Penalty { get; init; }

    /// <summary>Fits on this many principal components of the standardised columns.</summary>
    public int? Components { get; init; }

    /// <summary>Chooses among the formula's terms, as R's <c>step</c> does. By default, all are fitted.</summary>
    public SelectionDirection? Select { get; init; }

    /// <summary>What <see cref="Select"/> goes by; AIC by default.</summary>
    public Criterion Criterion { get; init; }

    /// <summary>
    /// Whether to add a likelihood-ratio test of each term, as R's <c>drop1</c> does. Each costs a refit.
    /// </summary>
    public bool TermTests { get; init; }

    /// <summary>Whether to add each predictor's average effect on the probability.</summary>
    public bool Margins { get; init; }

    /// <summary>
    /// The number of folds for out-of-fold measures; none by default. What terms learn, selection and λ are redone in
    /// each.
    /// </summary>
    public int? Validate { get; init; }

    /// <summary>Decides which rows fall in which of those folds; 1 by default.</summary>
    public int ValidationSeed { get; init; } = 1;

    /// <summary>
    /// Whether to find standard errors and the separation verdict; true by default. Estimates alone are faster on wide
    /// data.
    /// </summary>
    public bool Inference { get; init; } = true;

    /// <summary>
    /// Whether to add VIF, conditioning and goodness of fit, which take a few more passes over the data.
    /// </summary>
    public bool Diagnostics { get; init; }

    /// <summary>
    /// The most threads to use; one for each processor by default. The result is the same, bit for bit, for any number.
    /// </summary>
    public int? Threads { get; init; }

    /// <summary>
    /// The most bytes of a source's columns to hold in memory; the rest goes to a temporary file. By default, 60% of
    /// what is free.
    /// </summary>
    public long? MemoryBudget { get; init; }

    internal bool IsRobust =>
        Covariance == Covariance.Robust
        || ClusterBy is not null
        || (WeightType == WeightType.Sampling && Penalty is null);

    /// <summary>
    /// Whether each row's influence will be asked for, so that even rows of empty cells must be kept.
    /// </summary>
    internal bool ForInfluence { get; init; }

    /// <summary>Whether to keep what a report draws.</summary>
    internal bool ForReport { get; init; }

    /// <summary>Where the table's rows answer requests.</summary>
    internal Func<Table, IExecutor>? Executor { get; init; }

    /// <summary>
    /// Changes how the solver goes about the fit, so that tests can reach each of its paths on small data.
    /// </summary>
    internal Func<SolverOptions, SolverOptions>? Tuning { get; init; }

    /// <summary>False is plain Newton on all rows, which tests and benchmarks compare with.</summary>
    internal bool Shortcuts { get; init; } = true;
}
