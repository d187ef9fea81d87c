namespace VectorEngine.Regression.Parsing;

/// <summary>Distinct terms in order of appearance, with the algebra of formula operators.</summary>
internal sealed class TermList : IEqualityComparer<int[]>
{
    private readonly Lexer lexer;
    private readonly HashSet<int[]> present;

    public TermList(List<int[]> terms, Lexer lexer)
    {
        (this.lexer, present) = (lexer, new(this));
        Add(terms, 0);
    }

    public List<int[]> Items { get; } = [];

    public void Apply(string symbol, List<int[]> right, int position)
    {
        switch (symbol)
        {
            case "+":
                Add(right, position);
                break;
            case "-":
                present.ExceptWith(right);
                Items.RemoveAll(term => !present.Contains(term));
                break;
            case ":":
                Replace(Cross(Items, right, position), position);
                break;
            case "*":
                Add([.. right, .. Cross(Items, right, position)], position);
                break;
            default:
                // a / b nests b within all of a.
                Add(
                    Cross(
                        [
                            [.. Items.SelectMany(term => term)],
                        ],
                        right,
                        position
                    ),
                    position
                );
                break;
        }
    }

    /// <summary>All interactions of up to this many of the terms.</summary>
    public void Raise(int power, int position)
    {
        List<int[]> once = [.. Items];
        for (int i = 1; i < power; i++)
        {
            Replace(Cross(once, Items, position), position);
        }
    }

    public bool Equals(int[]? x, int[]? y) => x.AsSpan().SequenceEqual(y);

    public int GetHashCode(int[] term)
    {
        int hash = 0;
        foreach (int variable in term)
        {
            hash = unchecked((hash * 100_003) + variable);
        }

        return hash;
    }

    private List<int[]> Cross(List<int[]> left, List<int[]> right, int position) =>
        (long)left.Count * right.Count > 10 * Limits.DesignColumns
            ? throw TooMany(position)
            : [.. left.SelectMany(a => right.Select(b => (int[])[.. a.Union(b).Order()]))];

    private void Replace(List<int[]> terms, int position)
    {
        Items.Clear();
        present.Clear();
        Add(terms, position);
    }

    private void Add(List<int[]> terms, int position)
    {
        foreach (int[] term in terms)
        {
            if (present.Add(term))
            {
                Items.Add(
                    term.Length <= Limits.InteractionOrder
                        ? term
                        : throw lexer.Error(
                            position,
                            $"an interaction can have at most {Limits.InteractionOrder} variables."
                        )
                );
            }
        }

        if (Items.Count > Limits.FileColumns)
        {
            throw TooMany(position);
        }
    }

    private InputException TooMany(int position) =>
        lexer.Error(
            position,
            $"it expands to too many terms. A design can have {Show.Count(Limits.DesignColumns)} columns."
        );
}
