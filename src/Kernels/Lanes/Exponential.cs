using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace VectorEngine.Kernels.Lanes;

/// <summary>e^−x for x ≥ 0, to about 1 ULP, subnormal results included. NaN stays NaN.</summary>
internal static class Exponential
{
    public const double TwoToMinus128 = 2.938735877055719e-39;

    private const double Ln2High = 0.693147180369123816490,
        Ln2Low = 1.90821492927058770002e-10,
        Log2E = 1.4426950408889634,
        TwoTo256 = 1.157920892373162e77,
        Most = 750;

    // Adding 1.5·2^52 rounds to an integer k held in the low bits. They are biased so that a shift makes 2^(k + 128),
    // which is normal for every k; the last product then rounds into the subnormals just once.
    private const double Rounder = 6755399441055744.0 + 1023 + 128;

    // A Chebyshev fit to (1 − r − e^−r) / r² for |r| ≤ ln(2)/2.
    private const double C0 = -0.5000000000000001,
        C1 = 0.16666666666666669,
        C2 = -0.04166666666662413,
        C3 = 0.008333333333330062,
        C4 = -0.0013888888917213717;
    private const double C5 = 0.00019841269863053618,
        C6 = -2.4801521295954376e-05,
        C7 = 2.7557268459997064e-06,
        C8 = -2.7620088445409746e-07,
        C9 = 2.5100385495510317e-08;

    // For loops. The JIT keeps a value from an array in a register, but loads a constant again at each use.
    public static readonly double[] Reduction = [Most, -Log2E, Rounder, Ln2High, Ln2Low],
        Series = [C0, C1, C2, C3, C4, C5, C6, C7, C8, C9];
    public static readonly double[] Pade = [1, 1.0 / 2, 5.0 / 44, 1.0 / 66, 1.0 / 792, 1.0 / 15840, 1.0 / 665280];

    [MethodImpl(Compile.Inline)]
    public static T BySeries<T>(T x)
        where T : unmanaged, ILanes<T>
    {
        x = T.AtMost(x, T.Of(Most));
        T rounded = T.MultiplyAdd(x, T.Of(-Log2E), T.Of(Rounder)),
            k = rounded - T.Of(Rounder);
        T r = T.MultiplyAdd(k, T.Of(Ln2Low), T.MultiplyAdd(k, T.Of(Ln2High), x));
        return Expand(
                r,
                T.Of(C0),
                T.Of(C1),
                T.Of(C2),
                T.Of(C3),
                T.Of(C4),
                T.Of(C5),
                T.Of(C6),
                T.Of(C7),
                T.Of(C8),
                T.Of(C9)
            ) * T.LowBitsToExponent(rounded);
    }

    /// <summary>e^−|t|, by the lanes' own method.</summary>
    [MethodImpl(Compile.Inline)]
    public static T OfMinusAbs<T>(T t)
        where T : unmanaged, ILanes<T> => T.ExpOfMinus(T.Abs(t));

    /// <summary>e^x for any x, with the same bits on every backend.</summary>
    [MethodImpl(Compile.Inline)]
    public static T OfAny<T>(T x)
        where T : unmanaged, ILanes<T>
    {
        // 2^(k + 128) would overflow for a large k, so a positive x keeps 2^256 back for the last product.
        T minus = T.AtMost(default(T) - T.AtMost(x, T.Of(Most)), T.Of(Most));
        T rounded = T.MultiplyAdd(minus, T.Of(-Log2E), T.Of(Rounder)),
            k = rounded - T.Of(Rounder);
        T r = T.MultiplyAdd(k, T.Of(Ln2Low), T.MultiplyAdd(k, T.Of(Ln2High), minus));
        T power = T.LowBitsToExponent(rounded - T.IfLess(default, x, T.Of(256), default));
        return Expand(
                r,
                T.Of(C0),
                T.Of(C1),
                T.Of(C2),
                T.Of(C3),
                T.Of(C4),
                T.Of(C5),
                T.Of(C6),
                T.Of(C7),
                T.Of(C8),
                T.Of(C9)
            )
            * power
            * T.IfLess(default, x, T.Of(TwoTo256), T.Of(1));
    }

    /// <summary>e^−r / 2^128. The terms go in pairs, to shorten the chain of dependent steps.</summary>
    [MethodImpl(Compile.Inline)]
    public static T Expand<T>(T r, T c0, T c1, T c2, T c3, T c4, T c5, T c6, T c7, T c8, T c9)
        where T : unmanaged, ILanes<T>
    {
        T r2 = r * r,
            r4 = r2 * r2;
        T sum = T.MultiplyAdd(
            T.MultiplyAdd(r, c9, c8),
            r4,
            T.MultiplyAdd(T.MultiplyAdd(r, c7, c6), r2, T.MultiplyAdd(r, c5, c4))
        );
        sum = T.MultiplyAdd(sum, r4, T.MultiplyAdd(T.MultiplyAdd(r, c3, c2), r2, T.MultiplyAdd(r, c1, c0)));
        return T.MultiplyAdd(T.MultiplyAdd(sum, r2, r), T.Of(-TwoToMinus128), T.Of(TwoToMinus128));
    }

    /// <summary>
    /// AVX-512 can look up 2^(j/16) in two registers and scale in one instruction, which halves the work.
    /// </summary>
    [MethodImpl(Compile.Inline)]
    public static Vector512<double> ByTable(Vector512<double> x)
    {
        // Adding 1.5·2^48 rounds to sixteenths, whose number is then the low four bits.
        Vector512<double> rounder = Vector512.Create(422212465065984.0);
        x = Avx512F.Min(Vector512.Create(Most), x);
        Vector512<double> rounded = Avx512F.FusedMultiplyAdd(x, Vector512.Create(-Log2E), rounder),
            k = rounded - rounder;
        Vector512<double> r = Avx512F.FusedMultiplyAdd(
                k,
                Vector512.Create(Ln2Low),
                Avx512F.FusedMultiplyAdd(k, Vector512.Create(Ln2High), x)
            ),
            r2 = r * r;
        Vector512<double> power = Avx512F.PermuteVar8x64x2(
            Vector512.Create(
                1.0,
                1.0442737824274138,
                1.0905077326652577,
                1.1387886347566916,
                1.189207115002721,
                1.241857812073484,
                1.2968395546510096,
                1.3542555469368927
            ),
            rounded.AsInt64(),
            Vector512.Create(
                1.4142135623730951,
                1.4768261459394993,
                1.5422108254079407,
                1.6104903319492543,
                1.681792830507429,
                1.7562521603732995,
                1.8340080864093424,
                1.9152065613971474
            )
        );

        // A Chebyshev fit to (e^−r − 1 + r) / r² for |r| ≤ ln(2)/32.
        Vector512<double> low = Avx512F.FusedMultiplyAdd(
            r,
            Vector512.Create(-0.16666666665296223),
            Vector512.Create(0.5)
        );
        Vector512<double> high = Avx512F.FusedMultiplyAdd(
            r,
            Vector512.Create(-0.008333449934107185),
            Vector512.Create(0.04166666666495362)
        );
        high = Avx512F.FusedMultiplyAdd(r2, Vector512.Create(0.0013889034639665864), high);
        Vector512<double> lessOne = Avx512F.FusedMultiplySubtract(Avx512F.FusedMultiplyAdd(high, r2, low), r2, r);
        return Avx512F.Scale(Avx512F.FusedMultiplyAdd(power, lessOne, power), k);
    }
}
