namespace VectorEngine.Solver.Designs;

/// <summary>Runs over one partition's blocks on this process's threads, and merges in row order.</summary>
internal static class BlockLoop
{
    // In cycles: about what it takes to wake a thread.
    private const double LeastPartCost = 200_000;

    // A merge is serial, so a part should cost this many times as much.
    private const double PartToMerge = 256;

    // A reply of more numbers than this is too large to keep spares of.
    private const double LargeReply = 100_000;

    public static TReply Run<TReply>(Design design, Partition partition, Execution execution, Pass<TReply> pass)
        where TReply : class, ISummary<TReply>
    {
        Layout layout = design.Layout;
        long rows = design.RowsIn(partition);

        // Where cheap merges would leave few parts, threads would idle at the end. The square root balances the two
        // losses.
        double rowCost = layout.GradientCost + (pass.Grams * layout.GramCost);
        double mergeCost = (Math.Ceiling(pass.Grams) * layout.Form.Entries(layout)) + (2.0 * layout.FirstDense);
        double balanced = 4 * Math.Sqrt(mergeCost * (rowCost * rows * pass.Sample.Share));
        double partCost = Math.Max(LeastPartCost, Math.Min(PartToMerge * mergeCost, balanced));
        long partRows = (long)(partCost / rowCost) + 1;
        if (mergeCost > LargeReply && (layout.IsSparse || pass.Grams == 0))
        {
            // The parts are few, and a power of two of them leaves no thread idle.
            partRows = Math.Max(design.BlockRows, rows >> BitOperations.Log2((ulong)Math.Max(2, rows / partRows)));
        }

        var plan = new RowPlan(rows, design.BlockRows, partRows, pass.Sample, design.SamplePieceRows);

        var blocks = new Block?[execution.Threads];
        TReply? merged = null;
        bool settled = false;
        void Add(Scratch scratch, int worker, long start, int count, TReply reply)
        {
            merged = start == 0 ? reply : merged;
            if (Volatile.Read(ref settled))
            {
                return;
            }

            Block block = blocks[worker] ??= new Block(design, partition, scratch, execution);
            block.MoveTo(start, count);
            design.Fill(block);
            pass.Add(block, reply);
            if (pass.IsSettled(reply) || (merged is { } first && pass.IsSettled(first)))
            {
                Volatile.Write(ref settled, true);
            }
        }

        return plan.Fold(execution, mergeCost > LargeReply ? 1 : 4 * execution.Threads, () => pass.Start(layout), Add);
    }

    /// <summary>For work that writes something for each row, and so stays with the rows: a mask, or scores.</summary>
    public static TReply Map<TReply>(
        Design design,
        Partition partition,
        Execution execution,
        Func<TReply> start,
        Action<Block, TReply> add
    )
        where TReply : class, ISummary<TReply> => Run(design, partition, execution, new Closure<TReply>(start, add));

    private sealed class Closure<TReply>(Func<TReply> start, Action<Block, TReply> add) : Pass<TReply>
        where TReply : class, ISummary<TReply>
    {
        public override TReply Start(Layout layout) => start();

        public override void Add(Block block, TReply reply) => add(block, reply);
    }
}
