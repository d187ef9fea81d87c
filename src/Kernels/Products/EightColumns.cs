using static VectorEngine.Kernels.Basics.Sizes;
using static VectorEngine.Kernels.Lanes.Access;

namespace VectorEngine.Kernels.Products;

/// <summary>
/// X·β and Xᵀ·r over up to eight columns at once, which is what the hardware's own prefetcher follows best.
/// </summary>
internal static class EightColumns<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>
    /// How many of the remaining columns to take next. The last few are shared out, since memory serves a lone column
    /// slowly.
    /// </summary>
    [MethodImpl(Compile.Inline)]
    public static int Width(int remaining) => remaining <= Streams ? remaining : Math.Min(Streams, (remaining + 1) / 2);

    /// <summary>t += X·β, over whole vectors.</summary>
    [MethodImpl(Compile.Hot)]
    public static void AddProduct(in Four x, in Four more, ReadOnlySpan<double> beta, ref double t, nuint count)
    {
        if (beta.Length == Streams)
        {
            AddProduct(in x, in more, ref First(beta), Streams, ref t, count);
        }
        else
        {
            AddProduct(in x, in more, ref First(beta), beta.Length, ref t, count);
        }
    }

    /// <summary>b += Xᵀ·r, over whole vectors.</summary>
    [MethodImpl(Compile.Hot)]
    public static void AddDots(in Four x, in Four more, ref double r, nuint count, Span<double> b)
    {
        if (b.Length == Streams)
        {
            AddDots(in x, in more, Streams, ref r, count, ref First(b));
            return;
        }

        Span<double> found = [0, 0, 0, 0, 0, 0, 0, 0];
        AddDots(in x, in more, b.Length, ref r, count, ref First(found));
        for (int k = 0; k < b.Length; k++)
        {
            b[k] += found[k];
        }
    }

    /// <summary>Where the width is a constant, the JIT drops its tests.</summary>
    [MethodImpl(Compile.Inline)]
    private static void AddProduct(in Four x, in Four more, ref double beta, int width, ref double t, nuint count)
    {
        ref double x0 = ref x.X0,
            x1 = ref x.X1,
            x2 = ref x.X2,
            x3 = ref x.X3,
            x4 = ref more.X0,
            x5 = ref more.X1,
            x6 = ref more.X2,
            x7 = ref more.X3;
        T b0 = T.Of(beta),
            b1 = Of(ref beta, 1, width),
            b2 = Of(ref beta, 2, width),
            b3 = Of(ref beta, 3, width);
        T b4 = Of(ref beta, 4, width),
            b5 = Of(ref beta, 5, width),
            b6 = Of(ref beta, 6, width),
            b7 = Of(ref beta, 7, width);
        for (nuint i = 0; i < count; i += (nuint)T.Count)
        {
            T sum = T.Load(ref t, i);
            T.AddProduct(ref sum, b0, ref x0, i);
            AddIf(width > 1, ref sum, b1, ref x1, i);
            AddIf(width > 2, ref sum, b2, ref x2, i);
            AddIf(width > 3, ref sum, b3, ref x3, i);
            AddIf(width > 4, ref sum, b4, ref x4, i);
            AddIf(width > 5, ref sum, b5, ref x5, i);
            AddIf(width > 6, ref sum, b6, ref x6, i);
            AddIf(width > 7, ref sum, b7, ref x7, i);
            T.Store(sum, ref t, i);
        }
    }

    [MethodImpl(Compile.Inline)]
    private static void AddDots(in Four x, in Four more, int width, ref double r, nuint count, ref double b)
    {
        ref double x0 = ref x.X0,
            x1 = ref x.X1,
            x2 = ref x.X2,
            x3 = ref x.X3,
            x4 = ref more.X0,
            x5 = ref more.X1,
            x6 = ref more.X2,
            x7 = ref more.X3;
        T s0 = default,
            s1 = default,
            s2 = default,
            s3 = default,
            s4 = default,
            s5 = default,
            s6 = default,
            s7 = default;
        for (nuint i = 0; i < count; i += (nuint)T.Count)
        {
            T v = T.Load(ref r, i);
            T.AddProduct(ref s0, v, ref x0, i);
            AddIf(width > 1, ref s1, v, ref x1, i);
            AddIf(width > 2, ref s2, v, ref x2, i);
            AddIf(width > 3, ref s3, v, ref x3, i);
            AddIf(width > 4, ref s4, v, ref x4, i);
            AddIf(width > 5, ref s5, v, ref x5, i);
            AddIf(width > 6, ref s6, v, ref x6, i);
            AddIf(width > 7, ref s7, v, ref x7, i);
        }

        T.AddSums(s0, s1, s2, s3, ref b);
        T.AddSums(s4, s5, s6, s7, ref Unsafe.Add(ref b, 4));
    }

    [MethodImpl(Compile.Inline)]
    private static T Of(ref double beta, int index, int width) => T.Of(Unsafe.Add(ref beta, index < width ? index : 0));

    [MethodImpl(Compile.Inline)]
    private static void AddIf(bool wanted, ref T sum, T a, ref double column, nuint i)
    {
        if (wanted)
        {
            T.AddProduct(ref sum, a, ref column, i);
        }
    }
}
