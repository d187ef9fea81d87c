namespace VectorEngine.Regression.Parsing;

internal enum TokenKind
{
    End,
    Name,
    QuotedName,
    Number,
    Text,
    Symbol,
}

/// <summary>Reads a formula one token at a time, and makes the errors that point into it.</summary>
internal sealed class Lexer
{
    private static readonly string[] LongSymbols = ["<=", ">=", "==", "!=", "&&", "||", "::", "%in%", "%%", "%/%"];

    private readonly string text,
        subject;
    private int next;

    public Lexer(string text, string subject = "formula")
    {
        this.subject = subject;
        this.text =
            text.Length <= Limits.FormulaLength
                ? text
                : throw new InputException(
                    $"The {subject} is longer than {Show.Count(Limits.FormulaLength)} characters."
                );
        Advance();
    }

    public TokenKind Kind { get; private set; }

    public string Value { get; private set; } = "";

    public int Position { get; private set; }

    public static bool IsPlainName(string name) =>
        name is not ("" or ".")
        && !char.IsDigit(name[0])
        && !(name[0] == '.' && char.IsDigit(name[1]))
        && IsAllNameParts(name);

    public bool At(string symbol) => Kind == TokenKind.Symbol && Value == symbol;

    public void Advance()
    {
        Position = SkipWhile(char.IsWhiteSpace);
        if (next == text.Length)
        {
            (Kind, Value) = (TokenKind.End, "");
        }
        else if (text[next] == '`')
        {
            (Kind, Value) = (TokenKind.QuotedName, ReadQuoted());
        }
        else if (text[next] is '"' or '\'')
        {
            (Kind, Value) = (TokenKind.Text, ReadQuoted());
        }
        else if (
            char.IsAsciiDigit(text[next])
            || (text[next] == '.' && next + 1 < text.Length && char.IsAsciiDigit(text[next + 1]))
        )
        {
            (Kind, Value) = (TokenKind.Number, ReadNumber());
        }
        else if (IsNamePart(text[next]))
        {
            Value = text[Position..SkipWhile(IsNamePart)];
            Kind = Value == "." ? TokenKind.Symbol : TokenKind.Name;
        }
        else
        {
            next += SymbolLength();
            (Kind, Value) = (TokenKind.Symbol, text[Position..next]);
        }
    }

    /// <summary>An error that shows the formula with a caret under the place.</summary>
    public InputException Error(int position, string problem)
    {
        int from = Math.Max(0, position - 50),
            to = Math.Min(text.Length, position + 30);
        string lead = from > 0 ? "..." : "",
            excerpt = string.Concat(text[from..to].Select(c => char.IsControl(c) ? ' ' : c));
        return new InputException(
            $"In the {subject}, at character {position + 1}: {problem}\n  "
                + $"{lead}{excerpt}{(to < text.Length ? "..." : "")}\n  "
                + $"{new string(' ', lead.Length + position - from)}^"
        );
    }

    private static bool IsNamePart(char c) =>
        char.IsLetterOrDigit(c)
        || c is '_' or '.'
        || char.GetUnicodeCategory(c) is UnicodeCategory.NonSpacingMark or UnicodeCategory.SpacingCombiningMark;

    private static bool IsAllNameParts(string name)
    {
        int length = 0;
        while (length < name.Length && IsNamePart(name[length]))
        {
            length++;
        }

        return length == name.Length;
    }

    private int SkipWhile(Func<char, bool> test)
    {
        while (next < text.Length && test(text[next]))
        {
            next++;
        }

        return next;
    }

    private int SymbolLength()
    {
        foreach (string symbol in LongSymbols)
        {
            if (text.AsSpan(next).StartsWith(symbol, StringComparison.Ordinal))
            {
                return symbol.Length;
            }
        }

        return 1;
    }

    private string ReadNumber()
    {
        if (text[SkipWhile(IsNamePart) - 1] is 'e' or 'E' && next < text.Length && text[next] is '+' or '-')
        {
            next++;
            SkipWhile(IsNamePart);
        }

        string number = text[Position..next];
        return
            double.TryParse(number, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            && double.IsFinite(value)
            ? number
            : throw Error(
                Position,
                $"{Show.Quoted(number)} is not a number. Put a name that starts with a digit in back-quotes."
            );
    }

    /// <summary>A backslash stands for itself, unless a quote or another backslash follows it.</summary>
    private string ReadQuoted()
    {
        char quote = text[next];
        bool IsEscaped(char c) => c == quote || c == '\\' || (quote != '`' && c is '"' or '\'');
        var content = new StringBuilder();
        for (next++; next < text.Length && text[next] != quote; next++)
        {
            next += text[next] == '\\' && next + 1 < text.Length && IsEscaped(text[next + 1]) ? 1 : 0;
            content.Append(text[next]);
        }

        return next++ < text.Length
            ? content.ToString()
            : throw Error(Position, $"this {(quote == '`' ? "back-quote" : "quote")} is never closed.");
    }
}
