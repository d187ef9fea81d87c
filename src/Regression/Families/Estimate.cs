namespace VectorEngine.Regression.Families;

/// <summary>A solution, with what its family or its method has to add.</summary>
internal sealed record Estimate(Solution Solution)
{
    public double[]? LeastSquares { get; init; }

    public IReadOnlyList<string> Warnings { get; init; } = [];
}
