namespace VectorEngine.Regression;

/// <summary>One coefficient of a fit. A value that does not exist, or was not asked for, is null.</summary>
public sealed record Coefficient
{
    /// <summary>
    /// Its name, such as <c>(Intercept)</c>, <c>age</c>, <c>purpose[car]</c> or the threshold <c>low|high</c>.
    /// </summary>
    public string Term { get; init; } = "";

    /// <summary>The class whose equation it is in, in a model with several.</summary>
    public string? Level { get; init; }

    /// <summary>The estimate; null if the term is aliased or has no finite one.</summary>
    public double? Estimate { get; init; }

    /// <summary>Its standard error.</summary>
    public double? StdError { get; init; }

    /// <summary>The estimate over its standard error.</summary>
    public double? Z { get; init; }

    /// <summary>The two-sided Wald p-value.</summary>
    public double? P { get; init; }

    /// <summary>e to the estimate, where that is a logarithm of odds.</summary>
    public double? OddsRatio { get; init; }

    /// <summary>The lower end of the odds ratio's 95% Wald interval.</summary>
    public double? OddsRatioLow { get; init; }

    /// <summary>The upper end of that interval.</summary>
    public double? OddsRatioHigh { get; init; }

    /// <summary>Whether earlier columns determine this one, so that it was dropped.</summary>
    public bool Aliased { get; init; }

    /// <summary>For an aliased term, what it equals, such as <c>2 * age - 1</c>.</summary>
    public string? Relation { get; init; }

    /// <summary>
    /// For a term with no finite estimate, its sign in the separating direction: 1, −1, or 0 if it is only left
    /// undetermined.
    /// </summary>
    public int? Divergence { get; init; }

    /// <summary>The variance inflation factor; needs <see cref="FitOptions.Diagnostics"/>.</summary>
    public double? Vif { get; init; }

    /// <summary>The least-squares estimate, beside a linear-probability fit.</summary>
    public double? LeastSquares { get; init; }

    /// <summary>Needs <see cref="FitOptions.Profile"/>.</summary>
    public ProfileTest? Profile { get; init; }

    internal string Label => Level is null ? Term : $"{Level}: {Term}";

    /// <summary>What to print for one with no finite estimate.</summary>
    internal string Limit =>
        Divergence > 0 ? "+Inf"
        : Divergence < 0 ? "-Inf"
        : "undetermined";

    /// <summary>For one with an estimate: its 95% interval, from the profile if there is one.</summary>
    internal (double Low, double High) Interval =>
        (
            Profile?.Low ?? Estimate!.Value - (Distributions.Z95 * (StdError ?? 0)),
            Profile?.High ?? Estimate!.Value + (Distributions.Z95 * (StdError ?? 0))
        );
}

/// <summary>What the profile of the likelihood, or of Firth's penalised one, says of a coefficient.</summary>
public sealed record ProfileTest
{
    /// <summary>The likelihood-ratio statistic for a coefficient of 0, on 1 degree of freedom.</summary>
    public double? ChiSquare { get; init; }

    /// <summary>Its p-value.</summary>
    public double? P { get; init; }

    /// <summary>The lower end of the coefficient's 95% profile interval; null if it has none.</summary>
    public double? Low { get; init; }

    /// <summary>The upper end of that interval.</summary>
    public double? High { get; init; }
}

/// <summary>A term with a factor, taken as a whole.</summary>
public sealed record FactorTest
{
    /// <summary>The term, such as <c>purpose</c> or <c>purpose:age</c>.</summary>
    public string Term { get; init; } = "";

    /// <summary>The Wald test that all its coefficients are 0.</summary>
    public ChiSquareTest? Wald { get; init; }

    /// <summary>Fox and Monette's generalised VIF; needs <see cref="FitOptions.Diagnostics"/>.</summary>
    public double? Gvif { get; init; }

    /// <summary>GVIF^(1 / 2df), which compares with the square root of a single column's VIF.</summary>
    public double? GvifAdjusted { get; init; }
}
