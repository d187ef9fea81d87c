using System.Runtime.CompilerServices;

namespace VectorEngine.Regression;

/// <summary>A model's linear predictors for one row, whose values come in two lists. Nothing is allocated.</summary>
internal sealed partial class RowTerms
{
    /// <summary>Predictors beyond this are recomputed in a wider range. It leaves room to add up all classes.</summary>
    public const double Bound = 1e300;

    private readonly LogisticModel model;
    private readonly Equations equations;
    private readonly UnseenLevels unseen;
    private readonly RowVariable[] variables,
        weighed;
    private readonly RowTerm[] all,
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
        LogisticModel model,
        IReadOnlyList<string> numberColumns,
        IReadOnlyList<string> textColumns,
        UnseenLevels unseen,
        IReadOnlySet<string>? times = null
    )
    {
        (this.model, equations, this.unseen) = (model, model.Equations, unseen);
        (numberCount, textCount) = (numberColumns.Count, textColumns.Count);
        var names = new ColumnNames([.. numberColumns, .. textColumns]);
        int Place(string name, bool mayBeText) =>
            names.Require(name) is var place && place < numberCount ? place
            : mayBeText ? ~(place - numberCount)
            : throw new InputException(
                $"Column {Show.Quoted(name)} is among the text columns, but the model needs numbers."
            );
        variables = [.. model.Terms.Predictors.Select(p => new RowVariable(p, Place, model.MissingWords, times))];
        weighed = Array.FindAll(variables, variable => variable.MayBeUnseen);
        mayLackNumbers = model.Inputs.Names.Any(name =>
            !model.Inputs.Needed.Contains(name) && names.Require(name) < numberCount
        );
        offset = model.Roles.Offset is null
            ? null
            : new RowVariable(new(model.Roles.Offset, null), Place, model.MissingWords, times);
        missingNumbers =
        [
            .. model
                .Inputs.Needed.Where(model.MissingWords.ContainsKey)
                .Select(name => (Place: names.Require(name), Words: model.MissingWords[name]))
                .Where(input => input.Place < numberCount && !input.Words.Numbers.IsEmpty),
        ];

        Layout layout = model.Terms.Layout;
        RowTerm RowTermOf(Term term)
        {
            RowVariable[] parts = Array.ConvertAll(term.Parts, part => variables[part.Predictor]);
            _ = term.Cells?.Places;
            return new(
                Array.FindAll(parts, part => part.Levels is not null),
                Array.FindAll(parts, part => part.Levels is null),
                term.Group < 0 ? layout.Slots[term.FirstColumn] : layout.GroupStarts[term.Group],
                term.Width,
                term.Group < 0 ? 1 : layout.GroupWidths[term.Group],
                term.Cells,
                !mayLackNumbers
                    && term.Parts is [var only]
                    && model.Terms.Predictors[only.Predictor] is { Levels: null, Variable.IsColumn: true }
            );
        }

        all = [.. model.Terms.Terms.Select(RowTermOf)];
        compound = Array.FindAll(all, term => !term.IsPlain);
        sums =
        [
            .. equations
                .Slots.Append(equations.Direction)
                .OfType<double[]>()
                .Select(slots =>
                {
                    double[] plain = new double[numberCount];
                    Array.ForEach(Array.FindAll(all, term => term.IsPlain), term =>
                        plain[term.Numbers[0].Place] += slots[term.Slot]
                    );
                    return (slots, plain, layout.HasIntercept ? slots[layout.Slots[0]] : 0);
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
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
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

        double size = 0,
            along = 0;
        for (int e = 0; e < sums.Length; e++)
        {
            double sum =
                sums[e].Intercept
                + (mayLackNumbers ? 0 : Kernel.SumProd(numbers, sums[e].Plain))
                + (offset is not null && e == 0 ? offset.Value(numbers, texts) : 0);
            foreach (RowTerm term in compound)
            {
                int slot = SlotOf(term, numbers, texts);
                sum +=
                    slot < 0 ? double.NaN
                    : term.Width == 1 ? term.Times(sums[e].Slots[slot], numbers, texts)
                    : term.Sum(sums[e].Slots.AsSpan(slot), numbers, texts);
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

    /// <summary>Returns the product with the separating direction.</summary>
    private double PredictExtended(
        ReadOnlySpan<double> numbers,
        ReadOnlySpan<string?> texts,
        Span<double> t,
        bool bounded
    )
    {
        Span<ExtendedDouble> wide = stackalloc ExtendedDouble[sums.Length];
        double excess = 0;
        for (int e = 0; e < sums.Length; e++)
        {
            wide[e] = default;
            (e == 0 ? offset : null)?.Values(numbers, texts, wide.Slice(e, 1));
            wide[e] += ExtendedDouble.Of(sums[e].Intercept);
            foreach (RowTerm term in all)
            {
                wide[e] += SlotOf(term, numbers, texts) is >= 0 and int slot
                    ? term.SumExtended(sums[e].Slots.AsSpan(slot), numbers, texts)
                    : ExtendedDouble.Of(double.NaN);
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
    private int SlotOf(RowTerm term, ReadOnlySpan<double> numbers, ReadOnlySpan<string?> texts)
    {
        long key = 0,
            stride = 1;
        foreach (RowVariable factor in term.Factors)
        {
            int level = factor.Level(numbers, texts);
            if (level == Levels.Missing || (level == Levels.Unseen && !TakesUnseen(factor, numbers, texts)))
            {
                return -1;
            }

            (key, stride) = (key + (Math.Max(level, 0) * stride), stride * factor.Levels!.Count);
        }

        return term.Slot + (term.Cells?.SlotOf(key) ?? (int)key);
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
}
