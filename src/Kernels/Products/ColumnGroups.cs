namespace VectorEngine.Kernels.Products;

/// <summary>Four columns from one on, at a row. Past the end, the last column repeats.</summary>
[method: MethodImpl(Compile.Inline)]
internal readonly ref struct Four(ReadOnlySpan<ReadOnlyMemory<double>> x, int first, int row)
{
    public readonly ref double X0 = ref Access.At(x, first, row);
    public readonly ref double X1 = ref Access.At(x, first + 1, row);
    public readonly ref double X2 = ref Access.At(x, first + 2, row);
    public readonly ref double X3 = ref Access.At(x, first + 3, row);
}

/// <summary>Six columns from one on, at a row.</summary>
[method: MethodImpl(Compile.Inline)]
internal readonly ref struct Six(ReadOnlySpan<ReadOnlyMemory<double>> y, int first, int row)
{
    public readonly ref double Y0 = ref Access.At(y, first, row);
    public readonly ref double Y1 = ref Access.At(y, first + 1, row);
    public readonly ref double Y2 = ref Access.At(y, first + 2, row);
    public readonly ref double Y3 = ref Access.At(y, first + 3, row);
    public readonly ref double Y4 = ref Access.At(y, first + 4, row);
    public readonly ref double Y5 = ref Access.At(y, first + 5, row);
}
