namespace VectorEngine.Solver.Designs.Pairs;

/// <summary>The same design, with XᵀWX held in the sparse form.</summary>
internal sealed class SparseDesign(Design inner, SparseForm form)
    : DerivedDesign(
        inner,
        new Layout(inner.Layout.GroupWidths, inner.Layout.Dense, inner.Layout.Slots, inner.Layout.HasIntercept)
        {
            Form = form,
        }
    )
{
    // With no more parameters than this, and as many rows for each, a dense factor costs little beside a pass, and
    // samples of the rows, which only the dense kind takes, speak for most levels.
    private const int SmallMatrix = 1000;

    // Each cell takes some 50 bytes in all, so these take gigabytes.
    private const long MostCells = 100_000_000;

    // A factor times a number whose spread is this small a share of its size is too near the factor itself to tell the
    // two apart from XᵀX. Only the dense kind goes back to the rows for such a column.
    private const double LeastSpread = 1e-3;

    /// <summary>
    /// The design itself if no group is large. Otherwise one pass lists the cells that occur. Each equation has its own
    /// levels.
    /// </summary>
    /// <exception cref="InputException">The groups cross in too many cells.</exception>
    public static Design Of(Design design, SparseOptions options, int equations = 1)
    {
        Layout layout = design.Layout;
        long parameters = (long)equations * layout.SlotCount;
        if (
            layout.IsSparse
            || !layout.GroupWidths.Any(width => (long)equations * width >= options.LeastSparseLevels)
            || (parameters <= SmallMatrix && design.Rows >= SmallMatrix * parameters)
            || (
                layout.SlotCount <= Limits.DesignColumns
                && RowSamples.Of(design, options.Execution).HasNarrowGroup(LeastSpread)
            )
        )
        {
            return design;
        }

        return Always(design, options with { LeastSparseLevels = options.LeastSparseLevels / equations });
    }

    /// <summary>The sparse form, whatever the groups are like.</summary>
    /// <exception cref="InputException">The groups cross in too many cells.</exception>
    public static Design Always(Design design, SparseOptions options)
    {
        CellTables tables = design.Run(new CellPass(), options.Execution);
        return tables.Count > MostCells
            ? throw Elimination.TooLarge($"they meet in more than {Show.Count(MostCells)} pairs of levels")
            : new SparseDesign(design, new SparseForm(design.Layout, tables.Pairs, tables.HasValues, options));
    }

    protected override void Change(Block block) { }

    private sealed class CellTables(int[] widths) : ISummary<CellTables>, IReusable
    {
        public LevelPairs[] Pairs { get; } =
        [.. widths.SelectMany((_, h) => Enumerable.Range(0, h).Select(g => LevelPairs.Of(widths, g, h)))];

        /// <summary>For each group, whether it is a factor times a number.</summary>
        public bool[] HasValues { get; } = new bool[widths.Length];

        public long Count => Pairs.Sum(cells => (long)cells.Count);

        public void Clear() => Array.ForEach(Pairs, cells => cells.Clear());

        public void Merge(CellTables later)
        {
            for (int i = 0; i < Pairs.Length; i++)
            {
                Pairs[i].Merge(later.Pairs[i]);
            }

            for (int g = 0; g < HasValues.Length; g++)
            {
                HasValues[g] |= later.HasValues[g];
            }
        }
    }

    /// <summary>Rows that take no part count too, since passes look up every row's cell.</summary>
    private sealed class CellPass : Pass<CellTables>
    {
        public override CellTables Start(Layout layout) => new(layout.GroupWidths);

        public override void Add(Block block, CellTables reply)
        {
            for (int g = 0; g < reply.HasValues.Length; g++)
            {
                reply.HasValues[g] = !block.Values[g].IsEmpty;
            }

            foreach (LevelPairs cells in reply.Pairs)
            {
                cells.Note(block.Codes[cells.Wide].Span, block.Codes[cells.Narrow].Span);
            }
        }

        public override bool IsSettled(CellTables reply) => reply.Count > MostCells;
    }
}
