using System.CommandLine;

namespace VectorEngine.Cli;

/// <summary>A command's help, with its options in groups. The parser's own has one list, which fit's outgrow.</summary>
internal static class Help
{
    private const int Indent = 30,
        Width = 110;

    public static string Of(Verb verb)
    {
        var text = new StringBuilder($"{verb.Description}\n\nUsage:\n  vengine {verb.Name} ");
        text.AppendJoin("", verb.Arguments.Select(argument => $"<{argument.Name}> "));
        text.AppendJoin("", verb.Options.Where(option => option.Required).Select(option => $"{Usage(option)} "));
        text.Append("[options]\n");
        Group(text, "Arguments", verb.Arguments.Select(argument => ($"<{argument.Name}>", argument.Description)));
        foreach ((string heading, List<Option> options) in verb.Groups)
        {
            Group(text, heading, options.Select(option => (Usage(option), option.Description)));
        }

        return $"{text}\n{verb.Examples}\n";
    }

    private static string Usage(Option option) =>
        option.HelpName is null ? option.Name : $"{option.Name} <{option.HelpName}>";

    private static void Group(StringBuilder text, string heading, IEnumerable<(string Name, string? Meaning)> entries)
    {
        text.Append(entries.Any() ? $"\n{heading}:\n" : "");
        foreach ((string name, string? meaning) in entries)
        {
            string line = $"  {name} ";
            foreach ((int place, string word) in (meaning ?? "").Split(' ').Index())
            {
                if (line.Length + 1 + word.Length > Width || (place == 0 && line.Length >= Indent))
                {
                    text.Append(line.TrimEnd()).Append('\n');
                    line = "";
                }

                line = $"{line.PadRight(Indent - 1)} {word}";
            }

            text.Append(line).Append('\n');
        }
    }
}
