using static VectorEngine.Regression.Parsing.Syntax;

namespace VectorEngine.Regression.Formulas;

/// <summary>The parts of a formula that are not terms: its response, and any offset().</summary>
internal static class RoleSyntax
{
    /// <param name="offsets">What is inside each offset().</param>
    /// <param name="options">Names the columns of the other roles.</param>
    public static Roles Of(Syntax left, IEnumerable<Syntax> offsets, FitOptions options, Lexer lexer)
    {
        Variable? Column(string? name) => name is null ? null : Variable.OfColumn(name);
        Variable? trials = Column(options.Trials);
        if (left is Call { Function: "cbind" } pair)
        {
            (Syntax events, Syntax others) =
                pair.Arguments is not [var first, var second]
                    ? throw lexer.Error(pair.Position, "cbind() takes the events and the others, as in cbind(yes, no).")
                : trials is not null
                    ? throw lexer.Error(
                        pair.Position,
                        "cbind() gives the trials, so they cannot also be named (FitOptions.Trials)."
                    )
                : (first.Value.Bare, second.Value.Bare);

            // cbind(y, n - y) is y out of n.
            (left, trials) = (
                events,
                Number(
                    others is Chain { Links: [{ Operator: "-" } less] } rest && less.Operand.Bare.Text == events.Text
                        ? rest.First
                        : Sum([events, others]),
                    lexer
                )
            );
        }

        var response = new Variable(left, lexer);
        Syntax[] added = [.. offsets, .. options.Offset is { } name ? [new Name(0, name)] : Array.Empty<Syntax>()];
        return new Roles(
            response.IsColumn ? Variable.OfColumn(response.Columns[0]) : response,
            Column(options.Weights),
            trials,
            added.Length == 0 ? null : Number(Sum(added), lexer)
        )
        {
            ResponseIsFactor = response is { IsColumn: true, IsDeclaredFactor: true },
            FirstClass = response.Reference,
        };
    }

    /// <summary>The calls of offset() that the right side adds. Any other is refused where it is met.</summary>
    public static IEnumerable<Call> Offsets(Syntax right) =>
        right switch
        {
            Call { Function: "offset", Only: not null } offset => [offset],
            Call { Function: "", Only: { } inner } => Offsets(inner),
            Chain { Links: [{ Operator: "+" or "-" }, ..] } sum => sum
                .Links.Where(link => link.Operator == "+")
                .Select(link => link.Operand)
                .Prepend(sum.First)
                .SelectMany(Offsets),
            _ => [],
        };

    /// <summary>Refuses a role that has turned out to be of the wrong sort, once its meaning is known.</summary>
    public static Roles Checked(Roles roles)
    {
        foreach (Variable role in roles.All.Where(role => !role.IsColumn))
        {
            bool mayBeFactor = role == roles.Response && !roles.CountsEvents;
            if (role.Width > 1 || (!mayBeFactor && role.Meaning is { IsFactor: true, IsTruth: false }))
            {
                throw role.Error(
                    mayBeFactor
                        ? "the response must be one number or one factor."
                        : "this must be one number for each row."
                );
            }
        }

        return roles.Response is { IsColumn: false, Meaning: { IsFactor: true, IsTruth: false } }
            ? roles with
            {
                ResponseIsFactor = true,
            }
            : roles;
    }

    private static Variable Number(Syntax syntax, Lexer lexer) =>
        syntax.Bare is Name { IsConstant: false } name ? Variable.OfColumn(name.Column)
        : new Variable(syntax.Bare, lexer) is { IsColumn: false } derived ? derived
        : throw lexer.Error(syntax.Position, "this is a factor, but numbers are needed.");

    private static Syntax Sum(Syntax[] parts)
    {
        static Syntax Whole(Syntax part) =>
            part is Name or Call ? part : new Call(part.Position, "", [new(part.Position, null, part)]);
        return parts is [var only]
            ? only
            : new Chain(
                Whole(parts[0]),
                [.. parts[1..].Select(part => new Operation(part.Position, "+", Whole(part)))]
            );
    }
}
