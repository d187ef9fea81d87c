using System.Collections.ObjectModel;

namespace VectorEngine.Regression;

/// <summary>The result of a fit. A value that does not exist, or was not asked for, is null.</summary>
public sealed record LogisticFit
{
    /// <summary>Whether the estimates can be trusted. Look here first.</summary>
    public FitStatus Status { get; init; }

    /// <summary>The kind of model.</summary>
    [JsonPropertyName("model")]
    public ModelKind Kind { get; init; }

    /// <summary>The link of a model of the kind <see cref="ModelKind.Logistic"/>.</summary>
    public LinkFunction? Link { get; init; }

    /// <summary>The formula, as it was given; after selection, that of the chosen terms.</summary>
    public string Formula { get; init; } = "";

    /// <summary>The response's column, or its expression.</summary>
    public string Response { get; init; } = "";

    /// <summary>The column of trials, if the response counts events.</summary>
    public string? Trials { get; init; }

    /// <summary>The condition that chose the rows: <see cref="FitOptions.Where"/>.</summary>
    public string? Where { get; init; }

    /// <summary>The response's values in order. With two, the second is the event.</summary>
    public IReadOnlyList<string> Classes { get; init; } = [];

    /// <summary>Rows that took part: those with no missing value, and with some weight and trials.</summary>
    public long Rows { get; init; }

    /// <summary>Rows left out for a missing value.</summary>
    public long RowsDropped { get; init; }

    /// <summary>For each column that had missing values, how many.</summary>
    public IReadOnlyDictionary<string, long> MissingByColumn { get; init; } = ReadOnlyDictionary<string, long>.Empty;

    /// <summary>The sum of the rows' weights.</summary>
    public double Observations { get; init; }

    /// <summary>How the weights were read; null if there were none.</summary>
    public WeightType? WeightType { get; init; }

    /// <summary>
    /// The weighted trials that fell in each of the <see cref="Classes"/>. With two, the second is the events.
    /// </summary>
    public IReadOnlyList<double>? ClassCounts { get; init; }

    /// <summary>Steps taken on all rows.</summary>
    public int Iterations { get; init; }

    /// <summary>The SIMD backend that ran.</summary>
    public string Backend { get; init; } = "";

    /// <summary>How the standard errors were found.</summary>
    public Covariance Covariance { get; init; }

    /// <summary>The clusters that the robust errors allow for; needs <see cref="FitOptions.ClusterBy"/>.</summary>
    public ClusterSummary? Clusters { get; init; }

    /// <summary>Whether the estimates are Firth's.</summary>
    public bool Firth { get; init; }

    /// <summary>
    /// One for each column of the design, in R's order; with several equations, all of one and then the next.
    /// </summary>
    public IReadOnlyList<Coefficient> Coefficients { get; init; } = [];

    /// <summary>Tests of each term that has a factor, as a whole.</summary>
    public IReadOnlyList<FactorTest> Factors { get; init; } = [];

    /// <summary>
    /// A place for the result of <see cref="TestContrasts"/>, which the summary and the JSON then show.
    /// </summary>
    public ContrastTests? Contrasts { get; init; }

    /// <summary>The log-likelihood, without any penalty. On separated data, its limit.</summary>
    public double LogLikelihood { get; init; }

    /// <summary>Twice the log-likelihood's shortfall from a model that fits each row exactly.</summary>
    public double Deviance { get; init; }

    /// <summary>The deviance with no terms but the intercept and the offset, where the model has them.</summary>
    public double? NullDeviance { get; init; }

    /// <summary>
    /// Observations less free parameters; null under a penalty, or if tiny weights would make it negative.
    /// </summary>
    public double? ResidualDf { get; init; }

    /// <summary>Akaike's information criterion.</summary>
    public double? Aic { get; init; }

    /// <summary>The Bayesian information criterion.</summary>
    public double? Bic { get; init; }

    /// <summary>The likelihood-ratio test against the null model.</summary>
    public ChiSquareTest? LikelihoodRatio { get; init; }

    /// <summary>Whether the classes overlap.</summary>
    public Separation? Separation { get; init; }

    /// <summary>Condition numbers; needs <see cref="FitOptions.Diagnostics"/>.</summary>
    public Conditioning? Conditioning { get; init; }

    /// <summary>Tests of fit; needs <see cref="FitOptions.Diagnostics"/>.</summary>
    public GoodnessOfFit? GoodnessOfFit { get; init; }

    /// <summary>The penalty that was used.</summary>
    public PenaltySummary? Penalty { get; init; }

    /// <summary>The principal components that were used.</summary>
    public ComponentSummary? Components { get; init; }

    /// <summary>How the terms were chosen; needs <see cref="FitOptions.Select"/>.</summary>
    public Selection? Selection { get; init; }

    /// <summary>
    /// A test of each term that no interaction contains; needs <see cref="FitOptions.TermTests"/>.
    /// </summary>
    public IReadOnlyList<TermTest>? TermTests { get; init; }

    /// <summary>Each predictor's average effect on the probability; needs <see cref="FitOptions.Margins"/>.</summary>
    public IReadOnlyList<MarginalEffect>? MarginalEffects { get; init; }

    /// <summary>
    /// How well rows are predicted by fits that did not see them; needs <see cref="FitOptions.Validate"/>.
    /// </summary>
    public Validation? Validation { get; init; }

    /// <summary>What the user should know before relying on the fit.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>How long the fit took. A model file does not keep it.</summary>
    public Timing? Timing { get; init; }

    /// <summary>The model, for scoring and saving.</summary>
    [JsonIgnore]
    public LogisticModel Model
    {
        get =>
            AttachedModel
            ?? throw new InvalidOperationException("This result was not made by a fit, and has no model.");
        internal init => AttachedModel = value;
    }

    internal Family Family => Family.Of(Kind, Link);

    internal LogisticModel? AttachedModel { get; private init; }

    /// <summary>Null for a fit from a model file, or on a path.</summary>
    internal CellSample? Sample { get; init; }

    /// <summary>The fit's limit, which holds for later work on its covariance too.</summary>
    internal int? Threads { get; init; }

    /// <summary>The coefficients that are neither the intercept nor thresholds.</summary>
    internal IEnumerable<Coefficient> Slopes =>
        Coefficients.SkipLast(Family.ThresholdsFor(Classes.Count)).Where(c => c.Term != ModelTerms.InterceptName);

    internal bool HasOddsRatios => Family.HasOddsRatios;

    /// <summary>The sentences that end the summary.</summary>
    internal IEnumerable<string> Verdicts =>
        new[]
        {
            Separation?.Message ?? (Status == FitStatus.NotConverged && Warnings.Count > 0 ? Warnings[0] : null),
            Penalty is null
                ? null
                : "A penalty shrinks the estimates on purpose, so they have no standard errors or p-values.",
            Selection is null ? null : SelectionAdvice.Optimism,
            Conditioning?.Message,
        }.OfType<string>();

    internal FitCovariance? Uncertainty { get; init; }

    /// <summary>Needs <see cref="FitOptions.ForReport"/>.</summary>
    internal IReadOnlyList<EffectCurve>? EffectCurves { get; init; }

    /// <summary>
    /// The coefficient of a term, such as <c>age</c> or <c>purpose[car]</c>; with several equations, for one class.
    /// </summary>
    /// <exception cref="KeyNotFoundException">There is no such coefficient.</exception>
    public Coefficient this[string term, string? level = null] =>
        CoefficientIndex.Find(Coefficients, term, level)
        ?? throw new KeyNotFoundException(
            $"There is no coefficient {Show.Quoted(term)}{(level is null ? "" : $" for {Show.Quoted(level)}")}. "
                + $"The terms are {Show.List(Coefficients.Count, k => Coefficients[k].Label)}."
        );

    /// <summary>
    /// The covariances of these coefficients. By default they are all, but for the levels of the largest factors if
    /// there would be more than 5,000.
    /// </summary>
    /// <exception cref="InputException">The fit has no covariance, or no such coefficient.</exception>
    public CovarianceMatrix CovarianceMatrix(
        IReadOnlyList<string>? terms = null,
        CancellationToken cancellation = default
    ) => new(this, terms, Execution.Of(Threads, cancellation));

    /// <summary>
    /// Estimates and tests sums of coefficients, such as <c>purpose[car] - purpose[tv]</c> or <c>10 * age = 1</c>, one
    /// by one and together.
    /// </summary>
    /// <exception cref="InputException">The fit has no covariance, or cannot estimate one of them.</exception>
    public ContrastTests TestContrasts(IEnumerable<string> contrasts, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(contrasts);
        return new Contrasts(this, Execution.Of(Threads, cancellation)).Test(contrasts);
    }

    /// <summary>The same for one sum, given as a weight for each coefficient that is in it.</summary>
    /// <exception cref="InputException">The fit has no covariance, or cannot estimate it.</exception>
    public Contrast TestContrast(IReadOnlyDictionary<string, double> weights, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(weights);
        return new Contrasts(this, Execution.Of(Threads, cancellation)).Test(weights);
    }

    /// <summary>The result as JSON.</summary>
    public string ToJson() => Json.Text(this, JsonWriting.Default.LogisticFit);

    /// <summary>A summary for people.</summary>
    public override string ToString() => FitText.Of(this);

    /// <summary>The same as <see cref="ToJson"/> in pieces, since millions of coefficients outgrow a string.</summary>
    internal void WriteJson(Action<string> write) =>
        Json.Write(this, JsonWriting.Default.LogisticFit, piece => write(System.Text.Encoding.UTF8.GetString(piece)));

    /// <summary>The covariance, or the reason why the fit has none.</summary>
    /// <param name="wanted">What needs it, as in "There can be no …".</param>
    internal FitCovariance RequireCovariance(string wanted) =>
        Uncertainty
        ?? throw new InputException(
            $"There can be no {wanted}: "
                + this switch
                {
                    { Penalty: not null } =>
                        "a penalty (FitOptions.Penalty) shrinks the estimates on purpose, so they have no covariance.",
                    { Status: FitStatus.NotConverged } => "the fit did not converge, so it has no covariance.",
                    _ when Coefficients.Any(c => c.StdError is not null) =>
                        "the model's file holds no covariance, as it is from an earlier release. Refit the model.",
                    { Status: FitStatus.Separated } when !Coefficients.Any(c => c.Estimate is not null) =>
                        "the data is separated, and no estimate is finite.",
                    _ => "the fit has no standard errors. If it is of estimates alone (FitOptions.Inference = false), "
                        + "refit it with them.",
                }
        );
}
