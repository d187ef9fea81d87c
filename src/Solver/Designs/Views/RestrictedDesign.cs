namespace VectorEngine.Solver.Designs.Views;

/// <summary>A design in which some rows take no part.</summary>
internal sealed class RestrictedDesign(Design inner, RowMask excluded) : DerivedDesign(inner, inner.Layout)
{
    public override Design Over(Design other) => other;

    protected override void Change(Block block)
    {
        RowBits bits = excluded.For(block);
        if (bits.MayTouch(block.Start, block.Rows))
        {
            block.Events = bits.ZeroIn(block.Events, block);
            block.Trials = bits.ZeroIn(block.Trials.IsEmpty ? block.Scratch.Ones(block.Rows) : block.Trials, block);
        }
    }
}
