using System.CommandLine;

namespace VectorEngine.Cli.Commands;

internal sealed class ExportCommand : Verb
{
    private readonly Option<string> to,
        dialect,
        table,
        output;
    private readonly ModelOptions model;

    public ExportCommand()
        : base("export", "Write a model as SQL, for a database to score in place, or as ONNX.")
    {
        to = Value("--to", "sql|onnx", "What to write.", required: true);
        dialect = Value(
            "--dialect",
            "postgres|duckdb|sqlite|sqlserver",
            "With --to sql: the database. Default: postgres."
        );
        table = Value("--table", "name", "With --to sql: the table to score, such as sales.loans. Default: data.");
        output = Value("--output", "file", "Where to write. Default: standard output.");
        model = new ModelOptions(this);
    }

    public override string Examples =>
        """
            Examples:
              vengine export model.json --to sql --dialect duckdb --table loans
              vengine export model.json --to onnx --output model.onnx
            """;

    public override int Run(ParseResult parsed, Terminal terminal)
    {
        bool isSql = parsed.Choice(to) == 0;
        string? path = parsed.GetValue(output) is { } file and not "-" ? file : null;
        foreach (Option<string> option in (Option<string>[])[dialect, table])
        {
            InputException.Require(isSql || parsed.GetValue(option) is null, $"{option.Name} needs --to sql.");
        }

        InputException.Require(
            isSql || path is not null || !terminal.IsOutputInteractive,
            "ONNX is not text, so give it a file with --output."
        );
        (var database, ScoreOptions options) = (
            (SqlDialect)parsed.Choice(dialect),
            model.Options(parsed, threads: null)
        );
        Outputs.Of(terminal, prints: path is null, path).KeepOff(InputFiles.Of(model.Path(parsed)));
        LogisticModel loaded = model.Load(parsed, terminal);
        byte[] bytes = isSql
            ? Encoding.UTF8.GetBytes(loaded.ToSql(database, parsed.GetValue(table) ?? "data", options) + "\n")
            : loaded.ToOnnx(options);
        if (path is not null)
        {
            AtomicFile.Write(OutputFile.Of(path), stream => stream.Write(bytes), terminal.Cancellation);
            return ExitCode.Done;
        }

        try
        {
            terminal.Output.Write(bytes);
            terminal.Output.Flush();
        }
        catch (BrokenPipeException)
        {
            // The reader has all that it wants, as head does.
        }

        return ExitCode.Done;
    }
}
