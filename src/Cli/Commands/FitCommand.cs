using System.CommandLine;

namespace VectorEngine.Cli.Commands;

internal sealed class FitCommand : Verb
{
    private readonly Option<string> formula,
        model,
        link,
        offset,
        missing,
        memory,
        output,
        report,
        separatedRows;
    private readonly Option<bool> json;
    private readonly RowOptions rows;
    private readonly MethodOptions method;
    private readonly InferenceOptions inference;
    private readonly DataOptions data;

    public FitCommand()
        : base("fit", "Fit a model and print its summary.")
    {
        Under("The model");
        formula = Value(
            "--formula",
            "formula",
            "The model in R's notation, such as \"y ~ a + log(b) + c:d\". '.' is all other columns. Terms can use "
                + "I, factor, relevel, lump, addNA, cut, ifelse, impute, scale, poly, ns, woe, days, hour and more.",
            required: true
        );
        model = Value(
            "--model",
            "logistic|linear-probability|multinomial|ordinal",
            "The kind of model. Default: logistic."
        );
        link = Value("--link", "logit|probit|cloglog", "The link of a logistic model. Default: logit.");
        offset = Value("--offset", "column", "Added to the linear predictor as it is.");
        rows = new RowOptions(this);
        missing = Value("--missing", "drop|error", "What to do with a row that has a missing value. Default: drop.");
        method = new MethodOptions(this);
        Under("Errors, tests and effects");
        inference = new InferenceOptions(this);
        Under("Output");
        output = Value("--output", "model.json", "Save the model.");
        report = Value("--report", "file.html", "Write a self-contained report.");
        separatedRows = Value("--separated-rows", "file.csv", "List the separated rows, if there are any.");
        json = Switch("--json", "Print the result as JSON.");
        Under(DataOptions.Heading);
        data = new DataOptions(this);
        memory = RowOptions.Memory(this);
        TakeWorkers();
    }

    public override string Examples =>
        """
            Examples:
              vengine fit loans.csv --formula "default ~ age + log(amount) + purpose" --output model.json
              vengine fit survey.csv --formula "adopters ~ college * moved" --trials households --report survey.html
              vengine fit loans.csv --formula "default ~ relevel(housing, 'own') + ns(age, 4) + woe(purpose)"
              vengine fit wide.parquet --formula "y ~ . - id" --lambda cv --alpha 0.5
              vengine fit loans.csv --formula "default ~ . - id" --select both --criterion bic --validate 5
              vengine fit trial.csv --formula "result ~ drug" --model ordinal --classes none,some,marked
              vengine fit parts/ --formula "y ~ ." --memory 2GB --json
            """;

    public override int Run(ParseResult parsed, Terminal terminal)
    {
        (string? modelPath, string? reportPath, string? rowsPath) = (
            parsed.GetValue(output),
            parsed.GetValue(report),
            parsed.GetValue(separatedRows)
        );
        FitOptions options = OptionsOf(parsed);
        Outputs outputs = Outputs.Of(
            terminal,
            prints: true,
            [modelPath, reportPath, rowsPath, .. inference.Paths(parsed)]
        );
        data.Protect(parsed, terminal, outputs);
        Exception? unwritten = null;
        IReadOnlyList<string> ofFiles = [];
        LogisticFit fit = terminal.WithProgress(progress =>
        {
            var job = new FitJob(parsed.GetRequiredValue(formula), options, progress, terminal.Cancellation);
            DataSource source = data.Open(parsed, terminal, outputs);
            outputs.CheckFolders(source.Files, terminal);
            using FitWithRows held = job.Run(source);
            LogisticFit fit = Wording.Of(held.Fit);
            terminal.Cancellation.ThrowIfCancellationRequested();
            try
            {
                try
                {
                    fit = inference.WithContrasts(fit, parsed, terminal.Cancellation);
                }
                catch (InputException error)
                {
                    // A misspelt name should not cost the files.
                    unwritten = error;
                }

                if (modelPath is not null)
                {
                    fit.Model.Save(modelPath);
                }

                if (rowsPath is not null)
                {
                    ListSeparated(held, rowsPath, terminal.Cancellation);
                }

                if (reportPath is not null)
                {
                    HtmlReport.Write(
                        reportPath,
                        fit,
                        () => held.Evaluate(progress),
                        data.Describe(parsed),
                        isTraining: true
                    );
                }

                ofFiles = inference.Write(held, parsed, progress, terminal.Cancellation);
            }
            catch (Exception error) when (error is IOException or InputException)
            {
                // A long fit is worth printing even if a file cannot be written.
                unwritten = error;
            }

            return fit;
        });

        if (parsed.GetValue(json))
        {
            fit.WriteJson(terminal.Print);
        }

        terminal.Print(parsed.GetValue(json) ? "\n" : fit.ToString());

        // On one screen, what the summary has just said need not be said again.
        bool seen = terminal.IsOutputInteractive && terminal.IsErrorInteractive && !parsed.GetValue(json);
        terminal.Warn(fit.Warnings.Except(seen ? fit.Verdicts : []).Concat(ofFiles));
        return unwritten is not null ? throw unwritten
            : fit.Status == FitStatus.Converged ? ExitCode.Done
            : ExitCode.NoEstimate;
    }

    private static void ListSeparated(FitWithRows held, string path, CancellationToken cancellation) =>
        DataFiles.Write(
            DataSources.FromRecords(
                held.SeparatedRows.Select(place => new
                {
                    row = place.Row + 1,
                    line = place.Line > 0 ? place.Line : (long?)null,
                    file = place.File,
                })
            ),
            path,
            null,
            cancellation
        );

    private FitOptions OptionsOf(ParseResult parsed) =>
        inference.AddTo(method.AddTo(rows.Of(parsed), parsed), parsed) with
        {
            Model = (ModelKind)parsed.Choice(model),
            Link = (LinkFunction)parsed.Choice(link),
            Offset = parsed.GetValue(offset),
            Missing = (MissingValues)parsed.Choice(missing),
            Diagnostics = true,
            ForReport = parsed.GetValue(report) is not null,
            Threads = data.Threads(parsed),
            MemoryBudget = parsed.Bytes(memory),
        };
}
