namespace VectorEngine.Columnar;

/// <summary>
/// Cuts rows into blocks, which fit the cache, and groups those into parts, which are scheduled and merged. The cuts
/// follow from the data's shape alone, never from the number of threads.
/// </summary>
internal sealed class RowPlan
{
    // Enough parts to balance some dozens of threads.
    private const int WantedParts = 256;

    private readonly long rows, blocks;
    private readonly int stride;

    /// <param name="rows">All the rows there are.</param>
    /// <param name="blockRows">Rows in a block.</param>
    /// <param name="leastPartRows">The fewest rows that repay scheduling and merging a part.</param>
    /// <param name="stride">Takes one block from each run of this many, for a sample.</param>
    public RowPlan(long rows, int blockRows, long leastPartRows, int stride = 1)
    {
        (this.rows, this.stride) = (rows, stride);
        BlockRows = (int)Math.Clamp(rows, 1, Execution.ForcedBlockRows ?? blockRows);
        blocks = DivideUp(DivideUp(rows, BlockRows), stride);
        long mostParts = Execution.ForcedBlockRows is null ? Math.Clamp(blocks * BlockRows / leastPartRows, 1, WantedParts) : WantedParts;
        Parts = (int)Math.Min(blocks, mostParts);
    }

    public int BlockRows { get; }

    public int Parts { get; }

    /// <summary>Folds a function of (scratch, worker, first row, rows, summary) over the blocks.</summary>
    public T Fold<T>(Execution execution, int spare, Func<T> create, Action<Scratch, int, long, int, T> add)
        where T : class, ISummary<T>
    {
        var scratches = new Scratch?[execution.Threads];
        try
        {
            return OrderedFold<T>.Run(Parts, execution, spare, create, (worker, part, summary) =>
            {
                Scratch scratch = scratches[worker] ??= new Scratch(BlockRows);
                for (long block = blocks * part / Parts, end = blocks * (part + 1) / Parts; block < end; block++)
                {
                    long start = Start(block);
                    scratch.Reset();
                    scratch.EndsPart = block == end - 1;
                    add(scratch, worker, start, (int)Math.Min(BlockRows, rows - start), summary);
                }
            });
        }
        finally
        {
            Array.ForEach(scratches, scratch => scratch?.Dispose());
        }
    }

    /// <summary>Runs a function of (scratch, worker, first row, rows) on every block.</summary>
    public void ForEach(Execution execution, Action<Scratch, int, long, int> action) =>
        Fold(execution, Parts, () => Nothing.Instance, (scratch, worker, start, count, _) => action(scratch, worker, start, count));

    private static long DivideUp(long a, long b) => (a + b - 1) / b;

    /// <summary>A sample takes each run's block at a scrambled place, so that periodic data cannot beat against it.</summary>
    private long Start(long block)
    {
        long first = block * stride, choices = Math.Min(stride, DivideUp(rows, BlockRows) - first);
        return (first + (choices > 1 ? Scramble.Of(block, 0) % choices : 0)) * BlockRows;
    }

    private sealed class Nothing : ISummary<Nothing>
    {
        public static Nothing Instance { get; } = new();

        public void Clear()
        {
        }

        public void Merge(Nothing later)
        {
        }
    }
}
