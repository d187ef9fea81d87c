namespace VectorEngine.Regression.Coding;

/// <summary>One row's values in some arithmetic: float64, a wider range, or operations to export.</summary>
internal interface IRowValues<T>
{
    static abstract T Times(T a, T b);

    /// <summary>Writes the coefficient of each of a term's products, for the levels that the row has.</summary>
    void Coefficients(TermPlan term, double[] bySlot, Span<T> coefficients);

    /// <summary>Writes the numbers of a predictor that is no factor.</summary>
    void Numbers(int predictor, Span<T> values);
}

/// <summary>
/// How a term is made of its predictors, whether for a block, for one row or for export. The levels of its factors
/// give a key, which chooses a slot. Its numbers are multiplied, in every combination if some have several columns.
/// </summary>
internal sealed class TermPlan
{
    public TermPlan(Term term, ModelTerms model)
    {
        List<(int, long)> factors = [];
        List<(int, int)> numbers = [];
        long stride = 1;
        foreach (TermPart part in term.Parts)
        {
            (Variable variable, Levels? levels) = model.Predictors[part.Predictor];
            if (levels is null)
            {
                numbers.Add((part.Predictor, variable.Width));
            }
            else
            {
                factors.Add((part.Predictor, stride));
                stride *= levels.Count;
            }
        }

        (Term, Factors, Numbers, Keys, Width, Cells) = (
            term,
            [.. factors],
            [.. numbers],
            stride,
            term.Width,
            term.Cells
        );
        (FirstSlot, SlotStride) =
            term.Group < 0
                ? (model.Layout.Slots[term.FirstColumn], 1)
                : (model.Layout.GroupStarts[term.Group], model.Layout.GroupWidths[term.Group]);
        IsColumn =
            term.Parts is [var only] && model.Predictors[only.Predictor] is { Levels: null, Variable.IsColumn: true };
    }

    public Term Term { get; }

    /// <summary>A row's key is the sum of each factor's level times its stride.</summary>
    public (int Predictor, long Stride)[] Factors { get; }

    /// <summary>How many keys there could be.</summary>
    public long Keys { get; }

    /// <summary>The keys that have a slot; null if each key is its own.</summary>
    public Cells? Cells { get; }

    /// <summary>With how many columns each has. In the list of products, the first varies fastest.</summary>
    public (int Predictor, int Width)[] Numbers { get; }

    /// <summary>How many products there are.</summary>
    public int Width { get; }

    public int FirstSlot { get; }

    /// <summary>How far apart the products' slots are.</summary>
    public int SlotStride { get; }

    /// <summary>Whether it is one column of numbers as it stands.</summary>
    public bool IsColumn { get; }

    /// <summary>Each product times its coefficient. They add up to the term's part of a linear predictor.</summary>
    /// <param name="bySlot">One equation's coefficients.</param>
    /// <param name="room">At least twice the <see cref="Width"/>. The result lies in it.</param>
    [MethodImpl(Compile.Inline)]
    public Span<T> Addends<T, TRow>(TRow row, double[] bySlot, Span<T> room)
        where TRow : IRowValues<T>, allows ref struct
    {
        Span<T> addends = room[..Width],
            values = room[Width..];
        row.Coefficients(this, bySlot, addends);
        int run = 1;
        foreach ((int predictor, int width) in Numbers)
        {
            row.Numbers(predictor, values);
            for (int k = 0, column = 0; k < addends.Length; column = column + 1 == width ? 0 : column + 1)
            {
                for (int end = k + run; k < end; k++)
                {
                    addends[k] = TRow.Times(addends[k], values[column]);
                }
            }

            run *= width;
        }

        return addends;
    }
}
