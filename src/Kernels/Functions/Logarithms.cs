using static VectorEngine.Kernels.Basics.Sizes;

namespace VectorEngine.Kernels.Functions;

/// <summary>
/// Logarithms over all of float64. With x = 2^k·(1 + f) and 1 + f between √½ and √2, log x is k·log 2 + f + a small
/// rest, and the three are added from the smallest up.
/// </summary>
internal static class Logarithms
{
    // The high parts end in 20 zero bits, so their products with k are exact.
    private const double Ln2High = 0.6931471804855391,
        Ln2Low = 7.440617110012397e-11,
        Log10Of2High = 0.30102999560767785,
        Log10Of2Low = 5.630334806675098e-11;

    private const double Log2E = 1.4426950408889634,
        Log2ELow = 2.0355273740931033e-17,
        Log10E = 0.4342944819032518,
        Log10ELow = 1.098319650216765e-17;

    private const double LeastNormal = 2.2250738585072014e-308,
        TwoTo52 = 4503599627370496;

    private const long OneBits = 0x3FF0000000000000,
        RootHalfBits = 0x3FE6A09E667F3BCD,
        FractionBits = 0x000FFFFFFFFFFFFF;

    // A Chebyshev fit to (2·atanh(s) − 2s) / s³ in powers of s², for |s| ≤ 0.172.
    private const double C0 = 0.666666666666667,
        C1 = 0.39999999999899505,
        C2 = 0.28571428625975487,
        C3 = 0.2222221113479508,
        C4 = 0.18182889125261723,
        C5 = 0.15331721600556042,
        C6 = 0.14616449685043406;

    [MethodImpl(Compile.Inline)]
    public static T Natural<T>(T x)
        where T : unmanaged, ILanes<T>
    {
        T f = Split(x, out T k);
        return AtEdges(x, Join(k, f, Rest(f, Quotient(f))));
    }

    /// <summary>The quotient gives back what rounding took from 1 + x.</summary>
    [MethodImpl(Compile.Inline)]
    public static T OfOnePlus<T>(T x)
        where T : unmanaged, ILanes<T>
    {
        T sum = T.Of(1) + x,
            f = Split(sum, out T k);
        return AtEdges(sum, Join(k, f, Rest(f, Quotient(f)) + ((x - (sum - T.Of(1))) / sum)));
    }

    /// <summary>Exact at powers of 2.</summary>
    [MethodImpl(Compile.Inline)]
    public static T Binary<T>(T x)
        where T : unmanaged, ILanes<T>
    {
        T f = Split(x, out T k),
            small = T.MultiplyAdd(Rest(f, Quotient(f)), T.Of(Log2E), f * T.Of(Log2ELow));
        return AtEdges(x, k + T.MultiplyAdd(f, T.Of(Log2E), small));
    }

    /// <summary>Exact at powers of 10.</summary>
    [MethodImpl(Compile.Inline)]
    public static T Decimal<T>(T x)
        where T : unmanaged, ILanes<T>
    {
        T f = Split(x, out T k),
            small = T.MultiplyAdd(
                Rest(f, Quotient(f)),
                T.Of(Log10E),
                T.MultiplyAdd(k, T.Of(Log10Of2Low), f * T.Of(Log10ELow))
            );
        return AtEdges(x, T.MultiplyAdd(k, T.Of(Log10Of2High), T.MultiplyAdd(f, T.Of(Log10E), small)));
    }

    /// <summary>
    /// <see cref="Natural"/> over whole vectors of a strip, in two short loops: as one, its chain of dependent steps is
    /// too long for the CPU to overlap. It declines, and writes nothing, unless each x is normal and positive, or NaN.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    public static bool TryNatural<T>(ref double xs, ref double result, nuint count)
        where T : unmanaged, ILanes<T>
    {
        Span<double> room = stackalloc double[(3 * StageRows) + Line];
        ref double fs = ref room[Access.Misalignment(room)],
            ks = ref Unsafe.Add(ref fs, StageRows),
            quotients = ref Unsafe.Add(ref ks, StageRows);
        T odd = default;
        for (nuint i = 0; i < count; i += (nuint)T.Count)
        {
            // x − x is NaN if x is, and else 0.
            T x = T.Load(ref xs, i),
                f = SplitNormal(x, T.Of(TwoTo52 + 1023), out T k);
            T.Store(f, ref fs, i);
            T.Store(k + (x - x), ref ks, i);
            T.Store(Quotient(f), ref quotients, i);
            odd += T.IfLess(
                x,
                T.Of(LeastNormal),
                T.Of(1),
                T.IfEqual(x, T.Of(double.PositiveInfinity), T.Of(1), default)
            );
        }

        if (T.Sum(odd) > 0)
        {
            return false;
        }

        for (nuint i = 0; i < count; i += (nuint)T.Count)
        {
            T f = T.Load(ref fs, i);
            T.Store(Join(T.Load(ref ks, i), f, Rest(f, T.Load(ref quotients, i))), ref result, i);
        }

        return true;
    }

    /// <summary>f and k, for a positive, finite x.</summary>
    [MethodImpl(Compile.Inline)]
    private static T Split<T>(T x, out T k)
        where T : unmanaged, ILanes<T> =>
        SplitNormal(
            T.IfLess(x, T.Of(LeastNormal), x * T.Of(TwoTo52), x),
            T.IfLess(x, T.Of(LeastNormal), T.Of(TwoTo52 + 1023 + 52), T.Of(TwoTo52 + 1023)),
            out k
        );

    [MethodImpl(Compile.Inline)]
    private static T SplitNormal<T>(T x, T bias, out T k)
        where T : unmanaged, ILanes<T>
    {
        // The sum carries into the exponent just where the fraction passes √2.
        T moved = T.AddBits(x, Bits<T>(OneBits - RootHalfBits));
        k = T.AddBits(T.ExponentToLowBits(moved), T.Of(TwoTo52)) - bias;
        return T.AddBits(T.AndBits(moved, Bits<T>(FractionBits)), Bits<T>(RootHalfBits)) - T.Of(1);
    }

    /// <summary>The s for which log(1 + f) = 2·atanh(s).</summary>
    [MethodImpl(Compile.Inline)]
    private static T Quotient<T>(T f)
        where T : unmanaged, ILanes<T> => f / (T.Of(2) + f);

    /// <summary>log(1 + f) − f. The rounded s only scales a term in f³.</summary>
    [MethodImpl(Compile.Inline)]
    private static T Rest<T>(T f, T s)
        where T : unmanaged, ILanes<T>
    {
        T s2 = s * s,
            s4 = s2 * s2,
            halfSquare = f * f * T.Of(0.5);
        T low = T.MultiplyAdd(T.MultiplyAdd(s2, T.Of(C3), T.Of(C2)), s4, T.MultiplyAdd(s2, T.Of(C1), T.Of(C0))),
            high = T.MultiplyAdd(s4, T.Of(C6), T.MultiplyAdd(s2, T.Of(C5), T.Of(C4)));
        return T.MultiplyAdd(
            s,
            T.MultiplyAdd(T.MultiplyAdd(high, s4 * s4, low), s2, halfSquare),
            default(T) - halfSquare
        );
    }

    [MethodImpl(Compile.Inline)]
    private static T Join<T>(T k, T f, T rest)
        where T : unmanaged, ILanes<T> => T.MultiplyAdd(k, T.Of(Ln2High), f + T.MultiplyAdd(k, T.Of(Ln2Low), rest));

    /// <summary>The logarithm if x is positive and finite, and otherwise what IEEE 754 says.</summary>
    [MethodImpl(Compile.Inline)]
    private static T AtEdges<T>(T x, T logarithm)
        where T : unmanaged, ILanes<T> =>
        T.IfLess(
            default,
            x,
            T.IfLess(x, T.Of(double.PositiveInfinity), logarithm, x),
            T.IfEqual(x, default, T.Of(double.NegativeInfinity), T.Of(double.NaN))
        );

    [MethodImpl(Compile.Inline)]
    private static T Bits<T>(long bits)
        where T : unmanaged, ILanes<T> => T.Of(BitConverter.Int64BitsToDouble(bits));
}
