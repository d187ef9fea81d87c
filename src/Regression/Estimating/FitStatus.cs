namespace VectorEngine.Regression;

/// <summary>How a fit ended.</summary>
[JsonConverter(typeof(JsonStringEnumConverter<FitStatus>))]
public enum FitStatus
{
    /// <summary>The estimate is finite, and the stopping rule was checked and held.</summary>
    [JsonStringEnumMemberName("converged")]
    Converged,

    /// <summary>Some terms have no finite estimate: see <see cref="LogisticFit.Separation"/>.</summary>
    [JsonStringEnumMemberName("separated")]
    Separated,

    /// <summary>The estimates are only where the search stopped. The warnings say why.</summary>
    [JsonStringEnumMemberName("not-converged")]
    NotConverged,
}
