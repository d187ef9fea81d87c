namespace VectorEngine.Solver.Curvatures.Sparse;

/// <summary>
/// Eliminates the sparse places one by one, as L·D·Lᵀ, and hands what is left to the dense Cholesky solve. With one
/// sparse group, that is the Schur complement S = XᵀWX − CᵀD⁻¹C.
/// </summary>
/// <remarks>
/// The relative floor is for the dense columns, which can be replaced by residuals. A level's is no more than its
/// rounding.
/// </remarks>
internal sealed class SparseFactorisation
{
    // A level's pivot is rounding below the first share of its diagonal, or below the second of its whole group's,
    // since a rare level may depend on all the common ones.
    private const double LevelRounding = 1e-11,
        GroupRounding = 1e-14;

    // A place that has entries for more than one in so many of the tail's is quicker to take as a dense vector.
    private const int FullShare = 5;

    private readonly SparseEntries entries;
    private readonly Elimination order;
    private readonly int length;

    // By place: the column or −1, the index in the tail or −1, and the diagonal as it is updated.
    private readonly int[] columnAt,
        tailIndex;
    private readonly double[] pivots;

    // The entries as they are updated: those of Elimination.Later, and each slot's row with the dense ones.
    private readonly double[] values,
        rows;
    private readonly Matrix tail;
    private readonly int tailLevels;

    private SparseFactorisation(SparseGram gram, double[] diagonal)
    {
        entries = gram.Entries;
        order = entries.Pattern.Elimination;
        length = entries.RowLength;
        (columnAt, tailIndex, pivots) = (new int[entries.Slots], new int[entries.Slots], new double[entries.Slots]);
        Array.Fill(columnAt, -1);
        Array.Fill(tailIndex, -1);
        for (int j = 0; j < diagonal.Length; j++)
        {
            int place = gram.IsLevel(j) ? order.PlaceOf[gram.Slots[j]] : gram.Slots[j];
            columnAt[place] = j;
            pivots[place] = diagonal[j];
        }

        int size = 0;
        for (int place = order.Sparse; place < columnAt.Length; place++)
        {
            tailIndex[place] = columnAt[place] < 0 ? -1 : size++;
            tailLevels = place < entries.Pattern.Slots ? size : tailLevels;
        }

        tail = new Matrix(size);
        values = HugePages.Zeros(order.Later.Length);
        rows = Vectors.Copy(entries.Rows);
    }

    public static SparseFactor Run(SparseGram gram, double relativeFloor, double[]? floors, Execution execution)
    {
        double[] diagonal = gram.Diagonal(),
            least = Floors(gram, diagonal, relativeFloor, floors);
        var work = new SparseFactorisation(gram, diagonal);
        work.PlaceCells();
        double[] reciprocals = work.EliminateSparse(least, execution.Cancellation);
        work.CompleteTail();
        double[] tailFloors = [.. work.columnAt[work.order.Sparse..].Where(j => j >= 0).Select(j => least[j])];
        var tail = new Cholesky(work.tail, 0, execution, tailFloors);
        return new SparseFactor(
            gram,
            diagonal,
            new SparseParts(work.order, work.values, work.rows, work.pivots, reciprocals, tail, work.tailIndex)
        );
    }

    /// <summary>For each column, the pivot at or below which it is left out.</summary>
    [MethodImpl(Compile.Hot)]
    public static double[] Floors(SparseGram gram, double[] diagonal, double relativeFloor, double[]? given)
    {
        int[] groupOf = gram.Entries.Pattern.GroupOf,
            slots = gram.Slots;
        double[] traces = new double[gram.Entries.Pattern.Widths.Length],
            floors = new double[diagonal.Length];
        for (int slot = 0; slot < groupOf.Length; slot++)
        {
            traces[groupOf[slot]] += gram.Entries.DiagonalAt(slot);
        }

        for (int j = 0; j < floors.Length; j++)
        {
            double least = relativeFloor * diagonal[j];
            if (slots[j] < groupOf.Length)
            {
                least = double.MinNative(
                    least,
                    double.MaxNative(LevelRounding * diagonal[j], GroupRounding * traces[groupOf[slots[j]]])
                );
            }

            floors[j] = double.MaxNative(least, given?[j] ?? 0);
        }

        return floors;
    }

    private Span<double> RowAt(int place) => rows.AsSpan(order.SlotAt[place] * length, length);

    [MethodImpl(Compile.Hot)]
    private void PlaceCells()
    {
        (int[] entryOf, double[] cells) = (order.EntryOf, entries.Cells);
        for (int c = 0; c < cells.Length; c++)
        {
            if (entryOf[c] >= 0)
            {
                values[entryOf[c]] = cells[c];
                continue;
            }

            int j = tailIndex[order.PlaceOf[entries.Pattern.One[c]]];
            int k = tailIndex[order.PlaceOf[entries.Pattern.Other[c]]];
            if (j >= 0 && k >= 0)
            {
                tail[Math.Min(j, k), Math.Max(j, k)] = cells[c];
            }
        }
    }

    /// <summary>Returns 1/pivot for each sparse place, or 0 if it is left out.</summary>
    [MethodImpl(Compile.Hot)]
    private double[] EliminateSparse(double[] floors, CancellationToken cancellation)
    {
        double[] reciprocals = new double[order.Sparse];
        int[] indices = new int[entries.Pattern.Slots - order.Sparse + 1];
        ReadOnlySpan<int> denseIndices = tailIndex.AsSpan(entries.Pattern.Slots);
        OuterProducts levels = new(tail, 0, tailLevels),
            dense = new(tail, tailLevels, tail.Size - tailLevels);
        for (int place = 0; place < reciprocals.Length; place++)
        {
            if (columnAt[place] < 0 || !(pivots[place] > floors[columnAt[place]]) || !double.IsFinite(pivots[place]))
            {
                continue;
            }

            cancellation.ThrowIfCancellationRequested();
            double weight = -(reciprocals[place] = 1 / pivots[place]);
            ReadOnlySpan<int> later = order.LaterOf(place);
            ReadOnlySpan<double> own = values.AsSpan(order.Starts[place], later.Length),
                row = RowAt(place);
            int sparse = 0;
            for (; sparse < later.Length && later[sparse] < order.Sparse; sparse++)
            {
                Update(later[sparse], weight * own[sparse], later[sparse..], own[sparse..]);
            }

            for (int a = 0; a < later.Length; a++)
            {
                ShortRows.AddScaled(row, weight * own[a], RowAt(later[a]));
                indices[Math.Max(0, a - sparse)] = tailIndex[later[a]];
            }

            dense.Add(weight, denseIndices, row);
            if ((later.Length - sparse) * FullShare > tailLevels)
            {
                levels.Add(weight, indices.AsSpan(0, later.Length - sparse), own[sparse..]);
            }
            else
            {
                UpdateTail(weight, indices.AsSpan(0, later.Length - sparse), own[sparse..]);
            }
        }

        levels.Flush();
        dense.Flush();
        return reciprocals;
    }

    /// <summary>
    /// Adds a multiple of an earlier place's entries, the first being the target's own, to the target's. It has them
    /// all.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    private void Update(int target, double scale, ReadOnlySpan<int> places, ReadOnlySpan<double> source)
    {
        pivots[target] += scale * source[0];
        for (int a = 1, at = order.Starts[target]; a < places.Length; a++)
        {
            at += order.Later[at] == places[a] ? 0 : order.Later.AsSpan(at).IndexOf(places[a]);
            values[at++] += scale * source[a];
        }
    }

    [MethodImpl(Compile.Hot)]
    private void UpdateTail(double weight, ReadOnlySpan<int> indices, ReadOnlySpan<double> source)
    {
        for (int b = 0; b < indices.Length; b++)
        {
            Span<double> column = indices[b] < 0 ? [] : tail.From(0, indices[b]);
            double scale = weight * source[b];
            for (int a = 0; a <= b && !column.IsEmpty; a++)
            {
                if (indices[a] >= 0)
                {
                    column[indices[a]] += scale * source[a];
                }
            }
        }
    }

    /// <summary>Adds the diagonal and the dense slots' entries.</summary>
    private void CompleteTail()
    {
        int first = entries.Pattern.Slots;
        for (int place = order.Sparse; place < columnAt.Length; place++)
        {
            if (tailIndex[place] is >= 0 and int j)
            {
                tail[j, j] += pivots[place];
                for (int other = Math.Max(first, place + 1); other < columnAt.Length; other++)
                {
                    if (tailIndex[other] is >= 0 and int k)
                    {
                        tail[j, k] +=
                            place < first ? RowAt(place)[other - first] : entries.Corner[place - first, other - first];
                    }
                }
            }
        }
    }
}
