using System.Text.Json;

namespace VectorEngine.Regression;

/// <summary>
/// Takes what scoring needs from a parsed model file. The serializer could do it, but its set-up is a fifth of a short run of the tool.
/// A field that is absent or wrong throws what <see cref="JsonElement"/> would.
/// </summary>
internal static class StoredFields
{
    // In the order of FitStatus.
    private static readonly string[] Statuses = ["converged", "separated", "not-converged"];

    public static StoredModel Model(JsonElement model) => new(
        (ModelKind)Choice(model.GetProperty("kind"), OptionChecks.KindNames),
        Text(model.GetProperty("response")),
        Levels(model.GetProperty("classes")),
        model.GetProperty("weights").GetString(),
        model.GetProperty("trials").GetString(),
        model.GetProperty("offset").GetString(),
        model.GetProperty("intercept").GetBoolean(),
        Each(model.GetProperty("variables"), variable => new StoredVariable(Text(variable.GetProperty("expression")), Optional(variable.GetProperty("levels"), Levels))),
        Each(model.GetProperty("terms"), term => Each(term, Part)),
        Each(model.GetProperty("columns"), Text),
        Each(model.GetProperty("coefficients"), Numbers),
        Numbers(model.GetProperty("thresholds")),
        Optional(model.GetProperty("limit"), limit => new StoredLimit(Numbers(limit.GetProperty("direction")), limit.GetProperty("tolerance").GetDouble())))
    {
        MissingWords = model.TryGetProperty("missingWords", out JsonElement columns)
            ? columns.EnumerateObject().DistinctBy(column => column.Name).ToDictionary(column => column.Name, column => Each(column.Value, Text))
            : null,
    };

    /// <summary>The fit's status and classes alone.</summary>
    public static LogisticFit Outcome(JsonElement fit) => new() { Status = (FitStatus)Choice(fit.GetProperty("status"), Statuses), Classes = Each(fit.GetProperty("classes"), Text) };

    private static TermPart Part(JsonElement part) => new(WholeNumber<int>.Of(part.GetProperty("predictor").GetDouble()), part.GetProperty("contrast").GetBoolean());

    private static StoredLevels Levels(JsonElement levels) => new(Text(levels.GetProperty("type")), Each(levels.GetProperty("names"), Text));

    private static int Choice(JsonElement value, string[] names) => Array.IndexOf(names, Text(value)) is >= 0 and int k ? k : throw new InvalidOperationException();

    private static string Text(JsonElement value) => value.GetString() ?? throw new InvalidOperationException();

    private static double[] Numbers(JsonElement values) => Each(values, value => value.GetDouble());

    private static T? Optional<T>(JsonElement value, Func<JsonElement, T> read)
        where T : class => value.ValueKind == JsonValueKind.Null ? null : read(value);

    private static T[] Each<T>(JsonElement values, Func<JsonElement, T> read)
    {
        var items = new T[values.GetArrayLength()];
        int i = 0;
        foreach (JsonElement value in values.EnumerateArray())
        {
            items[i++] = read(value);
        }

        return items;
    }
}
