namespace VectorEngine.Regression;

/// <summary>What a step of selection did.</summary>
[JsonConverter(typeof(JsonStringEnumConverter<SelectionAction>))]
public enum SelectionAction
{
    /// <summary>Fitted the model that the search starts from.</summary>
    [JsonStringEnumMemberName("start")]
    Start,

    /// <summary>Added a term.</summary>
    [JsonStringEnumMemberName("add")]
    Add,

    /// <summary>Dropped a term.</summary>
    [JsonStringEnumMemberName("drop")]
    Drop,
}

/// <summary>How a fit's terms were chosen.</summary>
public sealed record Selection
{
    /// <summary>Which way the search went.</summary>
    public SelectionDirection Direction { get; init; }

    /// <summary>What it went by.</summary>
    public Criterion Criterion { get; init; }

    /// <summary>The formula of all the candidates, as it was given.</summary>
    public string Scope { get; init; } = "";

    /// <summary>How many terms that has.</summary>
    public int Candidates { get; init; }

    /// <summary>The chosen terms, in the order of the chosen formula.</summary>
    public IReadOnlyList<string> Terms { get; init; } = [];

    /// <summary>The first model, and then each step.</summary>
    public IReadOnlyList<SelectionStep> Steps { get; init; } = [];

    /// <summary>Candidates that separated some rows, and so were judged by the limit of their likelihood.</summary>
    public IReadOnlyList<string> Separating { get; init; } = [];

    /// <summary>
    /// Terms whose adding or dropping gave a fit that did not converge, and was judged where it stopped.
    /// </summary>
    public IReadOnlyList<string> NotConverged { get; init; } = [];

    /// <summary>The serializer checks neither absent fields nor the items of lists.</summary>
    internal bool IsComplete =>
        Scope is not null
        && Steps?.Contains(null) == false
        && new[] { Terms, Separating, NotConverged }.All(names => names?.Contains(null) == false);
}

/// <summary>A model on the path of a selection.</summary>
public sealed record SelectionStep
{
    /// <summary>What led to it.</summary>
    public SelectionAction Action { get; init; }

    /// <summary>The term that came or went; null at the start.</summary>
    public string? Term { get; init; }

    /// <summary>How many parameters came or went with it; null at the start.</summary>
    public int? Df { get; init; }

    /// <summary>The model's deviance.</summary>
    public double Deviance { get; init; }

    /// <summary>Its AIC or BIC.</summary>
    public double Criterion { get; init; }
}
