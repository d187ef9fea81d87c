namespace VectorEngine.Regression;

/// <summary>A linear combination of the coefficients, with its Wald test.</summary>
public sealed record Contrast
{
    /// <summary>As it was written, such as <c>purpose[car] - purpose[tv]</c>.</summary>
    public string Term { get; init; } = "";

    /// <summary>Its estimate. For an equation, that of the left side less the right.</summary>
    public double Estimate { get; init; }

    /// <summary>Its standard error.</summary>
    public double? StdError { get; init; }

    /// <summary>The estimate over its standard error.</summary>
    public double? Z { get; init; }

    /// <summary>The two-sided p-value for a true value of 0.</summary>
    public double? P { get; init; }

    /// <summary>The lower end of its 95% Wald interval.</summary>
    public double? Low { get; init; }

    /// <summary>The upper end of that interval.</summary>
    public double? High { get; init; }
}

/// <summary>Tests of some contrasts, one by one and together.</summary>
public sealed record ContrastTests
{
    /// <summary>One for each contrast, in the order given.</summary>
    public IReadOnlyList<Contrast> Each { get; init; } = [];

    /// <summary>
    /// The Wald test that all are 0. One that follows from the others adds no degree of freedom. It is null if they
    /// contradict each other, or if there are too few clusters to test so many.
    /// </summary>
    public ChiSquareTest? Joint { get; init; }
}
