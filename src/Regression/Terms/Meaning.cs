namespace VectorEngine.Regression.Terms;

/// <summary>How a derived variable is worked out, once it has learnt all that it needs. It is plain data.</summary>
/// <param name="Values">Its numbers, its truth, or its position in <see cref="Categories"/> (−1 if unseen).</param>
/// <param name="Knowledge">What it was made from, and all that a model file keeps of it.</param>
[Travels]
internal sealed record Meaning(Calculation Values, Knowledge Knowledge)
{
    public int Width => Values.Program.Results.Length;

    public bool IsFactor { get; init; }

    public bool IsTruth { get; init; }

    public Levels? Categories { get; init; }

    /// <summary>The columns without which a row has no value.</summary>
    public string[] Needed { get; init; } = [];

    /// <summary>
    /// 1 in any other row whose value is missing; null if there can be none. A NaN elsewhere is not defined.
    /// </summary>
    public Calculation? Missing { get; init; }

    /// <summary>1 where a weight of evidence of 0 stood in for an unseen level's; null if there is none.</summary>
    public Calculation? Unseen { get; init; }

    /// <summary>What to call a value that is not a level: its own name, or failing that, its columns' values.</summary>
    public string Spell(double value, IEnumerable<string?> inputs) =>
        Categories is not null && value >= 0 ? Categories.Names[(int)value]
        : IsTruth ? (value == 0 ? "FALSE" : "TRUE")
        : IsFactor && Categories is null && Unseen is null ? Show.Number(value)
        : string.Join(", ", inputs.Select(text => text ?? "NA"));
}
