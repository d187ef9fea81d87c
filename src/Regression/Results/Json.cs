using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;

namespace VectorEngine.Regression;

/// <summary>The one JSON style: the same bytes in every culture and on every system.</summary>
internal static class Json
{
    public static JsonContext Context { get; } = new(new JsonSerializerOptions
    {
        PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
        WriteIndented = true,
        NewLine = "\n",
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    });

    public static string Text<T>(T value, JsonTypeInfo<T> type) => JsonSerializer.Serialize(value, type);
}

[JsonSerializable(typeof(LogisticFit))]
[JsonSerializable(typeof(Evaluation))]
[JsonSerializable(typeof(StoredFile))]
internal sealed partial class JsonContext : JsonSerializerContext;
