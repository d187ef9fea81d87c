using System.Security.Cryptography;
using System.Text.Json;

namespace VectorEngine.Regression.Storing;

/// <summary>
/// SHA-256 over a model file's values rather than its bytes, so that a tool or a database may reformat the JSON and
/// reorder its properties.
/// </summary>
internal static class ModelChecksum
{
    public static string Of(JsonElement file)
    {
        using var hash = SHA256.Create();
        var hashed = new CryptoStream(Stream.Null, hash, CryptoStreamMode.Write);
        using (var writer = new BinaryWriter(new BufferedStream(hashed)))
        {
            Write(file, writer, leftOut: "checksum");
        }

        return Convert.ToHexStringLower(hash.Hash!);
    }

    private static void Write(JsonElement value, BinaryWriter writer, string? leftOut = null)
    {
        // In the order of JsonValueKind.
        writer.Write((byte)" {[\"#tfn"[(int)value.ValueKind]);
        switch (value.ValueKind)
        {
            case JsonValueKind.Object:
                List<Property> properties = [];
                foreach (JsonProperty property in value.EnumerateObject())
                {
                    properties.Add(new(property.Name, property.Value));
                }

                foreach (
                    Property property in properties
                        .Where(property => property.Name != leftOut)
                        .OrderBy(property => property.Name, StringComparer.Ordinal)
                )
                {
                    writer.Write((byte)':');
                    Write(property.Name, writer);
                    Write(property.Value, writer);
                }

                writer.Write((byte)'}');
                break;
            case JsonValueKind.Array:
                foreach (JsonElement item in value.EnumerateArray())
                {
                    Write(item, writer);
                }

                writer.Write((byte)']');
                break;
            case JsonValueKind.String when JsonMarshal.GetRawUtf8Value(value)[1..^1] is var raw && IsPlain(raw):
                writer.Write(raw.Length);
                writer.Write(raw);
                break;
            case JsonValueKind.String:
                Write(value.GetString()!, writer);
                break;
            case JsonValueKind.Number:
                writer.Write(
                    value.GetDouble() is var number && double.IsFinite(number)
                        ? number + 0.0
                        : throw new FormatException()
                );
                break;
        }
    }

    /// <summary>Whether a string's bytes are its value. A covariance is megabytes of such.</summary>
    private static bool IsPlain(ReadOnlySpan<byte> raw) => Ascii.IsValid(raw) && !raw.Contains((byte)'\\');

    private static void Write(string text, BinaryWriter writer)
    {
        byte[] bytes = Encoding.UTF8.GetBytes(text);
        writer.Write(bytes.Length);
        writer.Write(bytes);
    }

    private sealed record Property(string Name, JsonElement Value);
}
