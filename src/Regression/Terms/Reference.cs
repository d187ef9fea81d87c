using static VectorEngine.Regression.Parsing.Syntax;

namespace VectorEngine.Regression.Terms;

/// <summary>The level that relevel() puts first: by name, or as in R, by its position.</summary>
internal sealed class Reference(Syntax choice, Lexer lexer)
{
    private string Text => choice.Text;

    public bool IsSameAs(Reference other) => Text == other.Text;

    /// <summary>The levels with this one first, and the others in their order.</summary>
    public Levels PutFirst(Levels levels, string factor)
    {
        int first = choice switch
        {
            Quote quote => levels.Find(quote.Value),
            Name { IsConstant: true, Column: "TRUE" or "FALSE" } truth => levels.Find(truth.Column),
            Literal { Value: var place } => double.IsInteger(place) && place <= levels.Count ? (int)place - 1 : -1,
            _ => throw lexer.Error(
                choice.Position,
                "the reference must be a level in quotes, as in relevel(f, \"b\")."
            ),
        };
        if (first < 0)
        {
            string problem =
                choice is Literal
                    ? $"a number is a level's position, and {Show.Quoted(factor)} has "
                        + $"{Show.Count(levels.Count, "level")}. "
                        + $"For a level by name, write \"{Text}\"."
                    : $"{Show.Quoted(factor)} has no level {Show.Quoted((choice as Quote)?.Value ?? Text)} in "
                        + "the rows used.";
            throw lexer.Error(
                choice.Position,
                $"{problem} Its levels are {Show.List(levels.Count, level => Show.Quoted(levels.NameOf(level)))}."
            );
        }

        return new Levels(levels.Kind, [levels.Names[first], .. levels.Names.Where((_, level) => level != first)]);
    }
}
