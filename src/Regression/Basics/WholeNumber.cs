using System.Text.Json;

namespace VectorEngine.Regression.Basics;

/// <summary>
/// Reads an integer however it is spelt, since a tool that reformats a model file may write 20 as 20.0 or 2e1.
/// </summary>
internal sealed class WholeNumber<T> : JsonConverter<T>
    where T : struct, IBinaryInteger<T>
{
    private static T Of(double value) =>
        T.CreateSaturating(value) is var whole && double.CreateTruncating(whole) == value
            ? whole
            : throw new FormatException();

    public override T Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        Of(reader.GetDouble());

    public override void Write(Utf8JsonWriter writer, T value, JsonSerializerOptions options) =>
        writer.WriteNumberValue(long.CreateTruncating(value));
}
