using static VectorEngine.Kernels.Basics.Sizes;
using static VectorEngine.Kernels.Lanes.Access;

namespace VectorEngine.Kernels.Loops;

/// <summary>The term that a reduction adds for each element of up to three spans.</summary>
internal interface ISummand
{
    static abstract void Add<T>(ref T sum, ref double x, ref double y, ref double z, nuint i)
        where T : unmanaged, ILanes<T>;

    static abstract double Of(double x, double y, double z);
}

/// <summary>x.</summary>
internal readonly struct SignedValue : ISummand
{
    [MethodImpl(Compile.Inline)]
    static void ISummand.Add<T>(ref T sum, ref double x, ref double y, ref double z, nuint i) =>
        sum += T.Load(ref x, i);

    public static double Of(double x, double y, double z) => x;
}

/// <summary>|x|.</summary>
internal readonly struct Magnitude : ISummand
{
    [MethodImpl(Compile.Inline)]
    static void ISummand.Add<T>(ref T sum, ref double x, ref double y, ref double z, nuint i) =>
        sum += T.Abs(T.Load(ref x, i));

    public static double Of(double x, double y, double z) => Math.Abs(x);
}

/// <summary>x · y.</summary>
internal readonly struct Product : ISummand
{
    [MethodImpl(Compile.Inline)]
    static void ISummand.Add<T>(ref T sum, ref double x, ref double y, ref double z, nuint i) =>
        T.AddProduct(ref sum, T.Load(ref x, i), ref y, i);

    public static double Of(double x, double y, double z) => x * y;
}

/// <summary>x · y · z.</summary>
internal readonly struct TripleProduct : ISummand
{
    [MethodImpl(Compile.Inline)]
    static void ISummand.Add<T>(ref T sum, ref double x, ref double y, ref double z, nuint i) =>
        T.AddProduct(ref sum, T.Load(ref x, i) * T.Load(ref y, i), ref z, i);

    public static double Of(double x, double y, double z) => x * y * z;
}

/// <summary>Reduces spans to one number.</summary>
internal static class Reductions<T>
    where T : unmanaged, ILanes<T>
{
    [MethodImpl(Compile.Hot)]
    public static double Sum<TSummand>(ReadOnlySpan<double> xs, ReadOnlySpan<double> ys, ReadOnlySpan<double> zs)
        where TSummand : struct, ISummand
    {
        ref double x = ref First(xs),
            y = ref First(ys),
            z = ref First(zs);
        nuint n = (nuint)xs.Length,
            step = (nuint)T.Count,
            i = 0;
        T s0 = default,
            s1 = default,
            s2 = default,
            s3 = default,
            s4 = default,
            s5 = default,
            s6 = default,
            s7 = default;
        for (nuint end = n / (SumVectors * step) * (SumVectors * step); i < end; i += SumVectors * step)
        {
            ref double a = ref Unsafe.Add(ref x, i),
                b = ref Unsafe.Add(ref y, i),
                c = ref Unsafe.Add(ref z, i);
            TSummand.Add(ref s0, ref a, ref b, ref c, 0);
            TSummand.Add(ref s1, ref a, ref b, ref c, step);
            TSummand.Add(ref s2, ref a, ref b, ref c, 2 * step);
            TSummand.Add(ref s3, ref a, ref b, ref c, 3 * step);
            TSummand.Add(ref s4, ref a, ref b, ref c, 4 * step);
            TSummand.Add(ref s5, ref a, ref b, ref c, 5 * step);
            TSummand.Add(ref s6, ref a, ref b, ref c, 6 * step);
            TSummand.Add(ref s7, ref a, ref b, ref c, 7 * step);
        }

        for (; i + step <= n; i += step)
        {
            TSummand.Add(ref s0, ref x, ref y, ref z, i);
        }

        double sum = T.Sum(s1 + s2 + (s3 + s4) + (s5 + s6) + (s7 + s0));
        for (; i < n; i++)
        {
            sum += TSummand.Of(Unsafe.Add(ref x, i), Unsafe.Add(ref y, i), Unsafe.Add(ref z, i));
        }

        return sum;
    }

    [MethodImpl(Compile.Hot)]
    public static double CountBeyond(ReadOnlySpan<double> xs, double limit, ReadOnlySpan<double> weights)
    {
        ref double x = ref First(xs),
            w = ref First(weights);
        nuint n = (nuint)xs.Length,
            i = 0;
        T counts = default,
            more = default,
            limits = T.Of(limit);
        for (nuint step = (nuint)T.Count; i + (CountVectors * step) <= n; i += CountVectors * step)
        {
            counts += T.IfLess(
                limits,
                T.Abs(T.Load(ref x, i)),
                T.IfLess(default, T.Load(ref w, i), T.Of(1), default),
                default
            );
            more += T.IfLess(
                limits,
                T.Abs(T.Load(ref x, i + step)),
                T.IfLess(default, T.Load(ref w, i + step), T.Of(1), default),
                default
            );
        }

        double count = T.Sum(counts + more);
        for (; i < n; i++)
        {
            count += Math.Abs(Unsafe.Add(ref x, i)) > limit && Unsafe.Add(ref w, i) > 0 ? 1 : 0;
        }

        return count;
    }

    /// <summary>max |x · y|, or 0 for empty spans.</summary>
    [MethodImpl(Compile.Hot)]
    public static double MaxProduct(ReadOnlySpan<double> xs, ReadOnlySpan<double> ys)
    {
        ref double x = ref First(xs),
            y = ref First(ys);
        nuint n = (nuint)xs.Length,
            step = (nuint)T.Count,
            i = 0;
        T m0 = default,
            m1 = default,
            m2 = default,
            m3 = default;
        for (; i + (MaxVectors * step) <= n; i += MaxVectors * step)
        {
            m0 = T.Max(m0, T.Abs(T.Load(ref x, i) * T.Load(ref y, i)));
            m1 = T.Max(m1, T.Abs(T.Load(ref x, i + step) * T.Load(ref y, i + step)));
            m2 = T.Max(m2, T.Abs(T.Load(ref x, i + (2 * step)) * T.Load(ref y, i + (2 * step))));
            m3 = T.Max(m3, T.Abs(T.Load(ref x, i + (3 * step)) * T.Load(ref y, i + (3 * step))));
        }

        for (; i + step <= n; i += step)
        {
            m0 = T.Max(m0, T.Abs(T.Load(ref x, i) * T.Load(ref y, i)));
        }

        double max = T.Largest(T.Max(T.Max(m0, m1), T.Max(m2, m3)));
        for (; i < n; i++)
        {
            max = double.MaxNative(max, Math.Abs(Unsafe.Add(ref x, i) * Unsafe.Add(ref y, i)));
        }

        return max;
    }
}
