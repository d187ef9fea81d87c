using System.CommandLine;
using System.Text;

namespace VectorEngine.Cli;

/// <summary>The data argument, and the options that say how to read it.</summary>
internal sealed class DataOptions(Verb verb)
{
    private readonly Argument<string[]> paths = verb.Positional<string[]>("data", "CSV, TSV (gzipped too), Parquet or Arrow: one or more files, a folder, or - for standard input.");
    private readonly Option<string> threads = verb.Value("--threads", "n", "The most threads to use. The result is the same for any number.");
    private readonly Option<string> separator = verb.Value("--separator", "char", "The character between cells, or 'tab'. Found unaided by default.");
    private readonly Option<string> decimalMark = verb.Value("--decimal", ".|,", "The decimal mark. Found unaided by default.");
    private readonly Option<string> encoding = verb.Value("--encoding", "name", "The encoding of text, such as windows-1250. UTF-8, UTF-16 and Windows-1252 are found unaided.");
    private readonly Option<string> skip = verb.Value("--skip", "lines", "How many lines stand above the header. Found unaided by default.");
    private readonly Option<string> skipFooter = verb.Value("--skip-footer", "lines", "How many of the last lines that are not empty to leave out.");
    private readonly Option<bool> noHeader = verb.Switch("--no-header", "No line names the columns. They are column1, column2 and so on.");
    private readonly Option<string[]> missing = verb.List("--na", "words", "The words or numbers that mean missing, in place of NA and the like. A model remembers them.");
    private readonly Option<string[]> text = verb.List("--text", "columns", "Columns to read as text although they hold numbers.");

    public int? Threads(ParseResult parsed) => parsed.Whole(threads);

    public string Describe(ParseResult parsed) => Show.List(parsed.GetRequiredValue(paths).Select(path => path == "-" ? "standard input" : Path.GetFileName(Path.TrimEndingDirectorySeparator(path))), 3);

    public DataSource Open(ParseResult parsed, Terminal terminal)
    {
        var options = new CsvOptions
        {
            Separator = parsed.GetValue(separator) switch
            {
                null => null,
                "tab" or @"\t" => '\t',
                [char only] => only,
                string other => throw OptionValues.Invalid(separator, other, "one character, or 'tab'"),
            },
            DecimalMark = parsed.GetValue(decimalMark) is null ? null : ".,"[parsed.Choice(decimalMark)],
            Encoding = parsed.GetValue(encoding) is { } name ? EncodingOf(name) : null,
            SkipLines = parsed.Whole(skip),
            SkipFooterLines = parsed.Whole(skipFooter) ?? 0,
            HasHeader = !parsed.GetValue(noHeader),
            MissingWords = parsed.GetResult(missing) is null ? null : parsed.Names(missing),
            TextColumns = parsed.Names(text),
        };
        DataSource[] sources = Array.ConvertAll(parsed.GetRequiredValue(paths), path => path == "-" ? DataFiles.Open(terminal.Input(), "standard input", options) : DataFiles.Open(path, options));
        return sources.Length == 1 ? sources[0] : DataSource.Concat(sources);
    }

    /// <summary>Refuses, before any long work, a file that cannot be written or that would replace another of this run's.</summary>
    public void CheckOutputs(ParseResult parsed, string? model, params string?[] outputs)
    {
        List<string> taken = [.. parsed.GetRequiredValue(paths).Append(model).OfType<string>().Where(File.Exists).Select(AtomicFile.Check)];
        foreach (string output in outputs.OfType<string>())
        {
            string target = AtomicFile.Check(output);
            taken.Add(!taken.Contains(target) || AtomicFile.IsDevice(target) ? target : throw new InputException($"Cannot write {output}: this command also reads or writes it."));
        }
    }

    private Encoding EncodingOf(string name)
    {
        try
        {
            return CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name.Equals("utf8", StringComparison.OrdinalIgnoreCase) ? "utf-8" : name);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            throw OptionValues.Invalid(encoding, name, "the name of an encoding, such as utf-8 or windows-1252");
        }
    }
}
