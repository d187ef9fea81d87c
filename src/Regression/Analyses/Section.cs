namespace VectorEngine.Regression.Analyses;

/// <summary>What an analysis adds to a result.</summary>
/// <param name="Value">Its part.</param>
/// <param name="Warnings">What the user should know of it.</param>
internal sealed record Section<T>(T Value, IReadOnlyList<string> Warnings);
