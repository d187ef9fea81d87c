using System.CommandLine;
using System.CommandLine.Parsing;

namespace VectorEngine.Cli.Flags;

/// <summary>
/// A command of the tool. Options are read as text and converted here, so that each error can name its flag.
/// </summary>
internal abstract class Verb(string name, string description) : Command(name, description)
{
    private string heading = "Options";

    public abstract string Examples { get; }

    /// <summary>The options under each heading of the help.</summary>
    public OrderedDictionary<string, List<Option>> Groups { get; } = [];

    public static IEnumerable<string> UnknownOptions(ParseResult parsed) =>
        parsed
            .Tokens.TakeWhile(token => token.Type != TokenType.DoubleDash)
            .Where(token =>
                token.Type == TokenType.Argument && token.Value is ['-', '-', ..] && !File.Exists(token.Value)
            )
            .Select(token =>
                $"There is no option {Show.Quoted(token.Value)}."
                + new ColumnNames([.. parsed.CommandResult.Command.Options.Select(option => option.Name)]).Suggestion(
                    token.Value
                )
            );

    /// <summary>For a command that workers can run.</summary>
    public ClusterOptions? Cluster { get; private set; }

    public abstract int Run(ParseResult parsed, Terminal terminal);

    /// <summary>Puts the options that follow under this heading.</summary>
    public void Under(string title) => heading = title;

    /// <summary>Adds the last group of flags.</summary>
    protected void TakeWorkers()
    {
        Under(ClusterOptions.Heading);
        Cluster = new(this);
    }

    public Option<string> Value(string flag, string placeholder, string help, bool required = false) =>
        Added(
            new Option<string>(flag)
            {
                HelpName = placeholder,
                Description = help,
                Required = required,
            }
        );

    public Option<string[]> List(string flag, string placeholder, string help) =>
        Added(new Option<string[]>(flag) { HelpName = placeholder, Description = help });

    public Option<bool> Switch(string flag, string help) =>
        Added(new Option<bool>(flag) { Description = help, Arity = ArgumentArity.Zero });

    public Argument<T> Positional<T>(string label, string help)
    {
        var argument = new Argument<T>(label)
        {
            Description = help,
            Arity = typeof(T).IsArray ? ArgumentArity.OneOrMore : ArgumentArity.ExactlyOne,
        };
        Arguments.Add(argument);
        return argument;
    }

    private T Added<T>(T option)
        where T : Option
    {
        Options.Add(option);
        Groups.TryAdd(heading, []);
        Groups[heading].Add(option);
        return option;
    }
}
