namespace VectorEngine.Kernels.Links;

/// <summary>
/// The formulas of a link other than the logit, as short loops over a strip. As one loop they would not fit the
/// registers. <see cref="LinkLoops{T, TCurve}"/> owns the strips, the tail and the counts of events.
/// </summary>
[Travels]
internal interface ILinkCurve
{
    /// <summary>From the predictor, writes p and q.</summary>
    static abstract void Probabilities<T>(LinkStrip<T> s)
        where T : unmanaged, ILanes<T>;

    /// <summary>After <see cref="Probabilities"/>, writes each outcome's loss, slope and bend.</summary>
    static abstract void Derivatives<T>(LinkStrip<T> s)
        where T : unmanaged, ILanes<T>;
}

/// <summary>The arrays of a strip. With q = 1 − p, none but the predictor and the residual is negative.</summary>
internal enum Strand
{
    Predictor,
    Events,
    Trials,
    P,
    Q,

    /// <summary>−log p.</summary>
    EventLoss,

    /// <summary>−log q.</summary>
    OtherLoss,

    /// <summary>The size of that loss's first derivative.</summary>
    EventSlope,
    OtherSlope,

    /// <summary>Its second derivative.</summary>
    EventBend,
    OtherBend,

    /// <summary>For a curve's own use, and then for the results.</summary>
    First,
    Second,
    Third,
}

/// <summary>A few rows' values on their way through a link, padded to whole vectors.</summary>
internal readonly ref struct LinkStrip<T>
    where T : unmanaged, ILanes<T>
{
    public const int Length = (((int)Strand.Third + 1) * Sizes.LinkRows) + Sizes.Line;

    private readonly ref double first;
    private readonly int rows;

    /// <param name="buffer">Of <see cref="Length"/>, on the stack.</param>
    /// <param name="rows">At most <see cref="Sizes.LinkRows"/>.</param>
    public LinkStrip(Span<double> buffer, int rows)
    {
        first = ref buffer[Access.Misalignment(buffer)];
        this.rows = rows;
        Padded = (nuint)((rows + T.Count - 1) / T.Count * T.Count);
    }

    public nuint Padded { get; }

    public T this[Strand strand, nuint row]
    {
        [MethodImpl(Compile.Inline)]
        get => T.Load(ref Start(strand), row);
        [MethodImpl(Compile.Inline)]
        set => T.Store(value, ref Start(strand), row);
    }

    /// <summary>The rows without the padding.</summary>
    public Span<double> Values(Strand strand) => Whole(strand)[..rows];

    /// <summary>Copies the rows from a start on, or ones if there are no values. The padding is 0.</summary>
    public void Read(Strand strand, ReadOnlySpan<double> values, int start)
    {
        Whole(strand)[rows..].Clear();
        if (values.IsEmpty)
        {
            Values(strand).Fill(1);
        }
        else
        {
            values.Slice(start, rows).CopyTo(Values(strand));
        }
    }

    /// <summary>Copies the rows to a start in the target, unless that is empty.</summary>
    public void Write(Strand strand, Span<double> target, int start)
    {
        if (!target.IsEmpty)
        {
            Values(strand).CopyTo(target[start..]);
        }
    }

    private Span<double> Whole(Strand strand) => MemoryMarshal.CreateSpan(ref Start(strand), (int)Padded);

    [MethodImpl(Compile.Inline)]
    private ref double Start(Strand strand) => ref Unsafe.Add(ref first, (int)strand * Sizes.LinkRows);
}
