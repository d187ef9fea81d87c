using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;

namespace VectorEngine.Regression;

/// <summary>The one JSON style: the same bytes in every culture and on every system.</summary>
internal static class Json
{
    /// <summary>Hands on the text in pieces, each of which ends with a whole character.</summary>
    public static void Write<T>(T value, JsonTypeInfo<T> type, Action<ReadOnlySpan<byte>> drain, bool indented = true)
    {
        var options = new JsonWriterOptions
        {
            Indented = indented,
            NewLine = "\n",
            Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        };
        var buffer = new DrainedBuffer(drain);
        using var writer = new Utf8JsonWriter(buffer, options);
        JsonSerializer.Serialize(writer, value, type);
        buffer.Drain();
    }

    public static string Text<T>(T value, JsonTypeInfo<T> type)
    {
        var text = new StringBuilder();
        Write(value, type, piece => text.Append(Encoding.UTF8.GetString(piece)));
        return text.ToString();
    }
}

/// <summary>Writing alone needs no metadata, whose set-up would add a fifth to a short run of the tool.</summary>
[JsonSourceGenerationOptions(
    GenerationMode = JsonSourceGenerationMode.Serialization,
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase
)]
[JsonSerializable(typeof(LogisticFit))]
[JsonSerializable(typeof(Evaluation))]
[JsonSerializable(typeof(Screening))]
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
