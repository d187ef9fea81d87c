using System.Text.RegularExpressions;

namespace VectorEngine.Cli.Basics;

/// <summary>The libraries name their own options in messages. This puts the tool's flags in their place.</summary>
internal static partial class Wording
{
    public static IReadOnlyDictionary<string, string> Flags { get; } =
        new Dictionary<string, string>
        {
            ["CsvOptions.DecimalMark"] = "--decimal",
            ["CsvOptions.Encoding"] = "--encoding",
            ["CsvOptions.HasHeader = false"] = "--no-header",
            ["CsvOptions.MissingWords"] = "--na",
            ["CsvOptions.Separator"] = "--separator",
            ["CsvOptions.SkipFooterLines"] = "--skip-footer",
            ["CsvOptions.SkipLines"] = "--skip",
            ["CsvOptions.TextColumns"] = "--text",
            ["FitOptions.Classes"] = "--classes",
            ["FitOptions.ClusterBy"] = "--cluster-by",
            ["FitOptions.Components"] = "--components",
            ["FitOptions.Covariance = Robust"] = "--covariance robust",
            ["FitOptions.Criterion"] = "--criterion",
            ["FitOptions.Firth"] = "--firth",
            ["FitOptions.Inference = false"] = "--no-inference",
            ["FitOptions.LevelOrder = Declared"] = "--level-order declared",
            ["FitOptions.Link"] = "--link",
            ["FitOptions.Margins"] = "--margins",
            ["FitOptions.MemoryBudget"] = "--memory",
            ["FitOptions.Model"] = "--model",
            ["FitOptions.Offset"] = "--offset",
            ["FitOptions.Penalty"] = "--lambda",
            ["FitOptions.Profile"] = "--profile",
            ["FitOptions.Select"] = "--select",
            ["FitOptions.TermTests"] = "--term-tests",
            ["FitOptions.Trials"] = "--trials",
            ["FitOptions.Validate"] = "--validate",
            ["FitOptions.Weights"] = "--weights",
            ["FitOptions.WeightType = Sampling"] = "--weight-type sampling",
            ["FitOptions.Where"] = "--where",
            ["LogisticRegression.Influence"] = "--influence",
            ["Penalty.Alpha"] = "--alpha",
            ["Penalty.Folds"] = "--folds",
            ["Penalty.Lambda"] = "--lambda",
            ["ScoreOptions.Baseline"] = "--baseline",
            ["ScoreOptions.Interval"] = "--interval",
            ["ScoreOptions.LinearPredictor"] = "--linear-predictor",
            ["ScoreOptions.Threshold"] = "--threshold",
            ["ScoreOptions.Unseen = Error"] = "--unseen error",
            ["ScoreOptions.Where"] = "--where",
            ["WorkerOptions.Data"] = "--data",
            ["WorkerOptions.Join"] = "--join",
            ["WorkerOptions.Listen"] = "--listen",
            ["WorkerOptions.Membership"] = "--membership",
            ["WorkerOptions.MemoryBudget"] = "--memory",
            ["WorkerOptions.Tls"] = "--tls-cert",
        };

    /// <summary>
    /// The message with flags for options. What stands in quotes is the user's text, and is left alone.
    /// </summary>
    public static string Of(string message) =>
        !message.Contains("Options.", StringComparison.Ordinal)
        && !message.Contains("Penalty.", StringComparison.Ordinal)
        && !message.Contains("LogisticRegression.", StringComparison.Ordinal)
            ? message
            : QuotedOrOption().Replace(message, match => Flags.GetValueOrDefault(match.Value, match.Value));

    /// <summary>The fit as the tool prints and saves it.</summary>
    public static LogisticFit Of(LogisticFit fit) =>
        fit
            .Model.With(
                fit with
                {
                    Warnings = [.. fit.Warnings.Select(Of)],
                    Separation = fit.Separation is { } verdict ? verdict with { Message = Of(verdict.Message) } : null,
                    Conditioning = fit.Conditioning is { } numbers
                        ? numbers with
                        {
                            Message = Of(numbers.Message),
                        }
                        : null,
                }
            )
            .Fit;

    [GeneratedRegex(@"(?<!\w)'[^']*'|\b(?:\w+Options|Penalty|LogisticRegression)\.[A-Z]\w+(?: = [A-Za-z]+)?")]
    public static partial Regex QuotedOrOption();
}
