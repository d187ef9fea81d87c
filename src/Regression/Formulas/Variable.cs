using static VectorEngine.Regression.Syntax;

namespace VectorEngine.Regression;

/// <summary>What terms are products of: a column, arithmetic on columns, or factor() of either.</summary>
internal sealed class Variable
{
    private readonly List<string> columns = [];

    public Variable(Syntax syntax, Lexer lexer)
    {
        Syntax = syntax;
        IsDeclaredFactor = syntax is Call { Function: "factor" };
        Value = Compile(IsDeclaredFactor ? ((Call)syntax).Argument : syntax, lexer);
        if (columns.Count == 0)
        {
            throw lexer.Error(syntax.Position, "this term uses no column.");
        }
    }

    public Syntax Syntax { get; }

    /// <summary>The name in results. A plain column needs no back-quotes there.</summary>
    public string Label => Syntax is Name name ? name.Column : Syntax.Text;

    public bool IsDeclaredFactor { get; }

    /// <summary>The arithmetic, whose inputs are numbered as in <see cref="Columns"/>.</summary>
    public Arithmetic Value { get; }

    public IReadOnlyList<string> Columns => columns;

    /// <summary>Whether the value is one column as it stands, which may then hold text.</summary>
    public bool IsColumn => Value is Arithmetic.Input;

    public static Variable OfColumn(string name) => new(new Name(0, name), new Lexer(""));

    public static Variable Parse(string text)
    {
        var parser = new Parser(text);
        return new Variable(parser.ParseToEnd(), parser.Lexer);
    }

    private Arithmetic Compile(Syntax syntax, Lexer lexer)
    {
        switch (syntax)
        {
            case Name name:
                if (!columns.Contains(name.Column))
                {
                    columns.Add(name.Column);
                }

                return new Arithmetic.Input(columns.IndexOf(name.Column));
            case Literal literal:
                return new Arithmetic.Constant(literal.Value);
            case Call { Function: "" or "I" } call:
                return Compile(call.Argument, lexer);
            case Call { Function: not "factor" } call:
                return new Arithmetic.Function(call.Function, Compile(call.Argument, lexer));
            case Negation negation:
                return new Arithmetic.Operators(new Arithmetic.Constant(-1), [('*', Compile(negation.Operand, lexer))]);
            case Chain chain when chain.Links[0].Operator != ':':
                return new Arithmetic.Operators(
                    Compile(chain.First, lexer),
                    [.. chain.Links.Select(link => (link.Operator, Compile(link.Operand, lexer)))]
                );
            default:
                throw lexer.Error(
                    (syntax as Chain)?.Links[0].Position ?? syntax.Position,
                    "'.', ':' and factor() cannot be used inside a function."
                );
        }
    }
}
