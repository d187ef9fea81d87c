namespace VectorEngine.Solver.Designs.Passes;

/// <summary>Simple totals over a design's rows.</summary>
internal static class Totals
{
    /// <summary>The trials that fell in each class.</summary>
    public static double[] ByClass(Design design, int classes, Execution execution)
    {
        using Sums totals = design.Run(new ClassPass(classes), execution);
        return totals.Totals.ToArray();
    }

    /// <summary>How many rows have any trials.</summary>
    public static long RowsUsed(Design design, Execution execution)
    {
        using Sums count = design.Run(new RowsPass(), execution);
        return (long)count.Totals[0];
    }

    /// <summary>Each column's largest |x|, even in rows that take no part.</summary>
    public static double[] Extents(Design design, Execution execution)
    {
        using Sums extents = design.Run(new ExtentsPass(), execution);
        return design.Layout.ToColumns(extents.Maxima);
    }

    /// <summary>For each class in turn, Xᵀ·(its counts) over the slots. The caller owns it.</summary>
    public static Sums BySlotAndClass(Design design, int classes, Execution execution) =>
        design.Run(new SlotPass(classes), execution);

    private sealed class RowsPass : Pass<Sums>
    {
        public override Sums Start(Layout layout) => new(1);

        public override void Add(Block block, Sums reply) =>
            reply.Totals[0] += Kernel.CountBeyond(block.TrialsOrOnes, 0, block.TrialsOrOnes);
    }

    private sealed class ClassPass(int classes) : Pass<Sums>
    {
        public override Sums Start(Layout layout) => new(classes);

        public override void Add(Block block, Sums reply)
        {
            Span<double> counts = block.Vector();
            for (int k = 0; k < classes; k++)
            {
                block.Count(k, classes, counts);
                reply.Totals[k] += Kernel.Sum(counts);
            }
        }
    }

    private sealed class ExtentsPass : Pass<Sums>
    {
        public override Sums Start(Layout layout) => new(0, layout.SlotCount);

        public override void Add(Block block, Sums reply) => block.RaiseExtents(block.OrOnes(default), reply.Maxima);
    }

    private sealed class SlotPass(int classes) : Pass<Sums>
    {
        public override Sums Start(Layout layout) => new(classes * layout.SlotCount);

        public override void Add(Block block, Sums reply)
        {
            Span<double> counts = block.Vector();
            for (int k = 0; k < classes; k++)
            {
                block.Count(k, classes, counts);
                block.SumProd(counts, reply.Totals[(k * block.Layout.SlotCount)..]);
            }
        }
    }
}
