namespace VectorEngine.Kernels.Products;

/// <summary>
/// What a 64-bit place in a column holds: one row as float64, or two as float32. Moving them about is the same for
/// both.
/// </summary>
internal interface IPrecision
{
    static abstract T Multiply<T>(T a, T b)
        where T : unmanaged, ILanes<T>;

    static abstract void AddProduct<T>(ref T sum, T a, T b)
        where T : unmanaged, ILanes<T>;

    /// <summary>Each lane's sum as a float64.</summary>
    static abstract T Total<T>(T sum)
        where T : unmanaged, ILanes<T>;
}

internal readonly struct Float64 : IPrecision
{
    [MethodImpl(Compile.Inline)]
    static T IPrecision.Multiply<T>(T a, T b) => a * b;

    [MethodImpl(Compile.Inline)]
    static void IPrecision.AddProduct<T>(ref T sum, T a, T b) => T.AddProduct(ref sum, a, b);

    [MethodImpl(Compile.Inline)]
    static T IPrecision.Total<T>(T sum) => sum;
}

internal readonly struct Float32Pairs : IPrecision
{
    [MethodImpl(Compile.Inline)]
    static T IPrecision.Multiply<T>(T a, T b) => T.MultiplyPairs(a, b);

    [MethodImpl(Compile.Inline)]
    static void IPrecision.AddProduct<T>(ref T sum, T a, T b) => T.AddPairProducts(ref sum, a, b);

    [MethodImpl(Compile.Inline)]
    static T IPrecision.Total<T>(T sum) => T.SumPairs(sum);
}
