using System.CommandLine;

namespace VectorEngine.Cli.Flags;

/// <summary>The flags that choose the rows, weigh them, and say what the response means.</summary>
internal sealed class RowOptions
{
    private readonly Option<string> where,
        weights,
        weightType,
        trials,
        levelOrder;
    private readonly Option<string[]> classes;

    public RowOptions(Verb verb)
    {
        verb.Under("The rows and the response");
        where = Where(verb);
        weights = verb.Value(
            "--weights",
            "column",
            "Weights. By default frequencies: a row of weight k counts as k copies."
        );
        weightType = verb.Value(
            "--weight-type",
            "frequency|sampling",
            "sampling is for survey and class weights, whose scale does not matter. Default: frequency."
        );
        trials = verb.Value("--trials", "column", "Trials, which make the response a count of events.");
        classes = verb.List(
            "--classes",
            "names",
            "The response's values in order, such as low,medium,high. With two, the second is the event."
        );
        levelOrder = verb.Value(
            "--level-order",
            "sorted|declared",
            "declared takes the event and reference levels from an ordered dictionary. Default: sorted."
        );
    }

    public static Option<string> Where(Verb verb) =>
        verb.Value(
            "--where",
            "condition",
            "Only the rows where this is true, such as \"age >= 30 & region != 'north'\"."
        );

    public static Option<string> Memory(Verb verb) =>
        verb.Value("--memory", "size", "Memory for the data, such as 2GB. The rest goes to a temporary file.");

    public FitOptions Of(ParseResult parsed) =>
        new()
        {
            Where = parsed.GetValue(where),
            Weights = parsed.GetValue(weights),
            WeightType = (WeightType)parsed.Choice(weightType),
            Trials = parsed.GetValue(trials),
            Classes = parsed.Names(classes) is { Length: > 0 } order ? order : null,
            LevelOrder = (LevelOrder)parsed.Choice(levelOrder),
        };
}
