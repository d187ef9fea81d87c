namespace VectorEngine.Regression.Selecting;

/// <summary>
/// Which of a formula's terms may come or go. A term is a margin of any other that has all its variables.
/// </summary>
internal sealed class Hierarchy
{
    // For each term, its margins among the formula's.
    private readonly int[][] margins;

    public Hierarchy(Formula formula)
    {
        IReadOnlyList<int[]> terms = formula.Terms;
        ILookup<int, int> byFirst = Enumerable.Range(0, terms.Count).ToLookup(place => terms[place][0]);
        int[] MarginsOf(int[] term) =>
            [
                .. term.SelectMany(variable => byFirst[variable])
                    .Where(place => terms[place].Length < term.Length && terms[place].All(term.Contains)),
            ];
        margins = [.. terms.Select(MarginsOf)];
    }

    /// <summary>The model's terms that are not margins of its others.</summary>
    public IEnumerable<CodedTerm> Droppable(Submodel model)
    {
        HashSet<int> needed = [.. model.Terms.SelectMany(term => margins[term.Place])];
        return model.Terms.Where(term => !needed.Contains(term.Place));
    }

    /// <summary>The terms outside the model whose margins are all in it.</summary>
    public int[] Addable(Submodel model)
    {
        HashSet<int> present = [.. model.Terms.Select(term => term.Place)];
        return Array.FindAll(Vectors.Indices(margins.Length), place =>
            !present.Contains(place) && Array.TrueForAll(margins[place], present.Contains)
        );
    }
}
