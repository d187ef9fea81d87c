namespace VectorEngine.Regression.Analyses.Screens;

[JsonSourceGenerationOptions(
    GenerationMode = JsonSourceGenerationMode.Serialization,
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase
)]
[JsonSerializable(typeof(Screening))]
internal sealed partial class ScreeningJson : JsonSerializerContext;
