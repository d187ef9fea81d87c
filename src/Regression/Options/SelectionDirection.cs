namespace VectorEngine.Regression;

/// <summary>Which way a search among the formula's terms goes.</summary>
[JsonConverter(typeof(JsonStringEnumConverter<SelectionDirection>))]
public enum SelectionDirection
{
    /// <summary>Starts with no terms, and adds one at each step.</summary>
    [JsonStringEnumMemberName("forward")]
    Forward,

    /// <summary>Starts with all the terms, and drops one at each step.</summary>
    [JsonStringEnumMemberName("backward")]
    Backward,

    /// <summary>Starts with no terms, and adds or drops one at each step.</summary>
    [JsonStringEnumMemberName("both")]
    Both,
}

/// <summary>What selection makes as small as it can: −2 log-likelihood, plus a price for each parameter.</summary>
[JsonConverter(typeof(JsonStringEnumConverter<Criterion>))]
public enum Criterion
{
    /// <summary>The price is 2.</summary>
    [JsonStringEnumMemberName("aic")]
    Aic,

    /// <summary>The price is the logarithm of <see cref="LogisticFit.Observations"/>.</summary>
    [JsonStringEnumMemberName("bic")]
    Bic,
}
