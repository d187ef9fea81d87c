using System.Text.Json.Serialization;

namespace VectorEngine.Regression;

/// <summary>Albert and Anderson's three cases.</summary>
[JsonConverter(typeof(JsonStringEnumConverter<SeparationKind>))]
public enum SeparationKind
{
    /// <summary>The classes overlap, so the estimate is finite and unique.</summary>
    [JsonStringEnumMemberName("none")]
    None,

    /// <summary>Some rows can be predicted perfectly, at no cost to the others.</summary>
    [JsonStringEnumMemberName("quasi-complete")]
    QuasiComplete,

    /// <summary>All rows can be predicted perfectly.</summary>
    [JsonStringEnumMemberName("complete")]
    Complete,
}

/// <summary>The verdict on whether the classes overlap.</summary>
public sealed record Separation
{
    /// <summary>The verdict; null if floating point cannot decide.</summary>
    public SeparationKind? Kind { get; init; }

    /// <summary>How many rows are separated.</summary>
    public long? Rows { get; init; }

    /// <summary>The terms that the other rows do not identify.</summary>
    public IReadOnlyList<string> Terms { get; init; } = [];

    /// <summary>A separating direction that was checked against the data, with an entry for each coefficient.</summary>
    public IReadOnlyList<double>? Direction { get; init; }

    /// <summary>
    /// Rows that overlap, and yet whose fitted probability is 0 or 1 to working precision. They do no harm.
    /// </summary>
    public long? SaturatedRows { get; init; }

    /// <summary>The verdict in plain words, with what to do next.</summary>
    public string Message { get; init; } = "";

    internal RowSet? Separated { get; init; }

    /// <summary>If the fit's rows were chosen by a condition, where they came from.</summary>
    internal RowOrigins? Chosen { get; init; }

    /// <summary>The separated rows' positions in the data, counted from 0.</summary>
    /// <exception cref="InvalidOperationException">
    /// The result was read from a model file, which does not keep them.
    /// </exception>
    public IEnumerable<long> ListRows() =>
        Separated?.Ascending().Select(row => Chosen?.BeforeChoice(row) ?? row)
        ?? (
            Rows > 0
                ? throw new InvalidOperationException("A model file does not keep the list of separated rows.")
                : []
        );
}

/// <summary>Lesaffre and Marx's condition numbers, for the design's columns at unit length.</summary>
public sealed record Conditioning
{
    /// <summary>√(λmax/λmin) of XᵀX. Above 30 is collinearity.</summary>
    public double? Kx { get; init; }

    /// <summary>The same of XᵀWX.</summary>
    public double? Kw { get; init; }

    /// <summary>kw / kx. Above 5, with kw above 30, is near-separation.</summary>
    public double? Rwx { get; init; }

    /// <summary>What they mean, in plain words.</summary>
    public string Message { get; init; } = "";
}

/// <summary>
/// Tests of whether the model describes the data. Those over covariate patterns are null where the patterns are too
/// many or too thin.
/// </summary>
public sealed record GoodnessOfFit
{
    /// <summary>Pearson's χ² over the distinct covariate patterns.</summary>
    public double? Pearson { get; init; }

    /// <summary>Its p-value.</summary>
    public double? PearsonP { get; init; }

    /// <summary>The deviance over the same patterns.</summary>
    public double? Deviance { get; init; }

    /// <summary>Its p-value.</summary>
    public double? DevianceP { get; init; }

    /// <summary>The degrees of freedom of both.</summary>
    public int? Df { get; init; }

    /// <summary>How many patterns there are.</summary>
    public int? Patterns { get; init; }

    /// <summary>How many pairs of a pattern and a class have no observation.</summary>
    public int? EmptyCells { get; init; }

    /// <summary>Hosmer and Lemeshow's test, over tenths of the fitted probability.</summary>
    public ChiSquareTest? HosmerLemeshow { get; init; }

    /// <summary>McFadden's R²: 1 − loglik / null loglik, counting each trial as one observation.</summary>
    public double? McFaddenR2 { get; init; }
}
