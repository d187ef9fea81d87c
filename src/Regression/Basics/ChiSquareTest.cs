namespace VectorEngine.Regression;

/// <summary>A statistic with a χ² distribution.</summary>
public sealed record ChiSquareTest
{
    /// <summary>The statistic.</summary>
    public double ChiSquare { get; init; }

    /// <summary>Its degrees of freedom.</summary>
    public int Df { get; init; }

    /// <summary>The upper tail probability.</summary>
    public double P { get; init; }
}
