using System.CommandLine;

namespace VectorEngine.Cli.Commands;

internal sealed class ScreenCommand : Verb
{
    private readonly Option<string> formula,
        report,
        memory;
    private readonly Option<bool> json;
    private readonly RowOptions rows;
    private readonly DataOptions data;

    public ScreenCommand()
        : base("screen", "Rank columns by what each alone says of the response.")
    {
        formula = Value(
            "--formula",
            "formula",
            "The response and the terms to rank, such as \"y ~ .\" for every column.",
            required: true
        );
        report = Value("--report", "file.html", "Write a self-contained report, with each term's bins.");
        json = Switch("--json", "Print the result as JSON, with each term's bins.");
        rows = new RowOptions(this);
        Under(DataOptions.Heading);
        data = new DataOptions(this);
        memory = RowOptions.Memory(this);
        TakeWorkers();
    }

    public override string Examples =>
        """
            Examples:
              vengine screen loans.csv --formula "default ~ ." --report screen.html
              vengine screen flights.parquet --formula "I(delay > 15) ~ . - date + factor(hour(date))" --json
            """;

    public override int Run(ParseResult parsed, Terminal terminal)
    {
        string? path = parsed.GetValue(report);
        FitOptions options = rows.Of(parsed) with
        {
            Threads = data.Threads(parsed),
            MemoryBudget = parsed.Bytes(memory),
        };
        Outputs outputs = Outputs.Of(terminal, prints: true, path);
        data.Protect(parsed, terminal, outputs);
        DataSource source = data.Open(parsed, terminal, outputs);
        outputs.CheckFolders(source.Files, terminal);
        Screening screening = terminal.WithProgress(progress =>
            LogisticRegression.Screen(
                source,
                parsed.GetRequiredValue(formula),
                options,
                progress,
                terminal.Cancellation
            )
        );
        screening = screening with { Warnings = [.. screening.Warnings.Select(Wording.Of)] };
        terminal.Print(parsed.GetValue(json) ? screening.ToJson() + "\n" : screening.ToString());
        terminal.Warn(screening.Warnings);
        if (path is not null)
        {
            ScreeningReport.Write(path, screening, data.Describe(parsed));
        }

        return ExitCode.Done;
    }
}
