using System.Globalization;
using static VectorEngine.Regression.Syntax;

namespace VectorEngine.Regression;

/// <summary>
/// Parses R's formula notation, with R's precedence: ^, then a sign, then :, then * and /, then + and −.
/// </summary>
internal sealed class Parser(string text)
{
    private static readonly string[] Precedence = ["+-", "*/", ":"];

    private int depth;

    public Lexer Lexer { get; } = new(text);

    public (Syntax Response, Syntax Terms) ParseFormula()
    {
        const string Shape = "a formula reads 'response ~ terms', such as 'default ~ age + duration'.";
        Syntax response =
            Lexer.At('~') || Lexer.Kind == TokenKind.End
                ? throw Lexer.Error(Lexer.Position, "the response is missing: " + Shape)
                : ParseLevel(0);
        if (!Lexer.At('~'))
        {
            throw Lexer.Error(
                Lexer.Position,
                "'~' was expected: " + Shape + " A name with spaces or symbols goes in back-quotes."
            );
        }

        Lexer.Advance();
        return (response, ParseToEnd());
    }

    public Syntax ParseToEnd()
    {
        Syntax syntax = ParseLevel(0);
        return Lexer.Kind == TokenKind.End ? syntax : throw Unexpected("an operator such as '+'");
    }

    private Syntax ParseLevel(int level)
    {
        if (level == Precedence.Length)
        {
            return ParseSigned();
        }

        Syntax first = ParseLevel(level + 1);
        List<Operation>? links = null;
        while (Lexer.Kind == TokenKind.Symbol && Precedence[level].Contains(Lexer.Value[0], StringComparison.Ordinal))
        {
            (int position, char symbol) = (Lexer.Position, Lexer.Value[0]);
            Lexer.Advance();
            (links ??= []).Add(new Operation(position, symbol, ParseLevel(level + 1)));
        }

        return links is null ? first : new Chain(first, links);
    }

    private Syntax ParseSigned()
    {
        int position = Lexer.Position;
        if (++depth > Limits.FormulaDepth)
        {
            throw Lexer.Error(position, $"it is nested more than {Limits.FormulaDepth} deep.");
        }

        Syntax syntax =
            Take('-') ? new Negation(position, ParseSigned())
            : Take('+') ? ParseSigned()
            : ParsePower();
        depth--;
        return syntax;
    }

    private Syntax ParsePower()
    {
        Syntax atom = ParseAtom();
        int position = Lexer.Position;
        return Take('^') ? new Chain(atom, [new Operation(position, '^', ParseSigned())]) : atom;
    }

    private Syntax ParseAtom()
    {
        (TokenKind kind, string value, int position) = (Lexer.Kind, Lexer.Value, Lexer.Position);
        if (kind is TokenKind.Symbol or TokenKind.End)
        {
            return Take('.') ? new Dot(position)
                : Lexer.At('(') ? ParseCall(position, "")
                : throw Unexpected("a column or a term");
        }

        Lexer.Advance();
        return kind == TokenKind.Number ? new Literal(position, double.Parse(value, CultureInfo.InvariantCulture))
            : kind == TokenKind.Name && Lexer.At('(') ? ParseCall(position, value == "as.factor" ? "factor" : value)
            : new Name(position, value);
    }

    private Call ParseCall(int position, string function)
    {
        if (function is not ("" or "I" or "factor") && !Arithmetic.Functions.Contains(function))
        {
            throw Lexer.Error(
                position,
                function switch
                {
                    "offset" => "give an offset as an option (FitOptions.Offset), not as a term.",
                    "cbind" => "for events out of trials, make the events the response and name the trials "
                        + "(FitOptions.Trials).",
                    _ => $"there is no function {Show.Quoted(function)}. The functions are I, factor, "
                        + $"{string.Join(", ", Arithmetic.Functions)}.",
                }
            );
        }

        int open = Lexer.Position;
        Lexer.Advance();
        Syntax argument = ParseLevel(0);
        return Take(')')
            ? new Call(position, function, argument)
            : throw (
                Lexer.Kind == TokenKind.End ? Lexer.Error(open, "this bracket is never closed.") : Unexpected("')'")
            );
    }

    private bool Take(char symbol)
    {
        bool found = Lexer.At(symbol);
        if (found)
        {
            Lexer.Advance();
        }

        return found;
    }

    private InputException Unexpected(string wanted) =>
        Lexer.Error(
            Lexer.Position,
            Lexer.Kind == TokenKind.End
                ? $"it ends where {wanted} was expected."
                : $"{wanted} was expected, not {Show.Quoted(Lexer.Value)}. A name with spaces or symbols goes in "
                    + "back-quotes."
        );
}
