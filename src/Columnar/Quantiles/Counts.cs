namespace VectorEngine.Columnar.Quantiles;

/// <summary>Some rows: how many, their weighted trials, and their weighted events.</summary>
[Travels]
internal readonly record struct Counts(double Rows, double Trials, double Events)
{
    public static Counts operator +(Counts a, Counts b) =>
        new(a.Rows + b.Rows, a.Trials + b.Trials, a.Events + b.Events);

    public static Counts Sum(IEnumerable<Counts> all) => all.Aggregate(default(Counts), (a, b) => a + b);
}

/// <summary>A block of rows, with how much each counts. A row with no trials takes no part.</summary>
internal readonly ref struct CountedBlock(
    long start,
    Scratch scratch,
    ReadOnlySpan<double> trials,
    ReadOnlySpan<double> events
)
{
    private readonly ReadOnlySpan<double> events = events;

    public long Start => start;

    public Scratch Scratch => scratch;

    public ReadOnlySpan<double> Trials { get; } = trials;

    public int Length => Trials.Length;

    public Counts this[int row]
    {
        [MethodImpl(Compile.Inline)]
        get => new(Unsafe.BitCast<bool, byte>(Trials[row] > 0), Trials[row], events[row]);
    }

    /// <summary>The rows where a truth holds.</summary>
    [MethodImpl(Compile.Hot)]
    public Counts Where(ReadOnlySpan<double> truth)
    {
        Counts counts = default;
        for (int i = Kernel.SumAbs(truth) == 0 ? Length : 0; i < Length; i++)
        {
            counts = truth[i] == 1 ? counts + this[i] : counts;
        }

        return counts;
    }
}
