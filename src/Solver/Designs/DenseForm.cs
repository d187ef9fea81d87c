namespace VectorEngine.Solver.Designs;

/// <summary>XᵀWX as an upper triangle over the slots.</summary>
internal sealed class DenseForm : GramForm
{
    public override int Length(Layout layout) => checked(layout.SlotCount * Matrix.StrideFor(layout.SlotCount));

    public override double Entries(Layout layout) => (double)layout.SlotCount * layout.SlotCount / 2;

    public override void Add(Block x, ReadOnlySpan<double> w, Span<double> sums)
    {
        foreach (Submatrix part in x.Layout.Submatrices)
        {
            part.SumProd2(x, w, sums, Matrix.StrideFor(x.Layout.SlotCount));
        }
    }

    public override IGram Read(Layout layout, Span<double> sums)
    {
        var matrix = new Matrix(layout.Columns);
        CopyTo(layout, sums, matrix, 0, 0);
        return new DenseGram(matrix);
    }

    public override IGram ReadBlocks(
        Layout layout,
        int equations,
        Func<int, int, Span<double>> blocks,
        double[][] border
    )
    {
        int p = layout.Columns;
        var matrix = new Matrix((equations * p) + border.Length);
        for (int f = 0; f < equations; f++)
        {
            for (int e = 0; e <= f; e++)
            {
                CopyTo(layout, blocks(e, f), matrix, e * p, f * p);
            }
        }

        for (int k = 0; k < border.Length; k++)
        {
            border[k].CopyTo(matrix.Column((equations * p) + k));
        }

        return new DenseGram(matrix);
    }

    /// <summary>
    /// Writes the columns' symmetric matrix as a block of a larger one; on its diagonal, the upper half only.
    /// </summary>
    private static void CopyTo(Layout layout, Span<double> sums, Matrix target, int firstRow, int firstColumn)
    {
        int[] slots = layout.Slots;
        int stride = Matrix.StrideFor(layout.SlotCount),
            inPlace = 0;
        while (inPlace < slots.Length && slots[inPlace] == inPlace)
        {
            inPlace++;
        }

        for (int k = 0; k < slots.Length; k++)
        {
            Span<double> column = target
                .Column(firstColumn + k)
                .Span.Slice(firstRow, firstRow == firstColumn ? k + 1 : slots.Length);
            int copied = k < inPlace ? k + 1 : 0;
            sums.Slice(slots[k] * stride, copied).CopyTo(column);
            for (int j = copied; j < column.Length; j++)
            {
                column[j] = sums[Math.Min(slots[j], slots[k]) + (Math.Max(slots[j], slots[k]) * stride)];
            }
        }
    }
}
