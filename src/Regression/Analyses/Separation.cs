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
