using static VectorEngine.Regression.Parsing.Syntax;

namespace VectorEngine.Regression.Formulas;

/// <summary>
/// A formula expanded against a set of columns, by R's rules: what is left is a list of products of variables.
/// </summary>
internal sealed class Formula
{
    private readonly Lexer lexer;
    private readonly ColumnNames columns;
    private readonly string?[] spellings;
    private readonly Dictionary<string, int> variableNumbers = new(StringComparer.Ordinal);
    private readonly List<Variable> variables = [];
    private readonly bool[] reserved;
    private readonly int rightStart;
    private readonly Call[] offsets;

    // Each of the variables as the formula has it.
    private string[] written;

    /// <param name="options">Names the columns that have a role, such as the weights, and which '.' leaves out.</param>
    public Formula(string text, ColumnNames columns, FitOptions? options = null)
    {
        options ??= new();
        var parser = new Parser(text, AbsentFunctions.Explain);
        (Text, lexer, this.columns) = (text, parser.Lexer, columns);
        (spellings, reserved) = (new string?[columns.Count], new bool[columns.Count]);
        (Syntax left, Syntax right) = parser.ParseFormula();
        rightStart = right.Position;
        left = Respell(left);
        offsets = [.. RoleSyntax.Offsets(right)];
        Roles = RoleSyntax.Of(left, offsets.Select(offset => Respell(offset.Only!)), options, lexer);
        string?[] others = [options.Weights, options.Trials, options.Offset, options.ClusterBy];
        foreach (
            string role in Roles.Response.Columns.Concat(Roles.Trials?.Columns ?? []).Concat(others.OfType<string>())
        )
        {
            reserved[columns.Require(role)] = true;
        }

        // Main effects come first, then pairs, and so on. Variables that were only ever subtracted are not used.
        List<int[]>[] byOrder = new List<int[]>[Limits.InteractionOrder + 1];
        List<int[]> terms = WithReferences(Expand(right, adding: true));
        int[] renumbered = new int[variables.Count];
        foreach (int[] term in terms)
        {
            (byOrder[term.Length] ??= []).Add(term);
            foreach (int v in term)
            {
                renumbered[v] = 1;
            }
        }

        written = [.. variableNumbers.Keys.Where((_, v) => renumbered[v] == 1)];
        List<Variable> used = [];
        for (int v = 0; v < renumbered.Length; v++)
        {
            if (renumbered[v] == 1)
            {
                renumbered[v] = used.Count;
                used.Add(variables[v]);
            }
        }

        Variables = used;
        List<int[]> ordered = new(terms.Count);
        Array.ForEach(byOrder, list => list?.ForEach(term => ordered.Add(Renumber(term, renumbered))));
        Terms = ordered;
        if (Terms.Count == 0 && !HasIntercept)
        {
            throw lexer.Error(right.Position, "there is nothing to fit: no terms and no intercept.");
        }

        if (Roles.Response.IsColumn && used.Find(v => v.Columns.Contains(Roles.Response.Label)) is { } circular)
        {
            throw lexer.Error(
                circular.Syntax.Position,
                $"the response {Show.Quoted(Roles.Response.Label)} cannot also be a predictor."
            );
        }
    }

    public string Text { get; private set; }

    public Roles Roles { get; private set; }

    public bool HasIntercept { get; private set; } = true;

    public IReadOnlyList<Variable> Variables { get; private set; }

    /// <summary>Each term's variables, in ascending order.</summary>
    public IReadOnlyList<int[]> Terms { get; private set; }

    /// <summary>
    /// The formula of some of the terms, which must have main effects first, as if it had been written so.
    /// </summary>
    public Formula Only(IEnumerable<int> terms)
    {
        int[][] kept = [.. terms.Select(t => Terms[t])];
        int[] used = [.. kept.SelectMany(term => term).Distinct()],
            numbers = Vectors.Inverse(used, Variables.Count);
        var only = (Formula)MemberwiseClone();
        only.Variables = Array.ConvertAll(used, v => Variables[v]);
        only.Terms = Array.ConvertAll(kept, term => Renumber(term, numbers).Order().ToArray());
        only.written = Array.ConvertAll(used, v => written[v]);
        string TextOf(int v) => only.Variables[v].Syntax is Name or Call ? only.written[v] : $"({only.written[v]})";
        IEnumerable<string> texts = only.Terms.Select(term => string.Join(':', term.Select(TextOf)));
        only.Text =
            Text[..rightStart]
            + string.Join(" + ", texts.DefaultIfEmpty("1").Concat(offsets.Select(offset => offset.Text)))
            + (HasIntercept ? "" : " - 1");
        return only;
    }

    /// <summary>The same roles, with an intercept alone.</summary>
    public Formula WithoutTerms()
    {
        Formula bare = Only([]);
        bare.HasIntercept = true;
        return bare;
    }

    /// <summary>The same terms, over the variables as they are once they have learnt from the data.</summary>
    public Formula With(IReadOnlyList<Variable> learnt, Roles? roles = null)
    {
        var copy = (Formula)MemberwiseClone();
        (copy.Variables, copy.Roles) = (learnt, roles ?? Roles);
        return copy;
    }

    private static bool IsSum(Syntax syntax) =>
        syntax switch
        {
            Not not => IsSum(not.Operand),
            Chain { IsLogical: true } chain => IsSum(chain.First) || chain.Links.Any(link => IsSum(link.Operand)),
            _ => syntax is Chain { Links: [{ Operator: "+" or "-" }, ..] },
        };

    private static int[] Renumber(int[] term, int[] numbers)
    {
        int[] renumbered = new int[term.Length];
        for (int i = 0; i < term.Length; i++)
        {
            renumbered[i] = numbers[term[i]];
        }

        return renumbered;
    }

    private List<int[]> Expand(Syntax syntax, bool adding)
    {
        switch (syntax)
        {
            case Literal { Value: 0 or 1 } literal:
                HasIntercept = (literal.Value == 1) == adding;
                return [];
            case Literal:
                throw lexer.Error(
                    syntax.Position,
                    "the only numbers that are terms are 1 and 0, for the intercept. Put arithmetic inside I()."
                );
            case Call call when offsets.Contains(call):
                return [];
            case Dot:
                return AllOthers(syntax.Position);
            case Negation negation:
                Expand(negation.Operand, !adding);
                return [];
            case Call { Function: "", Only: { } inner }:
                return Expand(inner, adding);
            case Chain { Links: [{ Operator: "|" } bar, ..] }:
                throw lexer.Error(bar.Position, "there are no random effects. For 'or', write I(a | b).");
            case Not or Chain { IsLogical: true } when IsSum(syntax):
                throw lexer.Error(
                    (syntax as Chain)?.Links[0].Position ?? syntax.Position,
                    "this takes in the whole sum beside it. Put a condition inside I(), as in 'x + I(age > 30)'."
                );
            case Chain { IsLogical: false } chain:
                var terms = new TermList(Expand(chain.First, adding), lexer);
                foreach (Operation link in chain.Links)
                {
                    if (link.Operator == "^")
                    {
                        terms.Raise(Power(chain, link), link.Position);
                    }
                    else
                    {
                        terms.Apply(
                            link.Operator,
                            Expand(link.Operand, adding != (link.Operator == "-")),
                            link.Position
                        );
                    }
                }

                return terms.Items;
            default:
                return [Single(syntax)];
        }
    }

    private List<int[]> AllOthers(int position)
    {
        List<int[]> terms = new(reserved.Length);
        variableNumbers.EnsureCapacity(reserved.Length);
        for (int c = 0; c < columns.All.Count; c++)
        {
            if (!reserved[c])
            {
                terms.Add(Single(new Name(position, columns.All[c])));
            }
        }

        return terms;
    }

    private int Power(Chain chain, Operation link) =>
        chain.First is Name name
            ? throw lexer.Error(
                link.Position,
                "between terms, '^' crosses them and leaves a single one as it is. For a power, "
                    + $"write I({name.Quoted}^{link.Operand.Text})."
            )
        : link.Operand is Literal { Value: >= 1 and <= Limits.InteractionOrder } power && double.IsInteger(power.Value)
            ? (int)power.Value
        : throw lexer.Error(
            link.Position,
            $"terms can be crossed to a whole power from 1 to {Limits.InteractionOrder}."
        );

    private int[] Single(Syntax syntax)
    {
        syntax = Respell(syntax);
        var variable = new Variable(syntax, lexer);
        string text = syntax.Text;
        if (variableNumbers.TryAdd(text, variables.Count))
        {
            variables.Add(variable);
        }

        return [variableNumbers[text]];
    }

    /// <summary>A factor has one reference, so relevel() of it anywhere takes its place in every term.</summary>
    private List<int[]> WithReferences(List<int[]> terms)
    {
        if (!variables.Exists(variable => variable.Reference is not null))
        {
            return terms;
        }

        // Each label's first variable stands for all of them, so that names keep their order.
        Dictionary<string, int> firsts = [];
        foreach (int v in terms.SelectMany(term => term).Distinct().Order())
        {
            if (!firsts.TryAdd(variables[v].Label, v) && variables[v] is { Reference: { } reference } later)
            {
                variables[firsts[later.Label]] =
                    variables[firsts[later.Label]].Reference?.IsSameAs(reference) != false
                        ? later
                        : throw lexer.Error(
                            later.Syntax.Position,
                            $"{Show.Quoted(later.Label)} has a reference level already."
                        );
            }
        }

        int Chosen(int v) => variables[firsts[variables[v].Label]].Reference is null ? v : firsts[variables[v].Label];
        return new TermList(terms.ConvertAll(term => (int[])[.. term.Select(Chosen).Distinct().Order()]), lexer).Items;
    }

    /// <summary>
    /// Gives each column one spelling, the first in the formula, whatever letter case the data has. A word like NA or T
    /// is a column if one has just that name, or in plain arithmetic, that name in any letter case.
    /// </summary>
    private Syntax Respell(Syntax syntax) =>
        syntax.WithNames(name =>
            name.IsConstant
            && !columns.All.Contains(name.Column)
            && !(columns.Find(name.Column) >= 0 && Variable.IsArithmetic(syntax))
                ? name
                : new Name(name.Position, Spell(name))
        );

    private string Spell(Name name)
    {
        int column = columns.Find(name.Column);
        return column < 0
            ? throw lexer.Error(name.Position, "there" + columns.Unknown(name.Column)["There".Length..])
            : spellings[column] ??= name.Column;
    }
}
