using System.Runtime.CompilerServices;
using static VectorEngine.Kernels.Access;

namespace VectorEngine.Kernels;

/// <summary>The term that a reduction adds for each element of up to three spans.</summary>
internal interface ISummand
{
    static abstract T Add<T>(T sum, ref double x, ref double y, ref double z, nuint i)
        where T : unmanaged, ILanes<T>;

    static abstract double Of(double x, double y, double z);
}

/// <summary>x.</summary>
internal readonly struct Value : ISummand
{
    [MethodImpl(Compile.Inline)]
    static T ISummand.Add<T>(T sum, ref double x, ref double y, ref double z, nuint i) => sum + T.Load(ref x, i);

    public static double Of(double x, double y, double z) => x;
}

/// <summary>|x|.</summary>
internal readonly struct Magnitude : ISummand
{
    [MethodImpl(Compile.Inline)]
    static T ISummand.Add<T>(T sum, ref double x, ref double y, ref double z, nuint i) => sum + T.Abs(T.Load(ref x, i));

    public static double Of(double x, double y, double z) => Math.Abs(x);
}

/// <summary>x · y.</summary>
internal readonly struct Product : ISummand
{
    [MethodImpl(Compile.Inline)]
    static T ISummand.Add<T>(T sum, ref double x, ref double y, ref double z, nuint i) =>
        T.MultiplyAdd(T.Load(ref x, i), T.Load(ref y, i), sum);

    public static double Of(double x, double y, double z) => x * y;
}

/// <summary>x · y · z.</summary>
internal readonly struct TripleProduct : ISummand
{
    [MethodImpl(Compile.Inline)]
    static T ISummand.Add<T>(T sum, ref double x, ref double y, ref double z, nuint i) =>
        T.MultiplyAdd(T.Load(ref x, i) * T.Load(ref y, i), T.Load(ref z, i), sum);

    public static double Of(double x, double y, double z) => x * y * z;
}

/// <summary>Reduces spans to one number.</summary>
internal static class Reductions<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>Four accumulators cover the latency of the add when each needs two loads.</summary>
    [MethodImpl(Compile.Hot)]
    public static double Sum<TSummand>(ReadOnlySpan<double> xs, ReadOnlySpan<double> ys, ReadOnlySpan<double> zs)
        where TSummand : struct, ISummand
    {
        ref double x = ref First(xs), y = ref First(ys), z = ref First(zs);
        nuint n = (nuint)xs.Length, step = (nuint)T.Count, i = 0;
        T s0 = default, s1 = default, s2 = default, s3 = default;
        for (; i + (4 * step) <= n; i += 4 * step)
        {
            s0 = TSummand.Add(s0, ref x, ref y, ref z, i);
            s1 = TSummand.Add(s1, ref x, ref y, ref z, i + step);
            s2 = TSummand.Add(s2, ref x, ref y, ref z, i + (2 * step));
            s3 = TSummand.Add(s3, ref x, ref y, ref z, i + (3 * step));
        }

        for (; i + step <= n; i += step)
        {
            s0 = TSummand.Add(s0, ref x, ref y, ref z, i);
        }

        double sum = T.Sum(s0 + s1 + (s2 + s3));
        for (; i < n; i++)
        {
            sum += TSummand.Of(Unsafe.Add(ref x, i), Unsafe.Add(ref y, i), Unsafe.Add(ref z, i));
        }

        return sum;
    }

    [MethodImpl(Compile.Hot)]
    public static double CountBeyond(ReadOnlySpan<double> xs, double limit, ReadOnlySpan<double> weights)
    {
        ref double x = ref First(xs), w = ref First(weights);
        nuint n = (nuint)xs.Length, i = 0;
        T counts = default, limits = T.Of(limit);
        for (; i + (nuint)T.Count <= n; i += (nuint)T.Count)
        {
            counts += T.IfLess(limits, T.Abs(T.Load(ref x, i)), T.IfLess(default, T.Load(ref w, i), T.Of(1), default), default);
        }

        double count = T.Sum(counts);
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
        ref double x = ref First(xs), y = ref First(ys);
        nuint n = (nuint)xs.Length, step = (nuint)T.Count, i = 0;
        T m0 = default, m1 = default;
        for (; i + (2 * step) <= n; i += 2 * step)
        {
            m0 = T.Max(m0, T.Abs(T.Load(ref x, i) * T.Load(ref y, i)));
            m1 = T.Max(m1, T.Abs(T.Load(ref x, i + step) * T.Load(ref y, i + step)));
        }

        T lanes = T.Max(m0, m1);
        double max = 0;
        for (int lane = 0; lane < T.Count; lane++)
        {
            max = double.MaxNative(max, Unsafe.Add(ref Unsafe.As<T, double>(ref lanes), lane));
        }

        for (; i < n; i++)
        {
            max = double.MaxNative(max, Math.Abs(Unsafe.Add(ref x, i) * Unsafe.Add(ref y, i)));
        }

        return max;
    }
}
