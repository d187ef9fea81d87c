using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;

namespace VectorEngine.Regression.Basics;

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
