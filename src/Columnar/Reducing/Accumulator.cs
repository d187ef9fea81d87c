namespace VectorEngine.Columnar.Reducing;

/// <summary>What a reduction makes of its rows.</summary>
internal enum Statistic
{
    Sum,
    Count,
    Mean,
    Min,
    Max,
    Variance,
    Quantile,
}

/// <summary>A block's rows as an accumulator sees them.</summary>
/// <param name="operands">Every operand of the pass, for the rows that are kept.</param>
/// <param name="groups">Each row's group; empty if the rows are not grouped.</param>
/// <param name="groupCount">How many groups the part has had so far.</param>
internal readonly ref struct KeptRows(
    ReadOnlySpan<ReadOnlyMemory<double>> operands,
    ReadOnlySpan<int> groups,
    int groupCount,
    Scratch scratch
)
{
    public ReadOnlySpan<ReadOnlyMemory<double>> Operands { get; } = operands;

    public ReadOnlySpan<int> Groups { get; } = groups;

    public int GroupCount => groupCount;

    public Scratch Scratch => scratch;
}

/// <summary>What a run of rows adds to some reductions, for each of its groups.</summary>
internal abstract class Accumulator : IDisposable
{
    public abstract void Add(in KeptRows rows);

    /// <summary>Takes in the rows that follow, whose group g is <c>places[g]</c> of this one's groups.</summary>
    public abstract void Merge(Accumulator later, ReadOnlySpan<int> places, int groupCount);

    public abstract void Clear();

    /// <summary>For each of the reductions that it was made for, in order, a value for each group.</summary>
    public abstract double[][] Finish(int groupCount, CancellationToken cancellation);

    public virtual void Dispose() { }
}

/// <summary>A few numbers that sum up one group's values. The default is that of no values.</summary>
internal interface IRunning<TSelf>
    where TSelf : struct
{
    /// <summary>Takes in a value, unless it is missing.</summary>
    void Add(double x);

    void Add(ReadOnlySpan<double> x, Scratch scratch);

    void Merge(in TSelf later);

    double Read(Statistic statistic);
}

/// <summary>Keeps an <see cref="IRunning{TSelf}"/> of one operand for each group.</summary>
internal sealed class RunningAccumulator<T>(int operand, Statistic[] statistics) : Accumulator
    where T : struct, IRunning<T>
{
    private T[] states = new T[1];

    [MethodImpl(Compile.Hot)]
    public override void Add(in KeptRows rows)
    {
        ReadOnlySpan<double> x = rows.Operands[operand].Span;
        ReadOnlySpan<int> groups = rows.Groups;
        T[] all = StatesFor(rows.GroupCount);
        if (groups.IsEmpty)
        {
            all[0].Add(x, rows.Scratch);
        }

        for (int i = 0; i < groups.Length; i++)
        {
            all[groups[i]].Add(x[i]);
        }
    }

    [MethodImpl(Compile.Hot)]
    public override void Merge(Accumulator later, ReadOnlySpan<int> places, int groupCount)
    {
        T[] own = StatesFor(groupCount),
            others = ((RunningAccumulator<T>)later).StatesFor(places.Length);
        for (int g = 0; g < places.Length; g++)
        {
            own[places[g]].Merge(others[g]);
        }
    }

    public override void Clear() => Array.Clear(states);

    public override double[][] Finish(int groupCount, CancellationToken cancellation)
    {
        T[] all = StatesFor(groupCount)[..groupCount];
        return Array.ConvertAll(statistics, statistic => Array.ConvertAll(all, state => state.Read(statistic)));
    }

    private T[] StatesFor(int groupCount)
    {
        if (states.Length < groupCount)
        {
            Array.Resize(ref states, Math.Max(groupCount, 2 * states.Length));
        }

        return states;
    }
}
