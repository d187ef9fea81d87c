namespace VectorEngine.Regression.Analyses;

/// <summary>What an analysis adds to a result.</summary>
internal sealed record Section<T>(T Value, IReadOnlyList<string> Warnings);
