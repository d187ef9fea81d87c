namespace VectorEngine.Regression;

/// <summary>A piece of a parsed formula. One tree serves both terms and arithmetic, as in R.</summary>
/// <param name="Position">Where it starts, or where its operator stands.</param>
internal abstract record Syntax(int Position)
{
    /// <summary>The text that parses back to this, spaced as R prints it.</summary>
    public string Text =>
        this switch
        {
            Name name => name.Quoted,
            Literal literal => Show.Number(literal.Value),
            Dot => ".",
            Call call => $"{call.Function}({call.Argument.Text})",
            Negation negation => "-" + negation.Operand.Text,
            Chain chain => chain.First.Text
                + string.Concat(
                    chain.Links.Select(l =>
                        (l.Operator is '+' or '-' or '*' ? $" {l.Operator} " : $"{l.Operator}") + l.Operand.Text
                    )
                ),
            _ => throw new InvalidOperationException(),
        };

    /// <summary>A column, by name.</summary>
    public sealed record Name(int Position, string Column) : Syntax(Position)
    {
        public string Quoted => Lexer.IsPlainName(Column) ? Column : $"`{Escaped}`";

        private string Escaped =>
            Column.Replace(@"\", @"\\", StringComparison.Ordinal).Replace("`", @"\`", StringComparison.Ordinal);
    }

    public sealed record Literal(int Position, double Value) : Syntax(Position);

    public sealed record Dot(int Position) : Syntax(Position);

    /// <summary>A function of one argument. Plain brackets are the function with no name.</summary>
    public sealed record Call(int Position, string Function, Syntax Argument) : Syntax(Position);

    public sealed record Negation(int Position, Syntax Operand) : Syntax(Position);

    /// <summary>
    /// Operators of one precedence, applied from the left. Flat, so that a thousand terms need no deep stack.
    /// </summary>
    public sealed record Chain(Syntax First, IReadOnlyList<Operation> Links) : Syntax(First.Position);

    public sealed record Operation(int Position, char Operator, Syntax Operand);
}
