namespace VectorEngine.Solver;

/// <summary>
/// Where a design's columns lie in a block. A block has groups of slots, in each of which a row has one entry (a factor,
/// or a factor times a number), and then dense slots. A slot that no column uses, like a reference level's, is computed
/// and ignored, which spares the loops a branch.
/// </summary>
internal sealed class Layout
{
    public Layout(int[] groupWidths, int dense, int[] slots, bool hasIntercept)
    {
        (GroupWidths, Dense, Slots, HasIntercept) = (groupWidths, dense, slots, hasIntercept);
        GroupStarts = new int[groupWidths.Length];
        for (int g = 0; g < groupWidths.Length; g++)
        {
            GroupStarts[g] = FirstDense;
            FirstDense += groupWidths[g];
        }
    }

    public int[] GroupWidths { get; }

    public int[] GroupStarts { get; }

    public int Groups => GroupWidths.Length;

    public int Dense { get; }

    public int FirstDense { get; }

    public int SlotCount => FirstDense + Dense;

    /// <summary>Each column's slot, in the model's order.</summary>
    public int[] Slots { get; }

    public int Columns => Slots.Length;

    /// <summary>Whether column 0 is all ones.</summary>
    public bool HasIntercept { get; }

    /// <summary>The length of a buffer for a matrix over the slots.</summary>
    public int GramLength => checked(SlotCount * Matrix.StrideFor(SlotCount));

    /// <summary>Roughly what a row costs a gradient pass, in cycles.</summary>
    public double GradientCost => 6 + Dense + (4.0 * Groups);

    /// <summary>Roughly what a row's share of XᵀWX costs on top of that.</summary>
    public double GramCost => (Dense * (Dense + 24) / 32.0) + (Groups * (2.0 * Dense + Groups));

    /// <summary>Spreads one value for each column over the slots.</summary>
    public double[] ToSlots(ReadOnlySpan<double> columns)
    {
        double[] slots = new double[SlotCount];
        for (int j = 0; j < columns.Length; j++)
        {
            slots[Slots[j]] = columns[j];
        }

        return slots;
    }

    public double[] ToColumns(ReadOnlySpan<double> slots)
    {
        double[] columns = new double[Columns];
        for (int j = 0; j < columns.Length; j++)
        {
            columns[j] = slots[Slots[j]];
        }

        return columns;
    }

    /// <summary>Picks the columns' upper triangle out of one over the slots.</summary>
    public Matrix ToMatrix(Span<double> gram)
    {
        var matrix = new Matrix(Columns);
        CopyTo(gram, matrix, 0, 0);
        return matrix;
    }

    /// <summary>Writes the columns' symmetric matrix as a block of a larger one; on its diagonal, the upper half only.</summary>
    public void CopyTo(Span<double> gram, Matrix target, int firstRow, int firstColumn)
    {
        (int[] slots, int stride) = (Slots, Matrix.StrideFor(SlotCount));
        int inPlace = 0;
        while (inPlace < slots.Length && slots[inPlace] == inPlace)
        {
            inPlace++;
        }

        for (int k = 0; k < slots.Length; k++)
        {
            Span<double> column = target.Column(firstColumn + k).Span.Slice(firstRow, firstRow == firstColumn ? k + 1 : slots.Length);
            int copied = k < inPlace ? k + 1 : 0;
            gram.Slice(slots[k] * stride, copied).CopyTo(column);
            for (int j = copied; j < column.Length; j++)
            {
                column[j] = gram[Math.Min(slots[j], slots[k]) + (Math.Max(slots[j], slots[k]) * stride)];
            }
        }
    }
}
