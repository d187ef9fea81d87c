namespace VectorEngine.Regression.Coding;

/// <summary>A variable of a model: a number, or a factor if it has levels.</summary>
[Travels]
internal sealed record Predictor(Variable Variable, Levels? Levels)
{
    /// <summary>Whether it is a column's own levels, which may come as text.</summary>
    public bool TakesText => Levels is not null && Variable.IsColumn;
}

/// <summary>
/// One predictor's part in a term. With <paramref name="Contrast"/>, a factor's reference level gets no column.
/// </summary>
[Travels]
internal sealed record TermPart(int Predictor, bool Contrast);

/// <summary>A product of predictors, and the design columns that it makes.</summary>
/// <param name="Label">Its name as a whole.</param>
/// <param name="Group">Its first group of slots if it has a factor, else −1.</param>
[Travels]
internal sealed record Term(string Label, TermPart[] Parts, int FirstColumn, int Columns, int Group)
{
    // More columns than this no longer fit two screens, so a summary shows only a few.
    private const int MostColumnsShown = 100;

    /// <summary>For an interaction that has slots only for the combinations that occur, those.</summary>
    public Cells? Cells { get; init; }

    /// <summary>How many products of its numbers it has. With a factor, each has a group of its own.</summary>
    public int Width { get; init; } = 1;

    public bool IsLarge => Columns > MostColumnsShown;
}

/// <summary>
/// The right-hand side of a model with every level known: the design's columns, their names and their layout.
/// </summary>
[Travels]
internal sealed class ModelTerms
{
    public const string InterceptName = "(Intercept)";

    // Up to this many slots, and as many columns as a dense matrix may have, empty cells are listed as aliased.
    private const int MostSlotsInFull = 2 * Limits.DesignColumns;

    // A row's products are kept on the stack while it is scored.
    private const int MostProducts = 4096;

    // The first column of each term that has any, and those terms.
    private readonly int[] starts;
    private readonly Term[] started;

    /// <param name="predictors">The variables.</param>
    /// <param name="terms">Products of those.</param>
    /// <param name="cells">For each term, the combinations that get a slot; null for all.</param>
    public ModelTerms(
        bool hasIntercept,
        IReadOnlyList<Predictor> predictors,
        IEnumerable<TermPart[]> terms,
        Cells?[]? cells = null
    )
    {
        (HasIntercept, Predictors) = (hasIntercept, predictors);
        List<int> slots = hasIntercept ? [~0] : [],
            widths = [];
        List<Term> all = [];
        int dense = slots.Count,
            firstSlot = 0;
        foreach (TermPart[] parts in terms)
        {
            int first = slots.Count;
            var crossing = new Crossing(parts, predictors);
            int products =
                crossing.Width <= MostProducts
                    ? (int)crossing.Width
                    : throw TooWide(crossing.Label, $"{Show.Count(MostProducts)} products of numbers in one term");
            if (crossing.Factors.Length == 0)
            {
                all.Add(new Term(crossing.Label, parts, first, products, -1) { Width = products });
                for (int k = 0; k < products; k++)
                {
                    slots.Add(dense < Limits.DesignColumns ? ~dense++ : throw TooManyNumbers(crossing.Label));
                }

                continue;
            }

            Cells? occurring = cells?[all.Count];
            double width = occurring?.Absent + 1 ?? crossing.Combinations;
            if (firstSlot + (products * width) > Limits.Levels)
            {
                throw TooManyLevels(crossing.Label);
            }

            List<int> own = products == 1 ? slots : [];
            crossing.AddSlots(own, firstSlot, occurring);
            slots.AddRange(products == 1 ? [] : crossing.ForEachProduct(own, firstSlot, (int)width, occurring));
            all.Add(
                new Term(crossing.Label, parts, first, slots.Count - first, widths.Count)
                {
                    Cells = occurring,
                    Width = products,
                }
            );
            widths.AddRange(Enumerable.Repeat((int)width, products));
            firstSlot += products * (int)width;
        }

        // Dense slots follow the groups, and were noted by complement until their place was known.
        int[] placed = [.. slots];
        IEnumerable<int> denseColumns = all.Where(term => term.Group < 0)
            .SelectMany(term => Enumerable.Range(term.FirstColumn, term.Columns));
        foreach (int column in hasIntercept ? denseColumns.Prepend(0) : denseColumns)
        {
            placed[column] = firstSlot + ~placed[column];
        }

        Layout = new Layout([.. widths], dense, placed, hasIntercept);
        Terms = all;
        started = [.. all.Where(term => term.Columns > 0)];
        starts = Array.ConvertAll(started, term => term.FirstColumn);
    }

    public bool HasIntercept { get; }

    public IReadOnlyList<Predictor> Predictors { get; }

    public IReadOnlyList<Term> Terms { get; }

    /// <summary>One for each of the <see cref="Terms"/>.</summary>
    [field: NonSerialized]
    public TermPlan[] Plans => field ??= [.. Terms.Select(term => new TermPlan(term, this))];

    /// <summary>The terms that are tested as a whole: those with a factor and some columns, or with a basis.</summary>
    public IEnumerable<Term> Factors => Terms.Where(term => (term.Group >= 0 || term.Width > 1) && term.Columns > 0);

    public IReadOnlyList<string> ColumnNames => new ComputedList<string>(Layout.Columns, NameOf);

    public Layout Layout { get; }

    /// <summary>Codes factors as R does.</summary>
    /// <param name="predictors">Its variables, with their levels.</param>
    /// <param name="equations">How many parameters each column gets.</param>
    /// <param name="findCells">Finds the cells that occur in interactions, each given by its factors.</param>
    public static ModelTerms Of(
        Formula formula,
        IReadOnlyList<Predictor> predictors,
        int equations,
        Func<Predictor[][], Cells[]> findCells
    )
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
                parts[i] = new TermPart(
                    term[i],
                    isFactor
                        && constantCovered
                        && (term.Length == 1 || IsCovered(term, term[i], formula.Terms.Take(terms.Count)))
                );
                constantCovered |= isFactor;
            }

            terms.Add(parts);
        }

        // The cells of an interaction may be fewer than its factors' levels, which diagnostics take one by one.
        long levels = 0;
        foreach (Predictor predictor in predictors)
        {
            levels += predictor.Levels?.Count ?? 0;
            if (levels > Limits.Levels)
            {
                throw TooManyLevels(predictor.Variable.Label);
            }
        }

        Crossing[] crossings = [.. terms.Select(parts => new Crossing(parts, predictors))];
        bool inFull = !Array.Exists(crossings, IsInteraction) || IsSmall(crossings, formula.HasIntercept, equations);
        return new ModelTerms(formula.HasIntercept, predictors, terms, inFull ? null : CellsOf(crossings, findCells));
    }

    /// <summary>The same terms and levels, over variables that have learnt from other rows.</summary>
    public ModelTerms With(IEnumerable<Variable> variables) =>
        new(
            HasIntercept,
            [.. variables.Zip(Predictors, (variable, predictor) => predictor with { Variable = variable })],
            Terms.Select(term => term.Parts),
            [.. Terms.Select(term => term.Cells)]
        );

    /// <summary>The intercept among one equation's coefficients, or 0.</summary>
    public double InterceptIn(double[] bySlot) => HasIntercept ? bySlot[Layout.Slots[0]] : 0;

    /// <summary>The term that a column other than the intercept is in.</summary>
    public Term TermOf(int column) =>
        started[Array.BinarySearch(starts, column) is var place && place >= 0 ? place : ~place - 1];

    private static bool IsInteraction(Crossing crossing) => crossing.Factors.Length > 1;

    private static bool IsSmall(Crossing[] crossings, bool hasIntercept, int equations)
    {
        double columns = crossings.Sum(crossing => crossing.Columns) + (hasIntercept ? 1 : 0);
        double slots = crossings.Sum(crossing => crossing.Width * crossing.Combinations) + (hasIntercept ? 1 : 0);
        return equations > 1
            ? equations * slots <= Limits.DesignColumns
            : columns <= Limits.DesignColumns && slots <= MostSlotsInFull;
    }

    private static Cells?[] CellsOf(Crossing[] crossings, Func<Predictor[][], Cells[]> findCells)
    {
        if (Array.Find(crossings, crossing => !crossing.HasKeys) is { } vast)
        {
            throw new InputException(
                $"The factors of {Show.Quoted(vast.Label)} have {Numbers.Significant(vast.Combinations, 2)} "
                    + "combinations, which are too many to number. Cross fewer of them."
            );
        }

        Queue<Cells> found = new(findCells([.. crossings.Where(IsInteraction).Select(crossing => crossing.Factors)]));
        return Array.ConvertAll(crossings, crossing => IsInteraction(crossing) ? found.Dequeue() : null);
    }

    private static bool IsCovered(int[] term, int without, IEnumerable<int[]> earlier) =>
        earlier.Any(other => term.All(v => v == without || other.Contains(v)));

    private static InputException TooManyLevels(string term) => TooWide(term, $"{Show.Count(Limits.Levels)} levels");

    private static InputException TooManyNumbers(string term) =>
        TooWide(term, $"{Show.Count(Limits.DesignColumns)} columns of numbers");

    private static InputException TooWide(string term, string limit) =>
        new($"With the term {Show.Quoted(term)}, the design has more than {limit}, which is the limit.");

    private string NameOf(int column)
    {
        if (HasIntercept && column == 0)
        {
            return InterceptName;
        }

        Term term = TermOf(column);
        if (term.Group < 0)
        {
            return term.Width == 1 ? term.Label : Crossing.NameOf(0, column - term.FirstColumn, term.Parts, Predictors);
        }

        (int product, int slot) = Math.DivRem(
            Layout.Slots[column] - Layout.GroupStarts[term.Group],
            Layout.GroupWidths[term.Group]
        );
        return Crossing.NameOf(term.Cells?.Keys[slot] ?? slot, product, term.Parts, Predictors);
    }
}
