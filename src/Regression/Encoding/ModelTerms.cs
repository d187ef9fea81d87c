namespace VectorEngine.Regression;

/// <summary>A variable of a model: a number, or a factor if it has levels.</summary>
internal sealed record Predictor(Variable Variable, Levels? Levels)
{
    /// <summary>Whether it is read from a column of text, rather than computed from numbers.</summary>
    public bool TakesText => Levels is not null && Variable.IsColumn;
}

/// <summary>One predictor's part in a term. With <paramref name="Contrast"/>, a factor's reference level gets no column.</summary>
internal sealed record TermPart(int Predictor, bool Contrast);

/// <summary>A product of predictors, and the design columns that it makes.</summary>
/// <param name="Label">Its name as a whole.</param>
/// <param name="Parts">Its predictors.</param>
/// <param name="FirstColumn">Its first design column.</param>
/// <param name="Columns">How many it has.</param>
/// <param name="Group">Its group of slots if it has a factor, else −1.</param>
internal sealed record Term(string Label, TermPart[] Parts, int FirstColumn, int Columns, int Group);

/// <summary>The right-hand side of a model with every level known: the design's columns, their names and their layout.</summary>
internal sealed class ModelTerms
{
    public const string InterceptName = "(Intercept)";

    public ModelTerms(bool hasIntercept, IReadOnlyList<Predictor> predictors, IEnumerable<TermPart[]> terms)
    {
        (HasIntercept, Predictors) = (hasIntercept, predictors);
        List<string> names = hasIntercept ? [InterceptName] : [];
        List<int> slots = hasIntercept ? [~0] : [], widths = [];
        List<Term> all = [];
        int dense = names.Count, firstSlot = 0;
        foreach (TermPart[] parts in terms)
        {
            string label = parts is [var only] ? predictors[only.Predictor].Variable.Label : LabelOf(parts);
            (int first, bool hasFactor, double width) = (names.Count, false, 1);
            foreach (TermPart part in parts)
            {
                hasFactor |= predictors[part.Predictor].Levels is not null;
                width *= predictors[part.Predictor].Levels?.Count ?? 1;
            }

            if (hasFactor ? firstSlot + width > Limits.Levels : dense + 1 > Limits.DesignColumns)
            {
                throw TooWide(label, hasFactor);
            }

            for (int slot = 0; slot < width; slot++)
            {
                if ((hasFactor ? ColumnName(parts, slot) : label) is { } name)
                {
                    names.Add(name);
                    slots.Add(hasFactor ? firstSlot + slot : ~dense++);
                }
            }

            all.Add(new Term(label, parts, first, names.Count - first, hasFactor ? widths.Count : -1));
            if (hasFactor)
            {
                widths.Add((int)width);
                firstSlot += (int)width;
            }
        }

        // Dense slots follow the groups, and were noted by complement until their place was known.
        for (int j = 0; j < slots.Count; j++)
        {
            slots[j] = slots[j] < 0 ? firstSlot + ~slots[j] : slots[j];
        }

        Layout = new Layout([.. widths], dense, [.. slots], hasIntercept);
        (Terms, ColumnNames) = (all, names);
    }

    public bool HasIntercept { get; }

    public IReadOnlyList<Predictor> Predictors { get; }

    public IReadOnlyList<Term> Terms { get; }

    /// <summary>The terms that have a factor and some columns.</summary>
    public IEnumerable<Term> Factors => Terms.Where(term => term.Group >= 0 && term.Columns > 0);

    public IReadOnlyList<string> ColumnNames { get; }

    public Layout Layout { get; }

    /// <summary>Codes factors as R does.</summary>
    public static ModelTerms Of(Formula formula, IReadOnlyList<Predictor> predictors)
    {
        // A factor drops its reference level when the rest of its term is covered by an earlier one. With no intercept,
        // the first factor to appear keeps all its levels.
        bool constantCovered = formula.HasIntercept;
        List<TermPart[]> terms = [];
        foreach (int[] term in formula.Terms)
        {
            var parts = new TermPart[term.Length];
            for (int i = 0; i < parts.Length; i++)
            {
                bool isFactor = predictors[term[i]].Levels is not null;
                parts[i] = new TermPart(term[i], isFactor && constantCovered && (term.Length == 1 || IsCovered(term, term[i], formula.Terms.Take(terms.Count))));
                constantCovered |= isFactor;
            }

            terms.Add(parts);
        }

        return new ModelTerms(formula.HasIntercept, predictors, terms);
    }

    private static bool IsCovered(int[] term, int without, IEnumerable<int[]> earlier) => earlier.Any(other => term.All(v => v == without || other.Contains(v)));

    private static InputException TooWide(string term, bool hasFactor) => new(
        $"With the term {Show.Quoted(term)}, the design has more than "
        + (hasFactor ? $"{Show.Count(Limits.Levels)} levels" : $"{Show.Count(Limits.DesignColumns)} columns of numbers")
        + ", which is the limit.");

    private string LabelOf(TermPart[] parts) => string.Join(':', Array.ConvertAll(parts, part => Predictors[part.Predictor].Variable.Label));

    /// <summary>The name of one combination of levels, the first factor varying fastest; null if it gets no column.</summary>
    private string? ColumnName(TermPart[] parts, int slot)
    {
        string[] names = new string[parts.Length];
        for (int i = 0; i < parts.Length; i++)
        {
            (Variable variable, Levels? levels) = Predictors[parts[i].Predictor];
            (slot, int level) = Math.DivRem(slot, levels?.Count ?? 1);
            if (levels is not null && parts[i].Contrast && level == 0)
            {
                return null;
            }

            names[i] = levels is null ? variable.Label : $"{variable.Label}[{levels.Names[level]}]";
        }

        return string.Join(':', names);
    }
}
