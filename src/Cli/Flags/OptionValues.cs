using System.CommandLine;

namespace VectorEngine.Cli.Flags;

/// <summary>Converts the text of options.</summary>
internal static class OptionValues
{
    public static double? Number(this ParseResult parsed, Option<string> option) =>
        parsed.GetValue(option) is not { } text ? null
        : double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
        && double.IsFinite(value)
            ? value
        : throw Invalid(option, text, "a number, with a decimal point");

    public static int? Whole(this ParseResult parsed, Option<string> option) =>
        parsed.GetValue(option) is not { } text ? null
        : int.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out int value) ? value
        : throw Invalid(option, text, "a whole number");

    /// <summary>
    /// The position of the value among the placeholder's alternatives, which are in the order of an enum; 0 if it is
    /// not given.
    /// </summary>
    public static int Choice(this ParseResult parsed, Option<string> option) =>
        parsed.GetValue(option) is not { } text ? 0
        : Array.FindIndex(option.HelpName!.Split('|'), choice =>
            choice.Equals(text, StringComparison.OrdinalIgnoreCase)
        )
            is >= 0
                and int index
            ? index
        : throw Invalid(option, text, $"one of {option.HelpName.Replace("|", ", ", StringComparison.Ordinal)}");

    public static long? Bytes(this ParseResult parsed, Option<string> option)
    {
        if (parsed.GetValue(option) is not { } text)
        {
            return null;
        }

        string size = text.Trim().ToUpperInvariant(),
            digits = size.TrimEnd("KMGTIB ".ToCharArray()),
            unit = size[digits.Length..].Trim();
        int power =
            unit is "" or "B" ? 0
            : unit[1..] is "" or "B" or "IB" && "KMGT".IndexOf(unit[0], StringComparison.Ordinal) is >= 0 and int place
                ? place + 1
            : -1;
        return
            power >= 0
            && double.TryParse(digits, NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out double number)
            && number * Math.Pow(1024, power) is >= 1 and < 1e18 and double bytes
            ? (long)bytes
            : throw Invalid(option, text, "a size such as 512MB or 2GB");
    }

    /// <summary>Names with commas between, from an option that may be repeated. \, is a comma inside a name.</summary>
    public static string[] Names(this ParseResult parsed, Option<string[]> option) =>
        [
            .. (parsed.GetValue(option) ?? [])
                .SelectMany(list =>
                    list.Replace(@"\,", "\0", StringComparison.Ordinal)
                        .Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
                )
                .Select(name => name.Replace('\0', ',')),
        ];

    public static InputException Invalid(Option option, string text, string wanted) =>
        new($"{option.Name} must be {wanted}, not {Show.Quoted(text)}.");
}
