namespace VectorEngine.Regression.Selecting;

/// <summary>One of a formula's terms, with the columns that some model gave it.</summary>
/// <param name="Place">Its number in the formula.</param>
/// <param name="Source">The model that coded it, whose predictors its parts number.</param>
internal sealed record CodedTerm(int Place, Term Term, ModelTerms Source)
{
    /// <summary>The same for two terms whose columns span the same space.</summary>
    public string Key { get; } =
        $"{Place} {string.Concat(Term.Parts.Select(p => p.Contrast ? '-' : '+'))} {Term.Label}";

    public bool IsOneNumber => Term is { Columns: 1, Group: < 0 };
}

/// <summary>Some of a frame's terms, on all of the frame's rows. A pass over it reads only their columns.</summary>
internal sealed class Submodel(Frame frame, IReadOnlyList<CodedTerm> terms)
{
    public IReadOnlyList<CodedTerm> Terms => terms;

    public FrameDesign Design => field ??= frame.Design.With(Assemble());

    public int Columns => Intercepts + terms.Sum(term => term.Term.Columns);

    private int Intercepts => frame.Terms.HasIntercept ? 1 : 0;

    /// <summary>All the terms, as the frame has them.</summary>
    public static Submodel Whole(Frame frame) => Of(frame, frame.Terms, Vectors.Indices(frame.Terms.Terms.Count));

    /// <summary>
    /// These terms of the formula, main effects first, and coded as a formula of them alone would be.
    /// </summary>
    public static Submodel Of(Frame frame, IEnumerable<int> places)
    {
        int[] ordered = [.. places.OrderBy(place => frame.Formula.Terms[place].Length)];
        return Of(frame, frame.TermsOf(frame.Formula.Only(ordered)), ordered);
    }

    public Submodel Where(Func<CodedTerm, bool> keep) => new(frame, [.. terms.Where(keep)]);

    /// <summary>With one more term, after the others of its order.</summary>
    public Submodel With(CodedTerm term) =>
        new(frame, [.. terms.Append(term).OrderBy(each => frame.Formula.Terms[each.Place].Length)]);

    public bool IsCodedAs(Submodel other) => terms.Select(t => t.Key).SequenceEqual(other.Terms.Select(t => t.Key));

    public int FirstColumnOf(CodedTerm term) =>
        Intercepts + terms.TakeWhile(earlier => earlier.Place != term.Place).Sum(earlier => earlier.Term.Columns);

    private static Submodel Of(Frame frame, ModelTerms coded, int[] places) =>
        new(frame, [.. places.Zip(coded.Terms, (place, term) => new CodedTerm(place, term, coded))]);

    private ModelTerms Assemble()
    {
        OrderedDictionary<Predictor, int> numbers = [];
        TermPart Renumber(CodedTerm term, TermPart part)
        {
            Predictor predictor = term.Source.Predictors[part.Predictor];
            numbers.TryAdd(predictor, numbers.Count);
            return part with { Predictor = numbers[predictor] };
        }

        TermPart[][] parts = [.. terms.Select(term => Array.ConvertAll(term.Term.Parts, part => Renumber(term, part)))];
        return new(frame.Terms.HasIntercept, [.. numbers.Keys], parts, [.. terms.Select(term => term.Term.Cells)]);
    }
}
