namespace VectorEngine.Regression;

/// <summary>Terms ranked by what each alone says of a response of two classes.</summary>
public sealed record Screening
{
    /// <summary>The response's column, or its expression.</summary>
    public string Response { get; init; } = "";

    /// <summary>The response's two values. The second is the event.</summary>
    public IReadOnlyList<string> Classes { get; init; } = [];

    /// <summary>The rows that have a response and some weight.</summary>
    public long Rows { get; init; }

    /// <summary>The weighted trials in each of the <see cref="Classes"/>.</summary>
    public IReadOnlyList<double> ClassCounts { get; init; } = [];

    /// <summary>The terms, strongest first.</summary>
    public IReadOnlyList<ScreenedVariable> Variables { get; init; } = [];

    /// <summary>What the user should know before relying on the ranking.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>The result as JSON.</summary>
    public string ToJson() => Json.Text(this, ScreeningJson.Default.Screening);

    /// <summary>A summary for people.</summary>
    public override string ToString() => ScreeningText.Of(this);
}

/// <summary>One term, cut into the bins that <c>woe()</c> would make of it.</summary>
public sealed record ScreenedVariable
{
    /// <summary>The column, or the expression.</summary>
    public string Term { get; init; } = "";

    /// <summary>
    /// Σ (g − b)·ln(g/b) over the bins' shares g of the non-events and b of the events; null for an id.
    /// </summary>
    public double? InformationValue { get; init; }

    /// <summary>The area under the ROC curve of the bins' event rates; null for an id.</summary>
    public double? Auc { get; init; }

    /// <summary>The share of the observations that have no value.</summary>
    public double Missing { get; init; }

    /// <summary>Whether it is so strong that it was probably recorded after the outcome.</summary>
    public bool SuspectedLeak { get; init; }

    /// <summary>Its levels or ranges in order, and then any missing values; none for an id.</summary>
    public IReadOnlyList<ScreenedBin> Bins { get; init; } = [];

    /// <summary>Whether its bins are ranges of a number.</summary>
    internal bool IsNumber { get; init; }

    /// <summary>The information value that so many levels would have, on average, if they meant nothing.</summary>
    internal double ByChance { get; init; }
}

/// <summary>The observations with one level, or in one range.</summary>
public sealed record ScreenedBin
{
    /// <summary>The level, or a range such as <c>(25,35]</c>; null for missing values.</summary>
    public string? Name { get; init; }

    /// <summary>The weighted trials.</summary>
    public double Observations { get; init; }

    /// <summary>The weighted events.</summary>
    public double Events { get; init; }

    /// <summary>The weight of evidence, ln(g/b).</summary>
    public double Woe { get; init; }
}
