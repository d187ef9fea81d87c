namespace VectorEngine.Solver.Algebra;

/// <summary>
/// Adds w·x·xᵀ for many vectors x to a block on a matrix's diagonal, a tile of them at a time on the kernels.
/// </summary>
internal sealed class OuterProducts(Matrix target, int first, int size)
{
    // Long enough to keep the kernel busy. The stride is an odd number of cache lines, so columns do not share their
    // sets.
    private const int TileRows = 256,
        Stride = TileRows + 8;

    private readonly double[] weights = new double[TileRows];
    private double[]? tile;
    private int count;

    /// <summary>Adds the vector with these values at these indices, leaving out those at −1.</summary>
    [MethodImpl(Compile.Hot)]
    public void Add(double weight, ReadOnlySpan<int> indices, ReadOnlySpan<double> values)
    {
        Span<double> row = (tile ??= new double[(size + 1) * Stride]).AsSpan(count);
        for (int k = 0; k < indices.Length; k++)
        {
            row[(indices[k] < 0 ? size : indices[k] - first) * Stride] = values[k];
        }

        weights[count] = weight;
        if (++count == TileRows)
        {
            Flush();
        }
    }

    public void Flush()
    {
        if (count > 0 && size > 0)
        {
            ReadOnlyMemory<double>[] columns =
            [
                .. Enumerable.Range(0, size).Select(j => new ReadOnlyMemory<double>(tile, j * Stride, count)),
            ];
            Kernel.SumProd2(columns, weights.AsSpan(0, count), target.From(first, first), target.Stride);
            Array.Clear(tile!);
        }

        count = 0;
    }
}
