namespace VectorEngine.Kernels.Links;

/// <summary>
/// p = Φ(t). With a = |t|, all follows from the density φ(a) and the hazard φ(a) / Φ(−a) = a + g(a). Approximating the
/// excess g itself leaves nothing to cancel in either tail.
/// </summary>
internal readonly struct ProbitCurve : ILinkCurve
{
    private const Strand Density = Strand.First,
        Excess = Strand.Second,
        Hazard = Strand.Third;

    // The density is scale·e^−exponent. Both are used up before the excess and the hazard are written.
    private const Strand Scale = Strand.Second,
        Exponent = Strand.Third;

    private const double PeakDensity = 0.3989422804014327,
        LogRootTwoPi = 0.9189385332046728;

    // The density is 0 beyond the first. The second keeps a¹¹ finite, and is far past where a·g is 1.
    private const double MostForDensity = 40,
        MostForExcess = 1e20;

    // Adding 1.5·2³² rounds to a multiple of 2⁻²⁰, whose square is exact below 64.
    private const double Rounder = 6442450944;

    /// <summary>The numerator of g, from the highest power down.</summary>
    public static ReadOnlySpan<double> Above =>
        [
            1.8072120811214143e-07,
            5.5855901775449875e-06,
            8.662408378799537e-05,
            0.0008723348282675899,
            0.006260833947068139,
            0.0333144929778288,
            0.1329513424010748,
            0.3936985250171355,
            0.8324544341885831,
            1.1469507076878747,
            0.7978845608028654,
        ];

    /// <summary>Its denominator.</summary>
    public static ReadOnlySpan<double> Below =>
        [
            1.8072120811214143e-07,
            5.585590177545007e-06,
            8.698552620420839e-05,
            0.0008835060086251304,
            0.0064329977871186595,
            0.03502564911221609,
            0.14496085522394805,
            0.4553281244393545,
            1.0643548486320995,
            1.7687984887973458,
            1.8929191132618703,
            1,
        ];

    [MethodImpl(Compile.Hot)]
    public static void Probabilities<T>(LinkStrip<T> s)
        where T : unmanaged, ILanes<T>
    {
        SplitSquares(s);
        Densities(s);
        Excesses(s);
        for (nuint i = 0; i < s.Padded; i += (nuint)T.Count)
        {
            T t = s[Strand.Predictor, i],
                hazard = T.Abs(t) + s[Excess, i],
                small = s[Density, i] / hazard,
                large = T.Of(1) - small;
            s[Hazard, i] = hazard;
            s[Strand.P, i] = T.IfNegative(t, small, large);
            s[Strand.Q, i] = T.IfNegative(t, large, small);
        }
    }

    [MethodImpl(Compile.Hot)]
    public static void Derivatives<T>(LinkStrip<T> s)
        where T : unmanaged, ILanes<T>
    {
        Losses(s);
        for (nuint i = 0; i < s.Padded; i += (nuint)T.Count)
        {
            T t = s[Strand.Predictor, i],
                a = T.AtMost(T.Abs(t), T.Of(MostForExcess)),
                excess = s[Excess, i];
            T steep = s[Hazard, i],
                gentle = s[Density, i] / T.Max(s[Strand.P, i], s[Strand.Q, i]),
                steepBend = (a + excess) * excess,
                gentleBend = gentle * (gentle + a);
            s[Strand.EventSlope, i] = T.IfNegative(t, steep, gentle);
            s[Strand.OtherSlope, i] = T.IfNegative(t, gentle, steep);
            s[Strand.EventBend, i] = T.IfNegative(t, steepBend, gentleBend);
            s[Strand.OtherBend, i] = T.IfNegative(t, gentleBend, steepBend);
        }
    }

    /// <summary>Rounding a² would cost a²/2 ULP, so its exact head and its small rest go in apart.</summary>
    [MethodImpl(Compile.Hot)]
    private static void SplitSquares<T>(LinkStrip<T> s)
        where T : unmanaged, ILanes<T>
    {
        for (nuint i = 0; i < s.Padded; i += (nuint)T.Count)
        {
            T a = T.AtMost(T.Abs(s[Strand.Predictor, i]), T.Of(MostForDensity)),
                head = a + T.Of(Rounder) - T.Of(Rounder),
                rest = (a - head) * (a + head);
            T series = T.MultiplyAdd(rest, T.Of(-PeakDensity / 48), T.Of(PeakDensity / 8));
            series = T.MultiplyAdd(series, rest, T.Of(-PeakDensity / 2));
            s[Scale, i] = T.MultiplyAdd(series, rest, T.Of(PeakDensity));
            s[Exponent, i] = T.Of(0.5) * head * head;
        }
    }

    [MethodImpl(Compile.Hot)]
    private static void Densities<T>(LinkStrip<T> s)
        where T : unmanaged, ILanes<T>
    {
        for (nuint i = 0; i < s.Padded; i += (nuint)T.Count)
        {
            s[Density, i] = T.ExpOfMinus(s[Exponent, i]) * s[Scale, i];
        }
    }

    /// <summary>A rational least-squares fit to g on [0, ∞), with a relative error of 1e-16.</summary>
    [MethodImpl(Compile.Hot)]
    private static void Excesses<T>(LinkStrip<T> s)
        where T : unmanaged, ILanes<T>
    {
        for (nuint i = 0; i < s.Padded; i += (nuint)T.Count)
        {
            T a = T.AtMost(T.Abs(s[Strand.Predictor, i]), T.Of(MostForExcess));
            T above = T.MultiplyAdd(T.Of(Above[0]), a, T.Of(Above[1]));
            above = T.MultiplyAdd(above, a, T.Of(Above[2]));
            above = T.MultiplyAdd(above, a, T.Of(Above[3]));
            above = T.MultiplyAdd(above, a, T.Of(Above[4]));
            above = T.MultiplyAdd(above, a, T.Of(Above[5]));
            above = T.MultiplyAdd(above, a, T.Of(Above[6]));
            above = T.MultiplyAdd(above, a, T.Of(Above[7]));
            above = T.MultiplyAdd(above, a, T.Of(Above[8]));
            above = T.MultiplyAdd(above, a, T.Of(Above[9]));
            above = T.MultiplyAdd(above, a, T.Of(Above[10]));

            T below = T.MultiplyAdd(T.Of(Below[0]), a, T.Of(Below[1]));
            below = T.MultiplyAdd(below, a, T.Of(Below[2]));
            below = T.MultiplyAdd(below, a, T.Of(Below[3]));
            below = T.MultiplyAdd(below, a, T.Of(Below[4]));
            below = T.MultiplyAdd(below, a, T.Of(Below[5]));
            below = T.MultiplyAdd(below, a, T.Of(Below[6]));
            below = T.MultiplyAdd(below, a, T.Of(Below[7]));
            below = T.MultiplyAdd(below, a, T.Of(Below[8]));
            below = T.MultiplyAdd(below, a, T.Of(Below[9]));
            below = T.MultiplyAdd(below, a, T.Of(Below[10]));
            below = T.MultiplyAdd(below, a, T.Of(Below[11]));
            s[Excess, i] = above / below;
        }
    }

    /// <summary>−log Φ(−a) = a²/2 + log √2π + log hazard, and −log Φ(a) = log(1 + Φ(−a) / Φ(a)).</summary>
    [MethodImpl(Compile.Hot)]
    private static void Losses<T>(LinkStrip<T> s)
        where T : unmanaged, ILanes<T>
    {
        // The logarithm is a call, so it has a loop of its own.
        for (nuint i = 0; i < s.Padded; i += (nuint)T.Count)
        {
            s[Strand.EventLoss, i] = T.Log(s[Hazard, i]);
        }

        for (nuint i = 0; i < s.Padded; i += (nuint)T.Count)
        {
            T t = s[Strand.Predictor, i],
                p = s[Strand.P, i],
                q = s[Strand.Q, i];
            T large = T.MultiplyAdd(T.Of(0.5) * t, t, T.Of(LogRootTwoPi) + s[Strand.EventLoss, i]),
                small = Logistic<T>.Log1P(T.IfNegative(t, p, q) / T.Max(p, q));
            s[Strand.EventLoss, i] = T.IfNegative(t, large, small);
            s[Strand.OtherLoss, i] = T.IfNegative(t, small, large);
        }
    }
}
