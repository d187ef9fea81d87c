namespace VectorEngine.Regression.Terms;

/// <summary>The answer to a <see cref="Question"/>. Each kind of question fills the parts that it needs.</summary>
internal sealed class Finding(int tallies = 0, int sums = 0) : Haul(tallies), ISummary<Finding>, IReusable
{
    public double[] Sums { get; } = new double[sums];

    public Dictionary<double, Counts> Numbers { get; } = [];

    public Dictionary<string, Counts> Texts { get; } = [];

    /// <summary>The first example of each of some kinds, in words.</summary>
    public Dictionary<int, string> Examples { get; } = [];

    public Counts Missing { get; set; }

    [MethodImpl(Compile.Inline)]
    public void Add(double number, Counts counts) =>
        CollectionsMarshal.GetValueRefOrAddDefault(Numbers, number + 0.0, out _) += counts;

    public void Clear()
    {
        Array.Clear(Tallies);
        Array.Clear(Sums);
        Numbers.Clear();
        Values.Clear();
        Sizes.Clear();
        Texts.Clear();
        Examples.Clear();
        Missing = default;
    }

    [MethodImpl(Compile.Hot)]
    public void Merge(Finding later)
    {
        for (int i = 0; i < Tallies.Length; i++)
        {
            Tallies[i] += later.Tallies[i];
        }

        Kernel.VvAdd(Sums, later.Sums, Sums);
        Missing += later.Missing;
        Values.AddRange(later.Values);
        Sizes.AddRange(later.Sizes);

        // One past the limit is enough to be refused.
        foreach ((double number, Counts counts) in Numbers.Count > Limits.Levels ? [] : later.Numbers)
        {
            Add(number, counts);
        }

        foreach ((string text, Counts counts) in later.Texts)
        {
            Texts[text] = Texts.GetValueOrDefault(text) + counts;
        }

        foreach ((int kind, string example) in later.Examples)
        {
            Examples.TryAdd(kind, example);
        }
    }
}

/// <summary>One look at a partition's rows, as plain data.</summary>
[Travels]
internal abstract class Question
{
    public abstract Finding Answer(Partition partition, Execution execution);
}

/// <summary>A calculation to learn from, and the rows to learn from.</summary>
/// <param name="Calculation">Its first result is the value.</param>
/// <param name="Label">What to call it in a message.</param>
[Travels]
internal sealed record Subject(Calculation Calculation, string Label, CountedRows Rows)
{
    public BoundCalculation Bind(Partition partition) => new(Calculation, partition.Table, Label);
}
