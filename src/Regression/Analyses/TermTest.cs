namespace VectorEngine.Regression;

/// <summary>The likelihood-ratio test of a term: the fit against the same without the term's columns.</summary>
public sealed record TermTest
{
    /// <summary>The term, such as <c>purpose</c> or <c>purpose:age</c>.</summary>
    public string Term { get; init; } = "";

    /// <summary>The rise in deviance without it; null if that fit did not converge.</summary>
    public double? ChiSquare { get; init; }

    /// <summary>The parameters that go with it; 0 if the other terms determine it.</summary>
    public int Df { get; init; }

    /// <summary>The upper tail probability; null without a statistic, or on no degree of freedom.</summary>
    public double? P { get; init; }
}
