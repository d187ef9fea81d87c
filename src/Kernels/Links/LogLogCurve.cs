namespace VectorEngine.Kernels.Links;

/// <summary>
/// The complementary log-log: q = e^−u for u = eᵗ. Below t = 0, a series gives p, where 1 − q cancels.
/// </summary>
internal readonly struct LogLogCurve : ILinkCurve
{
    private const Strand Rate = Strand.First;

    /// <summary>1 − p/u, for u up to 1.</summary>
    private const Strand Shortfall = Strand.Second;

    // Beyond this, q is 0.
    private const double MostRate = 750;

    // 1/18!, 1/17!, … 1/2!. The next term of the series is below half an ULP.
    private static readonly double[] Series =
    [
        .. Enumerable
            .Range(2, 17)
            .Select(n => 1 / Enumerable.Range(1, n).Aggregate(1.0, (all, k) => all * k))
            .Reverse(),
    ];

    [MethodImpl(Compile.Hot)]
    public static void Probabilities<T>(LinkStrip<T> s)
        where T : unmanaged, ILanes<T>
    {
        Rates(s);
        Shortfalls(s);
        for (nuint i = 0; i < s.Padded; i += (nuint)T.Count)
        {
            T u = s[Rate, i],
                q = T.ExpOfMinus(u);
            s[Strand.Q, i] = q;
            s[Strand.P, i] = T.IfNegative(s[Strand.Predictor, i], u * (T.Of(1) - s[Shortfall, i]), T.Of(1) - q);
        }
    }

    /// <summary>With m = u/p − 1, an event's slope is q(1 + m), and its bend is m times that.</summary>
    [MethodImpl(Compile.Hot)]
    public static void Derivatives<T>(LinkStrip<T> s)
        where T : unmanaged, ILanes<T>
    {
        for (nuint i = 0; i < s.Padded; i += (nuint)T.Count)
        {
            T t = s[Strand.Predictor, i],
                u = s[Rate, i],
                p = s[Strand.P, i],
                q = s[Strand.Q, i],
                shortfall = s[Shortfall, i];
            T inverse = T.Of(1) / T.IfNegative(t, T.Of(1) - shortfall, p),
                m = T.IfNegative(t, shortfall, T.AtMost(u, T.Of(MostRate)) - p) * inverse,
                slope = T.MultiplyAdd(q, m, q);
            s[Strand.EventLoss, i] = T.IfNegative(t, m, q * inverse);
            s[Strand.EventSlope, i] = slope;
            s[Strand.EventBend, i] = slope * m;
            s[Strand.OtherLoss, i] = s[Strand.OtherSlope, i] = s[Strand.OtherBend, i] = u;
        }

        EventLosses(s);
    }

    [MethodImpl(Compile.Hot)]
    private static void Rates<T>(LinkStrip<T> s)
        where T : unmanaged, ILanes<T>
    {
        for (nuint i = 0; i < s.Padded; i += (nuint)T.Count)
        {
            T t = s[Strand.Predictor, i],
                e = T.ExpOfMinus(T.Abs(t));
            s[Rate, i] = T.IfNegative(t, e, T.Of(1) / e);
        }
    }

    /// <summary>
    /// u/2! − u²/3! + …, with the odd and the even terms apart to shorten the chain of dependent steps.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    private static void Shortfalls<T>(LinkStrip<T> s)
        where T : unmanaged, ILanes<T>
    {
        double[] c = Series;
        for (nuint i = 0; i < s.Padded; i += (nuint)T.Count)
        {
            T u = T.AtMost(s[Rate, i], T.Of(1)),
                square = u * u,
                added = T.Of(c[0]),
                taken = default;
            for (int k = 2; k < c.Length; k += 2)
            {
                taken = T.MultiplyAdd(taken, square, T.Of(c[k - 1]));
                added = T.MultiplyAdd(added, square, T.Of(c[k]));
            }

            s[Shortfall, i] = u * (added - (u * taken));
        }
    }

    /// <summary>−log p is log(1 + m) − t below 0, and log(1 + q/p) above.</summary>
    [MethodImpl(Compile.Hot)]
    private static void EventLosses<T>(LinkStrip<T> s)
        where T : unmanaged, ILanes<T>
    {
        for (nuint i = 0; i < s.Padded; i += (nuint)T.Count)
        {
            T t = s[Strand.Predictor, i];
            s[Strand.EventLoss, i] = Logistic<T>.Log1P(s[Strand.EventLoss, i]) - T.IfNegative(t, t, default);
        }
    }
}
