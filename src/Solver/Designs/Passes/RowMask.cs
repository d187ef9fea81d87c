namespace VectorEngine.Solver.Designs.Passes;

/// <summary>
/// The rows of a design that pass a test. The bits live with each partition, and only the test travels.
/// </summary>
internal abstract class RowMask(Design design) : Recipe<RowBits>, IRequest<RowSet>
{
    /// <summary>The bits for the partition that a block is from, which <see cref="Block.Start"/> indexes.</summary>
    public RowBits For(Block block) => block.Partition.Get(this, block.Execution);

    public RowSet Gather(Execution execution) => design.Executor.Run(this, execution);

    public RowSet Answer(Partition partition, Execution execution) =>
        new(design.FirstRowOf(partition), partition.Get(this, execution));

    public sealed override RowBits Build(Partition partition, Execution execution)
    {
        var bits = new RowBits(design.RowsIn(partition));
        BlockLoop.Map(design, partition, execution, () => new Sums(0), (block, _) => Mark(block, bits)).Dispose();
        return bits;
    }

    /// <summary>Adds the block's rows that pass.</summary>
    protected abstract void Mark(Block block, RowBits bits);
}
