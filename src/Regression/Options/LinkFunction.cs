namespace VectorEngine.Regression;

/// <summary>How the linear predictor t of a model of two classes gives the probability p of the event.</summary>
[JsonConverter(typeof(JsonStringEnumConverter<LinkFunction>))]
public enum LinkFunction
{
    /// <summary>p = eᵗ / (1 + eᵗ), so that coefficients are logarithms of odds ratios.</summary>
    [JsonStringEnumMemberName("logit")]
    Logit,

    /// <summary>p = Φ(t), the standard normal distribution function.</summary>
    [JsonStringEnumMemberName("probit")]
    Probit,

    /// <summary>p = 1 − exp(−eᵗ), so that coefficients are logarithms of hazard ratios.</summary>
    [JsonStringEnumMemberName("cloglog")]
    ComplementaryLogLog,
}
