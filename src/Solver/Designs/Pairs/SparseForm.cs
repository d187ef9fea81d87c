namespace VectorEngine.Solver.Designs.Pairs;

/// <summary>
/// XᵀWX without the entries that are sure to be zero. A buffer holds a row for each of the groups' slots (its products
/// with the dense slots, and last its own square), then the cells that occur, then the dense slots' upper triangle.
/// </summary>
internal sealed class SparseForm : GramForm
{
    // A tile of this many rows by this many dense slots is turned on its side in the L1 cache.
    private const int TileRows = 64,
        TileWidth = 32;

    private readonly LevelPairs[] pairs;
    private readonly int cellCount;

    // For one equation, and for as many as have been asked for since.
    [NonSerialized]
    private readonly Dictionary<int, SparsePattern> patterns = [];

    public SparseForm(Layout layout, LevelPairs[] pairs, bool[] hasValues, SparseOptions options)
    {
        this.pairs = pairs;
        long[][] keys = new long[pairs.Length][];
        options.Execution.For(pairs.Length, i => keys[i] = pairs[i].Number());
        cellCount = pairs.Sum(cells => cells.Count);
        int[] wide = new int[cellCount],
            narrow = new int[cellCount];
        for (int i = 0, next = 0; i < pairs.Length; next += keys[i++].Length)
        {
            Spread(keys[i], layout, pairs[i], wide.AsSpan(next), narrow.AsSpan(next));
        }

        patterns[1] = new SparsePattern(layout.GroupWidths, wide, narrow, options.Alone());
        int widest = Array.IndexOf(
            pairs,
            pairs.MaxBy(pair => (layout.GroupWidths[pair.Narrow], layout.GroupWidths[pair.Wide]))
        );
        if (widest >= 0 && pairs[widest] is var two && !hasValues[two.Wide] && !hasValues[two.Narrow])
        {
            Range SlotsOf(int g) => layout.GroupStarts[g]..(layout.GroupStarts[g] + layout.GroupWidths[g]);
            int first = pairs[..widest].Sum(cells => cells.Count),
                border = layout.SlotCount - layout.GroupWidths[two.Wide] - layout.GroupWidths[two.Narrow];
            patterns[1]
                .Consider(
                    new LevelGraph(SlotsOf(two.Wide), SlotsOf(two.Narrow), first..(first + two.Count))
                    {
                        Border = border,
                    }
                );
        }
    }

    public override bool IsSparse => true;

    public override double FactorCost => patterns[1].FactorCost;

    public override bool HasCheapSolves => patterns[1].Crossing is null;

    public override int Length(Layout layout) => checked(DenseStart(layout) + (layout.Dense * layout.Dense));

    public override double Entries(Layout layout) => Length(layout);

    public override void Add(Block x, ReadOnlySpan<double> w, Span<double> sums)
    {
        Layout layout = x.Layout;
        AddRows(x, w, sums);
        Span<double> cells = sums[CellStart(layout)..],
            buffer = x.Vector();
        Span<int> found = x.Scratch.Integers(x.Rows).Span;
        foreach (LevelPairs pair in pairs)
        {
            ReadOnlySpan<double> weighted = x.TimesValues(pair.Narrow, x.TimesValues(pair.Wide, w, buffer), buffer);
            pair.Find(x.Codes[pair.Wide].Span, x.Codes[pair.Narrow].Span, found);
            Scatter.Add(found, weighted, cells);
            cells = cells[pair.Count..];
        }

        x.SumProd2OfDense(w, sums[DenseStart(layout)..], layout.Dense);
    }

    public override void AddCellForms(Block x, ReadOnlySpan<double> cells, Span<double> forms)
    {
        Span<double> twos = x.Vector(),
            buffer = x.Vector();
        Span<int> found = x.Scratch.Integers(x.Rows).Span;
        twos.Fill(2);
        foreach (LevelPairs pair in pairs)
        {
            ReadOnlySpan<double> products = x.TimesValues(pair.Narrow, x.TimesValues(pair.Wide, twos, buffer), buffer);
            pair.Find(x.Codes[pair.Wide].Span, x.Codes[pair.Narrow].Span, found);
            Scatter.Gather(found, products, cells, forms);
            cells = cells[pair.Count..];
        }
    }

    public override IGram Read(Layout layout, Span<double> sums)
    {
        var corner = new Matrix(layout.Dense);
        for (int k = 0; k < layout.Dense; k++)
        {
            sums.Slice(DenseStart(layout) + (k * layout.Dense), k + 1).CopyTo(corner.Column(k).Span);
        }

        double[] rows = Vectors.Copy(sums[..CellStart(layout)]),
            cells = Vectors.Copy(sums.Slice(CellStart(layout), cellCount));
        return new SparseGram(new SparseEntries(patterns[1], rows, cells, corner), layout.Slots);
    }

    /// <summary>Each equation has its own copy of the groups, and then each has its own of the dense slots.</summary>
    public override IGram ReadBlocks(
        Layout layout,
        int equations,
        Func<int, int, Span<double>> blocks,
        double[][] border
    )
    {
        if (!patterns.TryGetValue(equations, out SparsePattern? pattern))
        {
            patterns[equations] = pattern = patterns[1].Repeated(equations);
        }

        int slots = layout.FirstDense,
            dense = layout.Dense,
            own = SparseEntries.RowLengthFor(dense);
        var corner = new Matrix((equations * dense) + border.Length);
        int length = SparseEntries.RowLengthFor(corner.Size);
        double[] rows = new double[checked(pattern.Slots * length)],
            cells = new double[pattern.CellCount];
        Span<double> nextCells = cells;
        for (int f = 0; f < equations; f++)
        {
            for (int e = 0; e <= f; e++)
            {
                Span<double> block = blocks(e, f);
                for (int copy = e == f ? 1 : 2; copy > 0; copy--, nextCells = nextCells[cellCount..])
                {
                    block.Slice(CellStart(layout), cellCount).CopyTo(nextCells);
                }

                for (int s = 0; s < slots; s++)
                {
                    block.Slice(s * own, dense).CopyTo(rows.AsSpan((((e * slots) + s) * length) + (f * dense)));
                    block.Slice(s * own, dense).CopyTo(rows.AsSpan((((f * slots) + s) * length) + (e * dense)));
                    (e == f ? ref rows[(((e * slots) + s + 1) * length) - 1] : ref nextCells[s]) = block[
                        ((s + 1) * own) - 1
                    ];
                }

                nextCells = nextCells[(e == f ? 0 : slots)..];
                for (int k = 0; k < dense; k++)
                {
                    for (int j = 0; j < (e == f ? k + 1 : dense); j++)
                    {
                        corner[(e * dense) + j, (f * dense) + k] = block[
                            DenseStart(layout) + Math.Min(j, k) + (Math.Max(j, k) * dense)
                        ];
                    }
                }
            }
        }

        int SlotOf(int e, int slot) => slot < slots ? (e * slots) + slot : pattern.Slots + (e * dense) + slot - slots;
        int[] columns =
        [
            .. Enumerable.Range(0, equations).SelectMany(e => layout.Slots.Select(slot => SlotOf(e, slot))),
            .. Enumerable.Range(pattern.Slots + (equations * dense), border.Length),
        ];
        for (int k = 0; k < border.Length; k++)
        {
            for (int j = 0, place = (equations * dense) + k; j < border[k].Length; j++)
            {
                (
                    columns[j] < pattern.Slots
                        ? ref rows[(columns[j] * length) + place]
                        : ref corner[columns[j] - pattern.Slots, place]
                ) = border[k][j];
            }
        }

        return new SparseGram(new SparseEntries(pattern, rows, cells, corner), columns);
    }

    private static int CellStart(Layout layout) =>
        checked(layout.FirstDense * SparseEntries.RowLengthFor(layout.Dense));

    [MethodImpl(Compile.Hot)]
    private static void Spread(long[] keys, Layout layout, LevelPairs pair, Span<int> wide, Span<int> narrow)
    {
        // The keys ascend, so no division is needed.
        int width = layout.GroupWidths[pair.Narrow],
            slot = layout.GroupStarts[pair.Wide],
            first = layout.GroupStarts[pair.Narrow];
        long start = 0;
        for (int i = 0; i < keys.Length; i++)
        {
            for (; keys[i] >= start + width; start += width)
            {
                slot++;
            }

            wide[i] = slot;
            narrow[i] = first + (int)(keys[i] - start);
        }
    }

    /// <summary>Adds each row's w·x, and its w, to the row of its slot in every group.</summary>
    [MethodImpl(Compile.Hot)]
    private static void AddRows(Block x, ReadOnlySpan<double> w, Span<double> sums)
    {
        Layout layout = x.Layout;
        int length = SparseEntries.RowLengthFor(layout.Dense);
        Span<double> tile = stackalloc double[(TileRows * TileWidth) + 8];
        tile = tile.Slice(Access.Misalignment(tile), TileRows * TileWidth);
        for (int left = 0; left < length; left += TileWidth)
        {
            int width = Math.Min(TileWidth, length - left);
            bool hasSquare = left + width == length;
            tile.Clear();
            for (int top = 0; top < w.Length; top += TileRows)
            {
                ReadOnlySpan<double> weights = w.Slice(top, Math.Min(TileRows, w.Length - top));
                for (int j = left; j < Math.Min(left + width, layout.Dense); j++)
                {
                    ShortRows.Lay(weights, x.Dense[j].Span[top..], tile[(j - left)..], width);
                }

                for (int g = 0, laid = -1; g < layout.Groups; g++)
                {
                    ReadOnlySpan<double> values = x.Values[g].IsEmpty
                        ? []
                        : x.Values[g].Span.Slice(top, weights.Length);
                    if (hasSquare && (laid != 0 || !values.IsEmpty))
                    {
                        ShortRows.Lay(
                            weights,
                            values.IsEmpty ? x.Scratch.Ones(weights.Length).Span : values,
                            tile[(width - 1)..],
                            width
                        );
                        laid = values.Length;
                    }

                    Span<double> target = sums[((layout.GroupStarts[g] * length) + left)..];
                    ShortRows.Scatter(tile, width, x.Codes[g].Span.Slice(top, weights.Length), values, target, length);
                }
            }
        }
    }

    private int DenseStart(Layout layout) => checked(CellStart(layout) + cellCount);
}
