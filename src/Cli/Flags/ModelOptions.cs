using System.CommandLine;

namespace VectorEngine.Cli.Flags;

/// <summary>The model argument, and the options that say how to apply it.</summary>
internal sealed class ModelOptions(Verb verb)
{
    private readonly Argument<string> path = verb.Positional<string>(
        "model",
        "A model file from 'vengine fit --output'."
    );
    private readonly Option<string> threshold = verb.Value(
        "--threshold",
        "number",
        "A row is an event when its probability is at least this. Default: 0.5."
    );
    private readonly Option<string> unseen = verb.Value(
        "--unseen",
        "missing|error|reference",
        "What a level that the model has not seen counts as. Default: missing."
    );

    public string Path(ParseResult parsed) => parsed.GetRequiredValue(path);

    public LogisticModel Load(ParseResult parsed, Terminal terminal)
    {
        LogisticModel model = LogisticModel.Load(Path(parsed));
        terminal.Warn(
            model.Fit.Status switch
            {
                FitStatus.Separated =>
                [
                    "The model was fitted to separated data, so some rows get a probability of 0 or 1.",
                ],
                FitStatus.NotConverged => ["The model's fit did not converge."],
                _ => [],
            }
        );
        return model;
    }

    public ScoreOptions Options(ParseResult parsed, int? threads) =>
        new()
        {
            Threshold = parsed.Number(threshold) ?? 0.5,
            Unseen = (UnseenLevels)parsed.Choice(unseen),
            Threads = threads,
        };
}
