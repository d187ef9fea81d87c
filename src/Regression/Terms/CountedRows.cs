namespace VectorEngine.Regression.Terms;

/// <summary>The rows that take part in a fit, with their response.</summary>
/// <param name="Design">Any design whose trials are 0 in the other rows. Its columns are not used.</param>
/// <param name="AreSampled">Whether the weights are sampling weights, so that a row is one observation.</param>
internal sealed record TrainingRows(Design Design, int Classes, bool AreSampled)
{
    /// <summary>Each row with its weight times its trials.</summary>
    public CountedRows Weighted => new(Design.Rows, Design, CountOnce: false);

    /// <summary>Each row with the number of observations that it stands for.</summary>
    public CountedRows Counted => Weighted with { CountOnce = AreSampled };
}

/// <summary>Which rows a question counts, and how much each counts.</summary>
/// <param name="Count">How many the data has.</param>
/// <param name="Design">Gives each row's trials and events; null for every row, once.</param>
/// <param name="CountOnce">Whether a row with any trials counts as 1.</param>
[Travels]
internal sealed record CountedRows(long Count, Design? Design, bool CountOnce)
{
    // Enough to repay the merge of a few thousand tallies.
    private const int LeastPartRows = 1 << 16;

    public delegate void Adder(in CountedBlock block, Finding finding);

    /// <summary>Adds up a finding over a partition's blocks.</summary>
    public Finding Fold(Partition partition, Execution execution, int tallies, int sums, Adder add)
    {
        var blocks = new Block?[execution.Threads];
        void Add(Scratch scratch, int worker, long start, int count, Finding finding)
        {
            ReadOnlySpan<double> trials = scratch.Ones(count).Span,
                events = trials;
            if (Design is not null)
            {
                Block block = blocks[worker] ??= new Block(Design, partition, scratch, execution);
                block.MoveTo(start, count);
                Design.Fill(block);
                events = block.Events.Span;
                trials = CountOnce ? Signs(block.TrialsOrOnes, block.Vector()) : block.TrialsOrOnes;
            }

            add(new CountedBlock(start, scratch, trials, events), finding);
        }

        var plan = new RowPlan(partition.Table.RowCount, Scratch.BlockRows, Math.Max(LeastPartRows, 8L * tallies));
        return plan.Fold(execution, execution.Threads, () => new Finding(tallies, sums), Add);
    }

    [MethodImpl(Compile.Hot)]
    private static Span<double> Signs(ReadOnlySpan<double> trials, Span<double> signs)
    {
        for (int i = 0; i < signs.Length; i++)
        {
            signs[i] = trials[i] > 0 ? 1 : 0;
        }

        return signs;
    }
}
