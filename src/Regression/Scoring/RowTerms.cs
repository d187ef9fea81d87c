namespace VectorEngine.Regression.Scoring;

/// <summary>A model's linear predictors for one row, whose values come in two lists. Nothing is allocated.</summary>
internal sealed partial class RowTerms
{
    /// <summary>Predictors beyond this are recomputed in a wider range. It leaves room to add up all classes.</summary>
    public const double Bound = 1e300;

    private readonly ScoringPlan plan;
    private readonly Equations equations;
    private readonly UnseenLevels unseen;
    private readonly RowVariable[] variables,
        weighed;
    private readonly int room;
    private readonly TermPlan[] all,
        compound;

    // For each equation, and then the separating direction: its coefficients by slot, and those of plain columns by
    // place.
    private readonly (double[] Slots, double[] Plain, double Intercept)[] sums;

    // What the user said means missing, for the numbers that no row can do without.
    private readonly (int Place, MissingWords Words)[] missingNumbers;

    // Whether a number may be NaN in a row that has a score. It would spoil a dot product over all of them.
    private readonly bool mayLackNumbers;
    private readonly RowVariable? offset;
    private readonly int numberCount,
        textCount;

    public RowTerms(
        ScoringPlan plan,
        IReadOnlyList<string> numberColumns,
        IReadOnlyList<string> textColumns,
        UnseenLevels unseen,
        IReadOnlySet<string>? times = null
    )
    {
        (this.plan, equations, this.unseen) = (plan, plan.Equations, unseen);
        (numberCount, textCount) = (numberColumns.Count, textColumns.Count);
        var names = new ColumnNames([.. numberColumns, .. textColumns]);
        int Place(string name, bool mayBeText) =>
            names.Require(name) is var place && place < numberCount ? place
            : mayBeText ? ~(place - numberCount)
            : throw new InputException(
                $"Column {Show.Quoted(name)} is among the text columns, but the model needs numbers."
            );
        variables = [.. plan.Terms.Predictors.Select(p => new RowVariable(p, Place, plan.MissingWords, times))];
        weighed = Array.FindAll(variables, variable => variable.MayBeUnseen);
        mayLackNumbers = plan.Inputs.Names.Any(name =>
            !plan.Inputs.Needed.Contains(name) && names.Require(name) < numberCount
        );
        offset = plan.Roles.Offset is null
            ? null
            : new RowVariable(new(plan.Roles.Offset, null), Place, plan.MissingWords, times);
        missingNumbers =
        [
            .. plan
                .Inputs.Needed.Where(plan.MissingWords.ContainsKey)
                .Select(name => (Place: names.Require(name), Words: plan.MissingWords[name]))
                .Where(input => input.Place < numberCount && !input.Words.Numbers.IsEmpty),
        ];

        all = plan.Terms.Plans;

        // Nothing may be left to build while a row is scored.
        Array.ForEach(all, term => _ = term.Cells?.Places);

        // A dot product takes care of the plain columns.
        TermPlan[] columns = Array.FindAll(all, term => term.IsColumn && !mayLackNumbers);
        compound = [.. all.Except(columns)];
        room = 2 * all.Select(term => term.Width).DefaultIfEmpty().Max();
        sums =
        [
            .. equations
                .Slots.Append(equations.Direction)
                .OfType<double[]>()
                .Select(slots =>
                {
                    double[] plain = new double[numberCount];
                    Array.ForEach(columns, term =>
                        plain[variables[term.Numbers[0].Predictor].Place] += slots[term.FirstSlot]
                    );
                    return (slots, plain, plan.Terms.InterceptIn(slots));
                }),
        ];
    }

    /// <summary>
    /// For a model of one equation over plain columns of numbers, what scores it in one call; else null.
    /// </summary>
    public RowKernel? PlainKernel() =>
        sums.Length == 1 && compound.Length == 0 && offset is null && textCount == 0 && missingNumbers.Length == 0
            ? new RowKernel(sums[0].Intercept, sums[0].Plain)
            : null;

    public static InputException Unseen(string column, string level, string place) =>
        new(
            $"{Show.Quoted(column)} is {Show.Quoted(level)}{place}, a level that the model has not seen, "
                + "and unseen levels were set to be an error."
        );

    /// <summary>
    /// Fills t, with NaN if the row has no score. With <paramref name="bounded"/>, several predictors that overflow are
    /// scaled into range together.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    public void Predict(ReadOnlySpan<double> numbers, ReadOnlySpan<string?> texts, Span<double> t, bool bounded)
    {
        if (numbers.Length != numberCount || texts.Length != textCount)
        {
            ThrowLengths(numbers.Length, texts.Length);
        }

        foreach ((int place, MissingWords words) in missingNumbers)
        {
            if (words.Numbers.Contains(numbers[place]))
            {
                t.Fill(double.NaN);
                return;
            }
        }

        foreach (RowVariable variable in weighed)
        {
            if (variable.IsUnseen(numbers, texts) && !TakesUnseen(variable, numbers, texts))
            {
                t.Fill(double.NaN);
                return;
            }
        }

        var row = new Row(this, numbers, texts);
        Span<double> addends = stackalloc double[room];
        double size = 0,
            along = 0;
        for (int e = 0; e < sums.Length; e++)
        {
            double sum =
                sums[e].Intercept
                + (mayLackNumbers ? 0 : Kernel.SumProd(numbers, sums[e].Plain))
                + (offset is not null && e == 0 ? offset.Value(numbers, texts) : 0);
            foreach (TermPlan term in compound)
            {
                sum += Sum(term.Addends(row, sums[e].Slots, addends));
            }

            size += Math.Abs(sum);
            (e < t.Length ? ref t[e] : ref along) = sum;
        }

        if (!(size < Bound))
        {
            along = PredictExtended(numbers, texts, t, bounded);
        }

        t[0] = equations.Limit is null ? t[0] : equations.AtLimit(t[0], along);
    }

    /// <summary>The first derived term that has no value in this row.</summary>
    public string FirstUndefined(double[] numbers, string?[] texts) =>
        variables.Append(offset).FirstOrDefault(v => v is { Levels: null } && v.IsUndefined(numbers, texts))?.Label
        ?? "the linear predictor";

    [MethodImpl(Compile.Inline)]
    private static double Sum(ReadOnlySpan<double> addends)
    {
        double sum = addends[0];
        for (int k = 1; k < addends.Length; k++)
        {
            sum += addends[k];
        }

        return sum;
    }

    /// <summary>Returns the product with the separating direction.</summary>
    private double PredictExtended(
        ReadOnlySpan<double> numbers,
        ReadOnlySpan<string?> texts,
        Span<double> t,
        bool bounded
    )
    {
        Span<ExtendedDouble> wide = stackalloc ExtendedDouble[sums.Length],
            addends = stackalloc ExtendedDouble[room];
        double excess = 0;
        for (int e = 0; e < sums.Length; e++)
        {
            wide[e] = default;
            (e == 0 ? offset : null)?.Values(numbers, texts, wide.Slice(e, 1));
            wide[e] += ExtendedDouble.Of(sums[e].Intercept);
            foreach (TermPlan term in all)
            {
                foreach (ExtendedDouble addend in term.Addends(new Row(this, numbers, texts), sums[e].Slots, addends))
                {
                    wide[e] += addend;
                }
            }

            excess =
                bounded && equations.Family is { Link: null, IsOrdered: false }
                    ? Math.Max(excess, wide[e].Exponent - 990)
                    : 0;
        }

        for (int e = 0; e < t.Length; e++)
        {
            t[e] = (wide[e] with { Exponent = wide[e].Exponent - excess }).ToDouble();
        }

        return wide[^1].ToDouble();
    }

    /// <summary>The slot of the row's combination of levels, or −1 if it has none.</summary>
    [MethodImpl(Compile.Inline)]
    private int SlotOf(TermPlan term, ReadOnlySpan<double> numbers, ReadOnlySpan<string?> texts)
    {
        long key = 0;
        foreach ((int predictor, long stride) in term.Factors)
        {
            RowVariable factor = variables[predictor];
            int level = factor.Level(numbers, texts);
            if (level == Levels.Missing || (level == Levels.Unseen && !TakesUnseen(factor, numbers, texts)))
            {
                return -1;
            }

            key += Math.Max(level, 0) * stride;
        }

        return term.FirstSlot + (term.Cells?.SlotOf(key) ?? (int)key);
    }

    /// <summary>Whether a row with an unseen level is scored.</summary>
    private bool TakesUnseen(RowVariable variable, ReadOnlySpan<double> numbers, ReadOnlySpan<string?> texts) =>
        unseen == UnseenLevels.Error
            ? throw Unseen(variable.Label, variable.Spell(numbers, texts), "")
            : unseen == UnseenLevels.Reference;

    private void ThrowLengths(int numbers, int texts) =>
        throw new ArgumentException(
            $"The row has {numbers} numbers and {texts} texts, but must have {numberCount} and {textCount}."
        );

    private readonly ref struct Row(RowTerms terms, ReadOnlySpan<double> numbers, ReadOnlySpan<string?> texts)
        : IRowValues<double>,
            IRowValues<ExtendedDouble>
    {
        private readonly ReadOnlySpan<double> numbers = numbers;
        private readonly ReadOnlySpan<string?> texts = texts;

        public static double Times(double a, double b) => a * b;

        public static ExtendedDouble Times(ExtendedDouble a, ExtendedDouble b) => a * b;

        [MethodImpl(Compile.Inline)]
        public void Coefficients(TermPlan term, double[] bySlot, Span<double> coefficients)
        {
            int slot = terms.SlotOf(term, numbers, texts);
            for (int k = 0; k < coefficients.Length; k++)
            {
                coefficients[k] = slot < 0 ? double.NaN : bySlot[slot + (k * term.SlotStride)];
            }
        }

        public void Coefficients(TermPlan term, double[] bySlot, Span<ExtendedDouble> coefficients)
        {
            Span<double> plain = stackalloc double[coefficients.Length];
            Coefficients(term, bySlot, plain);
            for (int k = 0; k < plain.Length; k++)
            {
                coefficients[k] = ExtendedDouble.Of(plain[k]);
            }
        }

        [MethodImpl(Compile.Inline)]
        public void Numbers(int predictor, Span<double> values) =>
            terms.variables[predictor].Values(numbers, texts, values);

        public void Numbers(int predictor, Span<ExtendedDouble> values) =>
            terms.variables[predictor].Values(numbers, texts, values);
    }
}
