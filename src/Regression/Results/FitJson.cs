namespace VectorEngine.Regression.Results;

/// <summary>Writing alone needs no metadata, whose set-up would add a fifth to a short run of the tool.</summary>
[JsonSourceGenerationOptions(
    GenerationMode = JsonSourceGenerationMode.Serialization,
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase
)]
[JsonSerializable(typeof(LogisticFit))]
[JsonSerializable(typeof(StoredFile))]
internal sealed partial class JsonWriting : JsonSerializerContext;

[JsonSourceGenerationOptions(
    GenerationMode = JsonSourceGenerationMode.Metadata,
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true,
    Converters = [typeof(WholeNumber<int>), typeof(WholeNumber<long>)]
)]
[JsonSerializable(typeof(LogisticFit))]
[JsonSerializable(typeof(StoredModel))]
[JsonSerializable(typeof(Inference))]
[JsonSerializable(typeof(StoredCovariance))]
internal sealed partial class JsonReading : JsonSerializerContext;
