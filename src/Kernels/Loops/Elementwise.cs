using static VectorEngine.Kernels.Lanes.Access;

namespace VectorEngine.Kernels.Loops;

/// <summary>
/// Drives an operation along spans. The tail takes the same vector path, so position never changes a result.
/// </summary>
internal static class Elementwise<T>
    where T : unmanaged, ILanes<T>
{
    [MethodImpl(Compile.Hot)]
    public static void Map<TOperation>(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> result)
        where TOperation : struct, IOperation
    {
        ref double a = ref First(x),
            b = ref First(y),
            c = ref First(result);
        nuint whole = (nuint)(x.Length - (x.Length % T.Count));
        for (nuint i = 0; i < whole; i += (nuint)T.Count)
        {
            T.Store(TOperation.Apply(T.Load(ref a, i), T.Load(ref b, i)), ref c, i);
        }

        if (whole < (nuint)x.Length)
        {
            StoreTail(TOperation.Apply(LoadTail<T>(x, whole), LoadTail<T>(y, whole)), result, whole);
        }
    }

    [MethodImpl(Compile.Hot)]
    public static void Map<TOperation>(ReadOnlySpan<double> x, double scalar, Span<double> result)
        where TOperation : struct, IOperation
    {
        ref double a = ref First(x),
            c = ref First(result);
        nuint whole = (nuint)(x.Length - (x.Length % T.Count));
        T b = T.Of(scalar);
        for (nuint i = 0; i < whole; i += (nuint)T.Count)
        {
            T.Store(TOperation.Apply(T.Load(ref a, i), b), ref c, i);
        }

        if (whole < (nuint)x.Length)
        {
            Tail<TOperation>(x, scalar, result, whole);
        }
    }

    // Apart from the loop, so that a long formula is inlined only once in each method.
    [MethodImpl(Compile.Hot)]
    private static void Tail<TOperation>(ReadOnlySpan<double> x, double scalar, Span<double> result, nuint index)
        where TOperation : struct, IOperation =>
        StoreTail(TOperation.Apply(LoadTail<T>(x, index), T.Of(scalar)), result, index);
}
