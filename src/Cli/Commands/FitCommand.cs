using System.CommandLine;

namespace VectorEngine.Cli;

internal sealed class FitCommand : Verb
{
    private readonly Option<string> formula,
        weights,
        weightType,
        levelOrder,
        trials,
        offset,
        missing,
        model,
        link,
        covariance,
        lambda,
        alpha,
        folds,
        seed,
        components,
        select,
        criterion,
        memory,
        output,
        report,
        separatedRows;
    private readonly Option<string[]> classes;
    private readonly Option<bool> firth,
        profile,
        termTests,
        noInference,
        json;
    private readonly DataOptions data;
    private readonly InferenceOptions inference;

    public FitCommand()
        : base("fit", "Fit a model and print its summary.")
    {
        formula = Value(
            "--formula",
            "formula",
            "The model in R's notation, such as \"y ~ a + log(b) + c:d\". '.' is all other columns. Terms can use "
                + "I, factor, relevel, lump, addNA, cut, ifelse, impute, scale, poly, ns, woe, days, hour and more.",
            required: true
        );
        weights = Value(
            "--weights",
            "column",
            "Weights. By default frequencies: a row of weight k counts as k copies."
        );
        weightType = Value(
            "--weight-type",
            "frequency|sampling",
            "sampling is for survey and class weights, whose scale does not matter. Default: frequency."
        );
        trials = Value("--trials", "column", "Trials, which make the response a count of events.");
        offset = Value("--offset", "column", "Added to the linear predictor as it is.");
        missing = Value("--missing", "drop|error", "What to do with a row that has a missing value. Default: drop.");
        model = Value(
            "--model",
            "logistic|linear-probability|multinomial|ordinal",
            "The kind of model. Default: logistic."
        );
        link = Value("--link", "logit|probit|cloglog", "The link of a logistic model. Default: logit.");
        classes = List(
            "--classes",
            "names",
            "The response's values in order, such as low,medium,high. With two, the second is the event."
        );
        levelOrder = Value(
            "--level-order",
            "sorted|declared",
            "declared takes the event and reference levels from an ordered dictionary. Default: sorted."
        );
        covariance = Value("--covariance", "model|robust", "Standard errors from the model, or HC0. Default: model.");
        inference = new InferenceOptions(this);
        firth = Switch("--firth", "Firth's method: finite estimates even on separated data.");
        profile = Switch("--profile", "Each coefficient's likelihood-ratio test and profile interval.");
        lambda = Value(
            "--lambda",
            "number|cv",
            "The strength of a penalty, as in glmnet; cv chooses it by cross-validation."
        );
        alpha = Value("--alpha", "number", "With --lambda: 1 is the lasso, 0 is ridge. Default: 1.");
        folds = Value("--folds", "n", "With --lambda cv: the number of folds. Default: 10.");
        seed = Value("--seed", "n", "With --lambda cv: decides the folds. Default: 1.");
        components = Value("--components", "n", "Fit on the first principal components.");
        select = Value("--select", "forward|backward|both", "Choose among the formula's terms, as R's step does.");
        criterion = Value("--criterion", "aic|bic", "With --select: what to choose by. Default: aic.");
        termTests = Switch("--term-tests", "A likelihood-ratio test of each term.");
        noInference = Switch("--no-inference", "Estimates alone, which is faster on wide data.");
        memory = Value("--memory", "size", "Memory for the data, such as 2GB. The rest goes to a temporary file.");
        output = Value("--output", "model.json", "Save the model.");
        report = Value("--report", "file.html", "Write a self-contained report.");
        separatedRows = Value("--separated-rows", "file.csv", "List the separated rows, if there are any.");
        json = Switch("--json", "Print the result as JSON.");
        data = new DataOptions(this);
    }

    public override string Examples =>
        """
            Examples:
              vengine fit loans.csv --formula "default ~ age + log(amount) + purpose" --output model.json
              vengine fit survey.csv --formula "adopters ~ college * moved" --trials households --report survey.html
              vengine fit loans.csv --formula "default ~ relevel(housing, 'own') + ns(age, 4) + woe(purpose)"
              vengine fit wide.parquet --formula "y ~ . - id" --lambda cv --alpha 0.5
              vengine fit loans.csv --formula "default ~ . - id" --select both --criterion bic --term-tests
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
        FitOptions options = inference.AddTo(OptionsOf(parsed), parsed, parsed.GetValue(covariance) is not null);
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
            using Table table = job.Load(source);
            LogisticFit fit = Wording.Of(job.Fit(table));
            terminal.Cancellation.ThrowIfCancellationRequested();
            try
            {
                var execution = Execution.Of(options.Threads, terminal.Cancellation);
                try
                {
                    fit = inference.WithContrasts(fit, parsed, execution);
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
                    ListSeparated(fit, table, rowsPath, terminal.Cancellation);
                }

                if (reportPath is not null)
                {
                    var evaluator = new Evaluator(
                        fit.Model,
                        new ScoreOptions { Threads = options.Threads },
                        terminal.Cancellation
                    )
                    {
                        WithCurves = true,
                    };
                    HtmlReport.Write(
                        reportPath,
                        fit,
                        () => evaluator.Run(DataSource.From(table), progress),
                        data.Describe(parsed),
                        isTraining: true
                    );
                }

                InfluenceSource? rows = options.ForInfluence ? job.Influence(fit, table, source.Files) : null;
                ofFiles = inference.Write(rows, fit, parsed, progress, execution);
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
        terminal.Warn(fit.Warnings.Except(seen ? FitText.Verdicts(fit) : []).Concat(ofFiles));
        return unwritten is not null ? throw unwritten
            : fit.Status == FitStatus.Converged ? Tool.Done
            : Tool.NoEstimate;
    }

    private static void ListSeparated(LogisticFit fit, Table table, string path, CancellationToken cancellation) =>
        DataFiles.Write(
            DataSources.FromRecords(
                (fit.Separation?.ListRows() ?? []).Select(row =>
                {
                    (string? file, long number, long line) = table.Origins.At(row);
                    return new
                    {
                        row = number + 1,
                        line = line > 0 ? line : (long?)null,
                        file,
                    };
                })
            ),
            path,
            null,
            cancellation
        );

    private FitOptions OptionsOf(ParseResult parsed)
    {
        bool penalised = parsed.GetValue(lambda) is not null,
            validated = "cv".Equals(parsed.GetValue(lambda), StringComparison.OrdinalIgnoreCase);
        foreach (
            (Option<string> option, bool allowed, string needs) in (ReadOnlySpan<(Option<string>, bool, string)>)
                [
                    (alpha, penalised, "--lambda"),
                    (folds, validated, "--lambda cv"),
                    (seed, validated, "--lambda cv"),
                    (criterion, parsed.GetValue(select) is not null, "--select"),
                ]
        )
        {
            if (parsed.GetValue(option) is not null && !allowed)
            {
                throw new InputException($"{option.Name} needs {needs}.");
            }
        }

        var usual = new Penalty();
        return new FitOptions
        {
            Weights = parsed.GetValue(weights),
            WeightType = (WeightType)parsed.Choice(weightType),
            LevelOrder = (LevelOrder)parsed.Choice(levelOrder),
            Trials = parsed.GetValue(trials),
            Offset = parsed.GetValue(offset),
            Missing = (MissingValues)parsed.Choice(missing),
            Model = (ModelKind)parsed.Choice(model),
            Link = (LinkFunction)parsed.Choice(link),
            Classes = parsed.Names(classes) is { Length: > 0 } order ? order : null,
            Covariance = (Covariance)parsed.Choice(covariance),
            Firth = parsed.GetValue(firth),
            Profile = parsed.GetValue(profile),
            Penalty = !penalised
                ? null
                : new Penalty
                {
                    Lambda = validated ? null : parsed.Number(lambda),
                    Alpha = parsed.Number(alpha) ?? usual.Alpha,
                    Folds = parsed.Whole(folds) ?? usual.Folds,
                    Seed = parsed.Whole(seed) ?? usual.Seed,
                },
            Components = parsed.Whole(components),
            Select = parsed.GetValue(select) is null ? null : (SelectionDirection)parsed.Choice(select),
            Criterion = (Criterion)parsed.Choice(criterion),
            TermTests = parsed.GetValue(termTests),
            Inference = !parsed.GetValue(noInference),
            Diagnostics = true,
            Threads = data.Threads(parsed),
            MemoryBudget = parsed.Bytes(memory),
        };
    }
}
