namespace VectorEngine.Regression.Families;

/// <summary>
/// A model's numbers, and how they turn a block of the design into linear predictors and probabilities.
/// </summary>
[Travels]
internal sealed class Equations
{
    /// <param name="parameters">Each equation's coefficients in turn, then any thresholds.</param>
    /// <param name="limit">
    /// For a separated logistic model: rows beyond the tolerance along this direction are certain.
    /// </param>
    public Equations(Family family, int classes, Layout layout, double[] parameters, SeparatingDirection? limit = null)
    {
        Family = family;
        Classes = classes;
        Limit = limit;
        Count = family.EquationsFor(classes);
        Slots = new double[Count][];
        for (int e = 0; e < Count; e++)
        {
            Slots[e] = layout.ToSlots(parameters.AsSpan(e * layout.Columns, layout.Columns));
        }

        Thresholds = parameters[(Count * layout.Columns)..];
        Direction = limit is null ? null : layout.ToSlots(limit.Direction);
    }

    public Family Family { get; }

    public int Classes { get; }

    /// <summary>How many linear predictors a row has.</summary>
    public int Count { get; }

    public SeparatingDirection? Limit { get; }

    public double[][] Slots { get; }

    public double[] Thresholds { get; }

    public double[]? Direction { get; }

    /// <summary>
    /// Makes infinite the block's linear predictors that the separating direction decides, if there is one.
    /// </summary>
    public void ToLimit(Block block, Span<double> t)
    {
        if (Direction is null)
        {
            return;
        }

        Span<double> along = block.Vector();
        block.MvMul(Direction, along);
        for (int i = 0; i < t.Length; i++)
        {
            t[i] = AtLimit(t[i], along[i]);
        }
    }

    /// <summary>The finite part of a linear predictor, or an infinity where the separating direction decides.</summary>
    public double AtLimit(double t, double along) =>
        Math.Abs(along) <= Limit!.Tolerance || double.IsNaN(t) ? t : along * double.PositiveInfinity;

    /// <summary>
    /// A buffer for each class, with the linear predictors in those from 1 on. The separating direction is not applied.
    /// </summary>
    public ReadOnlySpan<Memory<double>> Predictors(Block block)
    {
        ReadOnlySpan<Memory<double>> t = block.Vectors(Classes);
        for (int e = 0; e < Count; e++)
        {
            block.MvMul(Slots[e], t[e + 1].Span);
        }

        if (!block.Offset.IsEmpty)
        {
            Kernel.VvAdd(t[1].Span, block.Offset.Span, t[1].Span);
        }

        return t;
    }

    public ReadOnlySpan<Memory<double>> Probabilities(Block block) => Probabilities(block, Predictors(block));

    /// <inheritdoc cref="Family.Probabilities(Block, ReadOnlySpan{Memory{double}}, double[])"/>
    public ReadOnlySpan<Memory<double>> Probabilities(Block block, ReadOnlySpan<Memory<double>> t) =>
        Family.Probabilities(block, t, Thresholds);

    /// <summary>The same for one row, from its linear predictors.</summary>
    public void Probabilities(ReadOnlySpan<double> t, Span<double> p) => Family.Probabilities(t, Thresholds, p);
}

/// <summary>Rows that lie beyond the tolerance along it are certain. A model file holds it as it is.</summary>
[Travels]
internal sealed record SeparatingDirection(double[] Direction, double Tolerance);
