using System.Text;
using System.Text.Json;

namespace VectorEngine.Tests;

/// <summary>A run of the tool, in this process.</summary>
internal sealed record Run(int Exit, string Output, string Error)
{
    public override string ToString() => $"{Exit}: {Output}{Error}";

    public JsonElement Json => JsonSerializer.Deserialize<JsonElement>(Output);

    public static Run Of(params string[] args) => Of(args, Stream.Null);

    public static Run Of(string[] args, Stream input, CancellationToken cancellation = default)
    {
        (var output, var error) = (new MemoryStream(), new MemoryStream());
        int exit = Tool.Run(args, new Terminal(() => input, output, error, cancellation));
        return new Run(exit, Encoding.UTF8.GetString(output.ToArray()), Encoding.UTF8.GetString(error.ToArray()));
    }
}
