using System.Runtime.CompilerServices;
using static VectorEngine.Kernels.Access;

namespace VectorEngine.Kernels;

/// <summary>The logistic function and its relatives. All come from one e^−|t|, which cannot overflow.</summary>
internal static class Logistic<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>e^−|t| to 1 ULP, subnormal results included.</summary>
    [MethodImpl(Compile.Inline)]
    public static T ExpNegativeAbs(T t)
    {
        // Adding 1.5·2^52 rounds to an integer k held in the low bits. They are biased so that the shift below makes
        // 2^(k + 128), which is normal for every k; the last product then rounds into the subnormals just once.
        const double Rounder = 6755399441055744.0 + 1023 + 128;
        const double TwoToMinus128 = 2.938735877055719e-39;
        const double Ln2High = 0.693147180369123816490, Ln2Low = 1.90821492927058770002e-10;

        T x = T.Abs(t);
        x = T.IfLess(T.Of(750), x, T.Of(750), x);
        T rounded = T.MultiplyAdd(x, T.Of(-1.4426950408889634), T.Of(Rounder));
        T k = rounded - T.Of(Rounder);
        T r = T.MultiplyAdd(k, T.Of(Ln2Low), T.MultiplyAdd(k, T.Of(Ln2High), x));

        // Taylor series of e^−r for |r| ≤ ln(2)/2, in two interleaved halves to shorten the dependency chain.
        T r2 = r * r;
        T even = T.MultiplyAdd(r2, T.Of(1.0 / 479001600), T.Of(1.0 / 3628800));
        T odd = T.MultiplyAdd(r2, T.Of(-1.0 / 6227020800), T.Of(-1.0 / 39916800));
        even = T.MultiplyAdd(even, r2, T.Of(1.0 / 40320));
        odd = T.MultiplyAdd(odd, r2, T.Of(-1.0 / 362880));
        even = T.MultiplyAdd(even, r2, T.Of(1.0 / 720));
        odd = T.MultiplyAdd(odd, r2, T.Of(-1.0 / 5040));
        even = T.MultiplyAdd(even, r2, T.Of(1.0 / 24));
        odd = T.MultiplyAdd(odd, r2, T.Of(-1.0 / 120));
        even = T.MultiplyAdd(even, r2, T.Of(1.0 / 2));
        odd = T.MultiplyAdd(odd, r2, T.Of(-1.0 / 6));
        T series = T.Of(1) - (r - (T.MultiplyAdd(odd, r, even) * r2));
        return series * T.LowBitsToExponent(rounded) * T.Of(TwoToMinus128);
    }

    /// <summary>The binomial log-likelihood, and the residuals and weights for those spans that are not empty.</summary>
    [MethodImpl(Compile.Hot)]
    public static double Terms(ReadOnlySpan<double> t, ReadOnlySpan<double> events, ReadOnlySpan<double> trials, Span<double> r, Span<double> w)
    {
        // Strips keep the three loops' operands in L1; one fused loop would not fit the registers.
        const int Strip = 256;
        Span<double> buffer = stackalloc double[6 * Strip];
        Span<double> e = buffer[..Strip], unused = buffer.Slice(Strip, Strip), ones = buffer.Slice(2 * Strip, Strip);
        if (trials.IsEmpty)
        {
            ones.Fill(1);
        }

        double loss = 0;
        int whole = t.Length - (t.Length % T.Count);
        for (int start = 0; start < whole; start += Strip)
        {
            int count = Math.Min(Strip, whole - start);
            loss += WholeVectors(
                ref First(t[start..]), ref First(events[start..]), ref First(trials.IsEmpty ? ones : trials[start..]), ref First(e),
                ref First(r.IsEmpty ? unused : r[start..]), ref First(w.IsEmpty ? unused : w[start..]), (nuint)count);
        }

        if (whole < t.Length)
        {
            // The padding lanes have no trials, so they add nothing.
            int rest = t.Length - whole;
            Span<double> tail = buffer.Slice(3 * Strip, 5 * T.Count);
            tail.Clear();
            t[whole..].CopyTo(tail);
            events[whole..].CopyTo(tail[T.Count..]);
            (trials.IsEmpty ? ones[..rest] : trials[whole..]).CopyTo(tail[(2 * T.Count)..]);
            loss += WholeVectors(ref tail[0], ref tail[T.Count], ref tail[2 * T.Count], ref e[0], ref tail[3 * T.Count], ref tail[4 * T.Count], (nuint)T.Count);
            tail.Slice(3 * T.Count, rest).CopyTo(r.IsEmpty ? unused : r[whole..]);
            tail.Slice(4 * T.Count, rest).CopyTo(w.IsEmpty ? unused : w[whole..]);
        }

        return -loss;
    }

    private static double WholeVectors(ref double t, ref double events, ref double trials, ref double e, ref double r, ref double w, nuint count)
    {
        Exponentials(ref t, ref e, count);
        double loss = Loss(ref t, ref events, ref trials, ref e, count);
        Residuals(ref t, ref events, ref trials, ref e, ref r, ref w, count);
        return loss;
    }

    [MethodImpl(Compile.Hot)]
    private static void Exponentials(ref double t, ref double e, nuint count)
    {
        for (nuint i = 0; i < count; i += (nuint)T.Count)
        {
            T.Store(ExpNegativeAbs(T.Load(ref t, i)), ref e, i);
        }
    }

    /// <summary>Σ trials·log(1 + e) + (outcomes on the unlikely side)·|t|.</summary>
    [MethodImpl(Compile.Hot)]
    private static double Loss(ref double ts, ref double events, ref double trials, ref double es, nuint count)
    {
        T loss = default;
        for (nuint i = 0; i < count; i += (nuint)T.Count)
        {
            T t = T.Load(ref ts, i), y = T.Load(ref events, i), n = T.Load(ref trials, i);
            T unlikely = T.IfLess(t, default, y, n - y);
            loss += T.MultiplyAdd(n, Log1P(T.Load(ref es, i)), T.IfLess(default, T.Abs(unlikely), unlikely * T.Abs(t), unlikely));
        }

        return T.Sum(loss);
    }

    /// <summary>r = events·(1 − p) − failures·p, which does not cancel when p is near 1, and w = trials·p(1 − p).</summary>
    [MethodImpl(Compile.Hot)]
    private static void Residuals(ref double ts, ref double events, ref double trials, ref double es, ref double r, ref double w, nuint count)
    {
        for (nuint i = 0; i < count; i += (nuint)T.Count)
        {
            T t = T.Load(ref ts, i), y = T.Load(ref events, i), n = T.Load(ref trials, i), e = T.Load(ref es, i);
            T large = T.Of(1) / (T.Of(1) + e), small = e * large;
            T p = T.IfLess(t, default, small, large), q = T.IfLess(t, default, large, small);
            T.Store((y * q) - ((n - y) * p), ref r, i);
            T.Store(n * large * small, ref w, i);
        }
    }

    /// <summary>log(1 + e) for e in [0, 1], as 2·atanh(s) with |s| ≤ 0.172 after taking out a factor 2 above √2.</summary>
    [MethodImpl(Compile.Inline)]
    private static T Log1P(T e)
    {
        T halved = T.IfLess(T.Of(0.41421356237309503), e, T.Of(1), default);
        T s = (e - halved) / (e + halved + T.Of(2)), s2 = s * s;
        T series = T.MultiplyAdd(s2, T.Of(2.0 / 19), T.Of(2.0 / 17));
        series = T.MultiplyAdd(series, s2, T.Of(2.0 / 15));
        series = T.MultiplyAdd(series, s2, T.Of(2.0 / 13));
        series = T.MultiplyAdd(series, s2, T.Of(2.0 / 11));
        series = T.MultiplyAdd(series, s2, T.Of(2.0 / 9));
        series = T.MultiplyAdd(series, s2, T.Of(2.0 / 7));
        series = T.MultiplyAdd(series, s2, T.Of(2.0 / 5));
        series = T.MultiplyAdd(series, s2, T.Of(2.0 / 3));
        series = T.MultiplyAdd(series, s2, T.Of(2));
        return T.MultiplyAdd(series, s, halved * T.Of(0.6931471805599453));
    }
}
