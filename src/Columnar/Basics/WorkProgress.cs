namespace VectorEngine.Columnar;

/// <summary>How far long work has come.</summary>
/// <param name="Stage">What is being done, in words for a person.</param>
/// <param name="Fraction">The share of the stage that is done, where that is known.</param>
public readonly record struct WorkProgress(string Stage, double? Fraction);
