namespace VectorEngine.Regression.Results;

// The model file, field for field. docs/model-file.md describes it; a change here needs a new version.
internal sealed record StoredFile(string Format, int Version, string Checksum, StoredModel Model, LogisticFit Fit)
{
    /// <summary>Since version 2. With it, the fit lists no coefficients and the model no columns.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public Inference? Inference { get; init; }

    /// <summary>In any version, since scoring does not need it and older readers pass over it.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public StoredCovariance? Covariance { get; init; }
}
