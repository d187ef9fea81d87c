using System.Runtime.CompilerServices;

namespace VectorEngine.Regression;

/// <summary>A model's linear predictors for one row, whose values come in two lists. Nothing is allocated.</summary>
internal sealed class RowTerms
{
    /// <summary>Predictors beyond this are recomputed in a wider range. It leaves room to add up all classes.</summary>
    public const double Bound = 1e300;

    private readonly Equations equations;
    private readonly UnseenLevels unseen;
    private readonly Predictor[] predictors;

    // For each predictor, where its inputs are among the numbers; or, as the complement, where it is among the texts.
    private readonly int[][] places;
    private readonly (TermPart[] Parts, int Slot, Cells? Cells)[] all,
        compound;

    // For each equation, and then the separating direction: its coefficients by slot, and those of plain columns by
    // place.
    private readonly (double[] Slots, double[] Plain, double Intercept)[] sums;

    // What the user said means missing: for the numbers by place, and for each predictor that is read from text.
    private readonly (int Place, MissingWords Words)[] missingNumbers;
    private readonly MissingWords?[] missingTexts;
    private readonly int offset,
        numberCount,
        textCount;

    public RowTerms(
        LogisticModel model,
        IReadOnlyList<string> numberColumns,
        IReadOnlyList<string> textColumns,
        UnseenLevels unseen
    )
    {
        (equations, this.unseen, predictors, numberCount, textCount) = (
            model.Equations,
            unseen,
            [.. model.Terms.Predictors],
            numberColumns.Count,
            textColumns.Count
        );
        var names = new ColumnNames([.. numberColumns, .. textColumns]);
        int Place(string name, bool mayBeText) =>
            names.Require(name) is var place && place < numberCount ? place
            : mayBeText ? ~(place - numberCount)
            : throw new InputException(
                $"Column {Show.Quoted(name)} is among the text columns, but the model needs numbers."
            );
        places = Array.ConvertAll(predictors, p =>
            (int[])[.. p.Variable.Columns.Select(name => Place(name, p.TakesText))]
        );
        offset = model.Roles.Offset is null ? -1 : Place(model.Roles.Offset, false);
        missingTexts = Array.ConvertAll(predictors, p => model.MissingWords.GetValueOrDefault(p.Variable.Columns[0]));
        missingNumbers =
        [
            .. model
                .Inputs.Names.Where(model.MissingWords.ContainsKey)
                .Select(name => (Place: names.Require(name), Words: model.MissingWords[name]))
                .Where(input => input.Place < numberCount && !input.Words.Numbers.IsEmpty),
        ];

        for (int p = 0; p < predictors.Length; p++)
        {
            predictors[p].Levels?.Prepare(forText: places[p] is [< 0]);
        }

        Layout layout = model.Terms.Layout;
        all =
        [
            .. model.Terms.Terms.Select(term =>
                (
                    term.Parts,
                    term.Group < 0 ? layout.Slots[term.FirstColumn] : layout.GroupStarts[term.Group],
                    term.Cells
                )
            ),
        ];
        Array.ForEach(all, term => _ = term.Cells?.Places);
        bool IsPlain((TermPart[] Parts, int Slot, Cells? Cells) term) =>
            term.Parts is [var only] && predictors[only.Predictor] is { Levels: null, Variable.IsColumn: true };
        compound = Array.FindAll(all, term => !IsPlain(term));
        sums =
        [
            .. equations
                .Slots.Append(equations.Direction)
                .OfType<double[]>()
                .Select(slots =>
                {
                    double[] plain = new double[numberCount];
                    Array.ForEach(Array.FindAll(all, IsPlain), term =>
                        plain[places[term.Parts[0].Predictor][0]] += slots[term.Slot]
                    );
                    return (slots, plain, layout.HasIntercept ? slots[layout.Slots[0]] : 0);
                }),
        ];
    }

    /// <summary>
    /// For a model of one equation over plain columns of numbers, what scores it in one call; else null.
    /// </summary>
    public RowKernel? PlainKernel() =>
        sums.Length == 1 && compound.Length == 0 && offset < 0 && textCount == 0 && missingNumbers.Length == 0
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

        double size = 0,
            along = 0;
        for (int e = 0; e < sums.Length; e++)
        {
            double sum =
                sums[e].Intercept
                + Kernel.SumProd(numbers, sums[e].Plain)
                + (offset >= 0 && e == 0 ? numbers[offset] : 0);
            foreach ((TermPart[] parts, int first, Cells? cells) in compound)
            {
                double term = Coefficient(sums[e].Slots, parts, first, cells, numbers, texts);
                foreach (TermPart part in parts)
                {
                    term *= predictors[part.Predictor].Levels is null
                        ? predictors[part.Predictor].Variable.Value.Evaluate(numbers, places[part.Predictor])
                        : 1;
                }

                sum += term;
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

    /// <summary>The first derived term that has no value for these numbers.</summary>
    public string FirstUndefined(double[] numbers) =>
        predictors
            .Where(
                (p, v) => !p.TakesText && double.IsNaN(p.Variable.Value.EvaluateExtended(numbers, places[v]).Mantissa)
            )
            .Select(p => p.Variable.Label)
            .FirstOrDefault("the linear predictor");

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
            wide[e] =
                ExtendedDouble.Of(sums[e].Intercept) + ExtendedDouble.Of(offset >= 0 && e == 0 ? numbers[offset] : 0);
            foreach ((TermPart[] parts, int first, Cells? cells) in all)
            {
                var term = ExtendedDouble.Of(Coefficient(sums[e].Slots, parts, first, cells, numbers, texts));
                foreach (TermPart part in parts)
                {
                    term *= predictors[part.Predictor].Levels is null
                        ? predictors[part.Predictor].Variable.Value.EvaluateExtended(numbers, places[part.Predictor])
                        : ExtendedDouble.Of(1);
                }

                wide[e] += term;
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

    /// <summary>The coefficient of the row's combination of levels, or NaN if it has none.</summary>
    private double Coefficient(
        double[] slots,
        TermPart[] parts,
        int first,
        Cells? cells,
        ReadOnlySpan<double> numbers,
        ReadOnlySpan<string?> texts
    )
    {
        long key = 0,
            stride = 1;
        foreach (TermPart part in parts)
        {
            if (predictors[part.Predictor] is not { Levels: { } levels, Variable: var variable })
            {
                continue;
            }

            int[] at = places[part.Predictor];
            int level = at[0] < 0 ? levels.Find(texts[~at[0]]) : levels.Find(variable.Value.Evaluate(numbers, at));
            if (level == Levels.Unseen && at[0] < 0 && missingTexts[part.Predictor]?.Contains(texts[~at[0]]) == true)
            {
                return double.NaN;
            }

            if (level == Levels.Unseen && unseen == UnseenLevels.Error)
            {
                throw Unseen(
                    variable.Label,
                    at[0] < 0 ? texts[~at[0]]! : Show.Number(variable.Value.Evaluate(numbers, at)),
                    ""
                );
            }

            if (level == Levels.Missing || (level == Levels.Unseen && unseen == UnseenLevels.Missing))
            {
                return double.NaN;
            }

            (key, stride) = (key + (Math.Max(level, 0) * stride), stride * levels.Count);
        }

        return slots[first + (cells?.SlotOf(key) ?? (int)key)];
    }

    private void ThrowLengths(int numbers, int texts) =>
        throw new ArgumentException(
            $"The row has {numbers} numbers and {texts} texts, but must have {numberCount} and {textCount}."
        );
}
