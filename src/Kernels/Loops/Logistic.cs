using static VectorEngine.Kernels.Basics.Sizes;
using static VectorEngine.Kernels.Lanes.Access;

namespace VectorEngine.Kernels.Loops;

/// <summary>The logistic function and its relatives. All come from one e^−|t|, which cannot overflow.</summary>
internal static class Logistic<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>AVX-512's exponential is short enough for one loop.</summary>
    private static bool IsStaged => T.Count < 8;

    /// <summary>result = the operation of t and e^−|t|.</summary>
    [MethodImpl(Compile.Hot)]
    public static void Map<TOperation>(ReadOnlySpan<double> t, Span<double> result)
        where TOperation : struct, IOperation
    {
        if (IsStaged && typeof(TOperation) == typeof(Logit))
        {
            Staged<T>.Logit(t, result);
            return;
        }

        nuint step = (nuint)T.Count,
            whole = (nuint)t.Length / (LogisticVectors * step) * (LogisticVectors * step);
        if (whole > 0)
        {
            Span<double> ring = stackalloc double[Ring + Line];
            MapPairs<TOperation>(ref First(t), ref First(result), ref ring[Misalignment(ring)], whole);
        }

        for (nuint i = whole; i < (nuint)t.Length; i += step)
        {
            int end = Math.Min(t.Length, (int)(i + step));
            T last = LoadTail<T>(t[..end], i);
            StoreTail(TOperation.Apply(last, Exponential.OfMinusAbs(last)), result[..end], i);
        }
    }

    /// <summary>
    /// The binomial log-likelihood, and the residuals and weights for those spans that are not empty.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    public static double Terms(
        ReadOnlySpan<double> t,
        ReadOnlySpan<double> events,
        ReadOnlySpan<double> trials,
        Span<double> r,
        Span<double> w
    )
    {
        // Strips keep the loops' operands in L1; one fused loop would not fit the registers.
        Span<double> buffer = stackalloc double[(2 * LikelihoodRows) + Line];
        buffer = buffer[Misalignment(buffer)..];
        Span<double> e = buffer[..LikelihoodRows],
            unused = buffer.Slice(LikelihoodRows, LikelihoodRows);
        double loss = 0;
        int whole = t.Length - (t.Length % T.Count);
        for (int start = 0; start < whole; start += LikelihoodRows)
        {
            ref double ts = ref First(t[start..]),
                rs = ref First(r.IsEmpty ? unused : r[start..]),
                ws = ref First(w.IsEmpty ? unused : w[start..]);
            nuint count = (nuint)Math.Min(LikelihoodRows, whole - start);
            Exponentials(ref ts, ref First(e), count);
            loss += trials.IsEmpty
                ? SingleTrials(ref ts, ref First(events[start..]), ref First(e), ref rs, ref ws, count)
                : ManyTrials(
                    ref ts,
                    ref First(events[start..]),
                    ref First(trials[start..]),
                    ref First(e),
                    ref rs,
                    ref ws,
                    count
                );
        }

        return -(whole < t.Length ? loss + LastRows(t, events, trials, r, w, whole) : loss);
    }

    /// <summary>
    /// The loss of the rows past the last whole vector. The padding lanes have no trials, so they add nothing.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    private static double LastRows(
        ReadOnlySpan<double> t,
        ReadOnlySpan<double> events,
        ReadOnlySpan<double> trials,
        Span<double> r,
        Span<double> w,
        int whole
    )
    {
        int rest = t.Length - whole;
        Span<double> tail = stackalloc double[6 * Line];
        tail.Clear();
        t[whole..].CopyTo(tail);
        events[whole..].CopyTo(tail[T.Count..]);
        tail.Slice(2 * T.Count, rest).Fill(1);
        trials[Math.Min(whole, trials.Length)..].CopyTo(tail[(2 * T.Count)..]);
        Exponentials(ref tail[0], ref tail[5 * T.Count], (nuint)T.Count);
        double loss = ManyTrials(
            ref tail[0],
            ref tail[T.Count],
            ref tail[2 * T.Count],
            ref tail[5 * T.Count],
            ref tail[3 * T.Count],
            ref tail[4 * T.Count],
            (nuint)T.Count
        );
        tail.Slice(3 * T.Count, rest).CopyTo(r.IsEmpty ? tail : r[whole..]);
        tail.Slice(4 * T.Count, rest).CopyTo(w.IsEmpty ? tail : w[whole..]);
        return loss;
    }

    /// <summary>
    /// The formula is one long chain of dependent steps, so the exponentials run some vectors ahead of their use.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    private static void MapPairs<TOperation>(ref double t, ref double result, ref double ring, nuint count)
        where TOperation : struct, IOperation
    {
        nuint step = (nuint)T.Count,
            ahead = Math.Min(count, Ring),
            i = 0;
        Exponentials(ref t, ref ring, ahead);
        for (; i < count - ahead; i += LogisticVectors * step)
        {
            ref double e = ref Unsafe.Add(ref ring, i % Ring);
            T.Store(TOperation.Apply(T.Load(ref t, i), T.Load(ref e, 0)), ref result, i);
            T.Store(Exponential.OfMinusAbs(T.Load(ref t, i + Ring)), ref e, 0);
            T.Store(TOperation.Apply(T.Load(ref t, i + step), T.Load(ref e, step)), ref result, i + step);
            T.Store(Exponential.OfMinusAbs(T.Load(ref t, i + Ring + step)), ref e, step);
        }

        for (; i < count; i += step)
        {
            T.Store(TOperation.Apply(T.Load(ref t, i), T.Load(ref ring, i % Ring)), ref result, i);
        }
    }

    /// <summary>
    /// With one trial a row, Σ log(1 + e) is one logarithm of a product. Keeping that product less 1 keeps the digits
    /// of tiny terms.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    private static double SingleTrials(
        ref double ts,
        ref double events,
        ref double es,
        ref double r,
        ref double w,
        nuint count
    )
    {
        T one = T.Of(1),
            lessOne = default,
            misses = default;
        for (nuint i = 0; i < count; i += (nuint)T.Count)
        {
            T t = T.Load(ref ts, i),
                y = T.Load(ref events, i),
                e = T.Load(ref es, i);
            T large = one / (one + e),
                small = e * large,
                unlikely = T.IfNegative(t, y, one - y);
            lessOne = T.MultiplyAdd(lessOne, one + e, e);
            misses = T.MultiplyAdd(unlikely, T.IfLess(default, T.Abs(unlikely), T.Abs(t), unlikely), misses);
            T.Store(T.IfNegative(t, unlikely - small, small - unlikely), ref r, i);
            T.Store(large * small, ref w, i);
        }

        return SumOfLogs(lessOne, misses);
    }

    // Apart from the loop, whose registers its call would spill.
    [MethodImpl(Compile.Hot)]
    private static double SumOfLogs(T lessOne, T more)
    {
        double all = 0;
        for (int lane = 0; lane < T.Count; lane++)
        {
            all = double.MultiplyAddEstimate(Unsafe.Add(ref Unsafe.As<T, double>(ref lessOne), lane), 1 + all, all);
        }

        // The quotient undoes the rounding of 1 + x.
        double rounded = 1 + all - 1;
        return T.Sum(more) + (rounded > 0 ? Math.Log(1 + all) * (all / rounded) : all);
    }

    private static double ManyTrials(
        ref double t,
        ref double events,
        ref double trials,
        ref double e,
        ref double r,
        ref double w,
        nuint count
    )
    {
        double loss = Loss(ref t, ref events, ref trials, ref e, count);
        Residuals(ref t, ref events, ref trials, ref e, ref r, ref w, count);
        return loss;
    }

    [MethodImpl(Compile.Hot)]
    private static void Exponentials(ref double t, ref double e, nuint count)
    {
        if (IsStaged)
        {
            Staged<T>.Exponentials(ref t, ref e, count);
            return;
        }

        for (nuint i = 0; i < count; i += (nuint)T.Count)
        {
            T.Store(Exponential.OfMinusAbs(T.Load(ref t, i)), ref e, i);
        }
    }

    /// <summary>Σ trials·log(1 + e) + (outcomes on the unlikely side)·|t|.</summary>
    [MethodImpl(Compile.Hot)]
    private static double Loss(ref double ts, ref double events, ref double trials, ref double es, nuint count)
    {
        T loss = default;
        for (nuint i = 0; i < count; i += (nuint)T.Count)
        {
            T t = T.Load(ref ts, i),
                y = T.Load(ref events, i),
                n = T.Load(ref trials, i);
            T unlikely = T.IfNegative(t, y, n - y);
            loss += T.MultiplyAdd(
                n,
                Log1P(T.Load(ref es, i)),
                T.IfLess(default, T.Abs(unlikely), unlikely * T.Abs(t), unlikely)
            );
        }

        return T.Sum(loss);
    }

    /// <summary>
    /// r = events·(1 − p) − failures·p, which does not cancel when p is near 1, and w = trials·p(1 − p).
    /// </summary>
    [MethodImpl(Compile.Hot)]
    private static void Residuals(
        ref double ts,
        ref double events,
        ref double trials,
        ref double es,
        ref double r,
        ref double w,
        nuint count
    )
    {
        for (nuint i = 0; i < count; i += (nuint)T.Count)
        {
            T t = T.Load(ref ts, i),
                y = T.Load(ref events, i),
                n = T.Load(ref trials, i),
                e = T.Load(ref es, i);
            T large = T.Of(1) / (T.Of(1) + e),
                small = e * large;
            T p = T.IfNegative(t, small, large),
                q = T.IfNegative(t, large, small);
            T.Store((y * q) - ((n - y) * p), ref r, i);
            T.Store(n * large * small, ref w, i);
        }
    }

    /// <summary>
    /// log(1 + e) for e in [0, 1], as 2·atanh(s) with |s| ≤ 0.172 after taking out a factor 2 above √2.
    /// </summary>
    [MethodImpl(Compile.Inline)]
    public static T Log1P(T e)
    {
        T halved = T.IfLess(T.Of(0.41421356237309503), e, T.Of(1), default);
        T s = (e - halved) / (e + halved + T.Of(2)),
            s2 = s * s;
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
