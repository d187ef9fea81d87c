namespace VectorEngine.Regression.Families;

/// <summary>
/// A kind of model: what it can be asked for, how it is fitted, and how its predictors become probabilities.
/// </summary>
[Travels]
internal abstract class Family
{
    /// <summary>Every family that can be asked for, or read from a model file.</summary>
    public static IReadOnlyList<Family> All { get; } =
    [
        new LogitFamily(),
        new ProbitFamily(),
        new LogLogFamily(),
        new LinearProbabilityFamily(),
        new MultinomialFamily(),
        new OrdinalFamily(),
    ];

    public abstract ModelKind Kind { get; }

    /// <summary>As messages and model files spell it.</summary>
    public abstract string Name { get; }

    public abstract string Title { get; }

    /// <summary>The link, for a family of two classes whose one predictor ranks the rows; else null.</summary>
    public virtual Link? Link => null;

    /// <summary>The same, as the options and the results name it.</summary>
    public virtual LinkFunction? LinkName => null;

    /// <summary>Whether the classes are ordered, so that thresholds take the intercept's place.</summary>
    public virtual bool IsOrdered => false;

    /// <summary>Whether coefficients are log-odds.</summary>
    public virtual bool HasOddsRatios => true;

    /// <summary>Whether any predictors give probabilities inside [0, 1].</summary>
    public virtual bool IsBounded => true;

    public virtual bool TakesTrials => false;

    public virtual bool TakesOffset => false;

    /// <summary>Whether the link is the logit, for which Firth's method is derived.</summary>
    public bool IsLogistic => Link is { IsCanonical: true };

    /// <summary>The link counts only for the kind of model that has a choice of them.</summary>
    public static Family Of(ModelKind kind, LinkFunction? link = null) =>
        All.FirstOrDefault(family => family.Kind == kind && family.LinkName == link)
        ?? All.First(family => family.Kind == kind);

    public static Family Of(FitOptions options) => Of(options.Model, options.Link);

    /// <summary>The family that this one is for so many classes.</summary>
    public virtual Family For(int classes) => this;

    /// <summary>How many linear predictors a row has.</summary>
    public int EquationsFor(int classes) => IsOrdered ? 1 : classes - 1;

    public int ThresholdsFor(int classes) => IsOrdered ? classes - 1 : 0;

    /// <summary>Its likelihood, which penalties and folds can wrap.</summary>
    public abstract ResponseModel ModelOf(int classes);

    /// <summary>The maximum-likelihood estimate, with its verdict on separation if the family has one.</summary>
    public abstract Estimate Fit(Design design, double[] classTotals, double trials, SolverOptions options);

    /// <summary>The log-likelihood where every coefficient is 0; null if that is no model.</summary>
    /// <param name="withOffset">If there is an offset, a design of it and an intercept.</param>
    /// <param name="classTotals">The trials in each class.</param>
    public virtual double? LogLikelihoodAtZero(Design? withOffset, double[] classTotals, Execution execution) =>
        -classTotals.Sum() * Math.Log(classTotals.Length);

    /// <summary>
    /// Each class's probability, given a buffer for each class with the predictors from the second on.
    /// </summary>
    /// <remarks>Those buffers may be overwritten, unless the family has a <see cref="Link"/>.</remarks>
    public abstract ReadOnlySpan<Memory<double>> Probabilities(
        Block block,
        ReadOnlySpan<Memory<double>> t,
        double[] thresholds
    );

    /// <summary>The same for one row, with no allocation.</summary>
    public abstract void Probabilities(ReadOnlySpan<double> t, double[] thresholds, Span<double> p);

    /// <summary>The same as operations, for export.</summary>
    public abstract Op[] Export(Op[] t, double[] thresholds);
}
