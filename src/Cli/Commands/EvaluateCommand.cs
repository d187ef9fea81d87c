using System.CommandLine;

namespace VectorEngine.Cli.Commands;

internal sealed class EvaluateCommand : Verb
{
    private readonly ModelOptions model;
    private readonly DataOptions data;
    private readonly Option<string> where,
        baseline,
        report;
    private readonly Option<bool> json;

    public EvaluateCommand()
        : base("evaluate", "Measure how well a model predicts data whose response is known.")
    {
        where = RowOptions.Where(this);
        baseline = Value(
            "--baseline",
            "data",
            "Earlier data, with or without a response. Adds the population stability index of the scores."
        );
        report = Value("--report", "file.html", "Write a self-contained report.");
        json = Switch("--json", "Print the result as JSON.");
        model = new ModelOptions(this);
        Under(DataOptions.Heading);
        data = new DataOptions(this);
        TakeWorkers();
    }

    public override string Examples =>
        """
            Examples:
              vengine evaluate model.json holdout.csv
              vengine evaluate model.json holdout.parquet --threshold 0.3 --report holdout.html --json
              vengine evaluate model.json march.csv --baseline training.csv
            """;

    public override int Run(ParseResult parsed, Terminal terminal)
    {
        string? path = parsed.GetValue(report);
        ScoreOptions options = model.Options(parsed, data.Threads(parsed)) with
        {
            Where = parsed.GetValue(where),
            ForReport = path is not null,
        };
        Outputs outputs = Outputs.Of(terminal, prints: true, path);
        data.Protect(parsed, terminal, outputs, model.Path(parsed));
        LogisticModel loaded = model.Load(parsed, terminal);
        if (parsed.GetValue(baseline) is { } earlier)
        {
            options = options with { Baseline = data.OpenBeside(parsed, terminal, outputs, earlier) };
            outputs.CheckFolders(options.Baseline.Files, terminal);
        }

        DataSource source = data.Open(parsed, terminal, outputs);
        outputs.CheckFolders(source.Files, terminal);

        Evaluation evaluation = terminal.WithProgress(progress =>
            loaded.Evaluate(source, options, progress, terminal.Cancellation)
        );
        evaluation = evaluation with { Warnings = [.. evaluation.Warnings.Select(Wording.Of)] };
        terminal.Cancellation.ThrowIfCancellationRequested();
        terminal.Print(parsed.GetValue(json) ? evaluation.ToJson() + "\n" : evaluation.ToString());
        terminal.Warn(evaluation.Warnings);
        if (path is not null)
        {
            HtmlReport.Write(path, loaded.Fit, () => evaluation, data.Describe(parsed), isTraining: false);
        }

        return ExitCode.Done;
    }
}
