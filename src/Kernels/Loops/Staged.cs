using static VectorEngine.Kernels.Basics.Sizes;
using static VectorEngine.Kernels.Lanes.Access;

namespace VectorEngine.Kernels.Loops;

/// <summary>
/// <see cref="Exponential.BySeries"/> over a strip, in two short loops. As one loop its chain of dependent steps is too
/// long for the CPU to overlap, and its constants too many for 16 registers.
/// </summary>
internal static class Staged<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>e = e^−|t|, over whole vectors.</summary>
    [MethodImpl(Compile.Hot)]
    public static void Exponentials(ref double t, ref double e, nuint count)
    {
        Span<double> powers = stackalloc double[StageRows + Line];
        ref double power = ref powers[Misalignment(powers)];
        for (nuint start = 0; start < count; start += StageRows)
        {
            nuint part = Math.Min(StageRows, count - start);
            Reduce(ref Unsafe.Add(ref t, start), ref Unsafe.Add(ref e, start), ref power, part);
            Series(ref Unsafe.Add(ref e, start), ref power, part);
        }
    }

    /// <summary>The logistic function. The tail is padded, so position never changes a result.</summary>
    [MethodImpl(Compile.Hot)]
    public static void Logit(ReadOnlySpan<double> t, Span<double> result)
    {
        Span<double> buffer = stackalloc double[(2 * StageRows) + (3 * Line)];
        buffer = buffer[Misalignment(buffer)..];
        ref double r = ref buffer[0],
            power = ref buffer[StageRows + Line];
        int whole = t.Length - (t.Length % T.Count);
        for (int start = 0; start < whole; start += StageRows)
        {
            nuint part = (nuint)Math.Min(StageRows, whole - start);
            Reduce(ref First(t[start..]), ref r, ref power, part);
            Ratio(ref First(t[start..]), ref r, ref power, ref result[start], part);
        }

        if (whole < t.Length)
        {
            Span<double> tail = buffer.Slice(StageRows, T.Count);
            tail.Clear();
            t[whole..].CopyTo(tail);
            Reduce(ref tail[0], ref r, ref power, (nuint)T.Count);
            Ratio(ref tail[0], ref r, ref power, ref tail[0], (nuint)T.Count);
            tail[..(t.Length - whole)].CopyTo(result[whole..]);
        }
    }

    [MethodImpl(Compile.Hot)]
    private static void Reduce(ref double t, ref double r, ref double power, nuint count)
    {
        double[] c = Exponential.Reduction;
        T most = T.Of(c[0]),
            log2 = T.Of(c[1]),
            rounder = T.Of(c[2]),
            high = T.Of(c[3]),
            low = T.Of(c[4]);
        for (nuint i = 0; i < count; i += (nuint)T.Count)
        {
            T x = T.AtMost(T.Abs(T.Load(ref t, i)), most),
                rounded = T.MultiplyAdd(x, log2, rounder),
                k = rounded - rounder;
            T.Store(T.LowBitsToExponent(rounded), ref power, i);
            T.Store(T.MultiplyAdd(k, low, T.MultiplyAdd(k, high, x)), ref r, i);
        }
    }

    [MethodImpl(Compile.Hot)]
    private static void Series(ref double rs, ref double power, nuint count)
    {
        double[] c = Exponential.Series;
        T c0 = T.Of(c[0]),
            c1 = T.Of(c[1]),
            c2 = T.Of(c[2]),
            c3 = T.Of(c[3]),
            c4 = T.Of(c[4]),
            c5 = T.Of(c[5]),
            c6 = T.Of(c[6]),
            c7 = T.Of(c[7]),
            c8 = T.Of(c[8]),
            c9 = T.Of(c[9]);
        for (nuint i = 0; i < count; i += (nuint)T.Count)
        {
            T.Store(
                Exponential.Expand(T.Load(ref rs, i), c0, c1, c2, c3, c4, c5, c6, c7, c8, c9) * T.Load(ref power, i),
                ref rs,
                i
            );
        }
    }

    /// <summary>
    /// e^−r as the Padé ratio (even − odd) / (even + odd), whose division is the one that the logistic function needs
    /// anyway.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    private static void Ratio(ref double t, ref double rs, ref double power, ref double result, nuint count)
    {
        double[] c = Exponential.Pade;
        T c0 = T.Of(c[0]),
            c1 = T.Of(c[1]),
            c2 = T.Of(c[2]),
            c3 = T.Of(c[3]),
            c4 = T.Of(c[4]),
            c5 = T.Of(c[5]),
            c6 = T.Of(c[6]);
        for (nuint i = 0; i < count; i += (nuint)T.Count)
        {
            T r = T.Load(ref rs, i),
                r2 = r * r;
            T even = T.MultiplyAdd(T.MultiplyAdd(T.MultiplyAdd(r2, c6, c4), r2, c2), r2, c0),
                odd = T.MultiplyAdd(T.MultiplyAdd(r2, c5, c3), r2, c1) * r;
            T small = (even - odd) * T.Of(Exponential.TwoToMinus128) * T.Load(ref power, i),
                large = even + odd;
            T.Store(T.IfNegative(T.Load(ref t, i), small, large) / (small + large), ref result, i);
        }
    }
}
