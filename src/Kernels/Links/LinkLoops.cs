using static VectorEngine.Kernels.Basics.Sizes;

namespace VectorEngine.Kernels.Links;

/// <summary>
/// Drives a link's curve along spans. The tail takes the same vector path, so position never changes a result.
/// </summary>
internal static class LinkLoops<T, TCurve>
    where T : unmanaged, ILanes<T>
    where TCurve : struct, ILinkCurve
{
    [MethodImpl(Compile.Hot)]
    public static void Probabilities(ReadOnlySpan<double> t, Span<double> p, Span<double> q)
    {
        Span<double> buffer = stackalloc double[LinkStrip<T>.Length];
        for (int start = 0; start < t.Length; start += LinkRows)
        {
            var strip = new LinkStrip<T>(buffer, Math.Min(LinkRows, t.Length - start));
            strip.Read(Strand.Predictor, t, start);
            TCurve.Probabilities(strip);
            strip.Write(Strand.P, p, start);
            strip.Write(Strand.Q, q, start);
        }
    }

    [MethodImpl(Compile.Hot)]
    public static double Terms(
        ReadOnlySpan<double> t,
        ReadOnlySpan<double> events,
        ReadOnlySpan<double> trials,
        Span<double> r,
        Span<double> w,
        bool expected
    )
    {
        Span<double> buffer = stackalloc double[LinkStrip<T>.Length];
        double loss = 0;
        for (int start = 0; start < t.Length; start += LinkRows)
        {
            var strip = new LinkStrip<T>(buffer, Math.Min(LinkRows, t.Length - start));
            strip.Read(Strand.Predictor, t, start);
            strip.Read(Strand.Events, events, start);
            strip.Read(Strand.Trials, trials, start);
            TCurve.Probabilities(strip);
            TCurve.Derivatives(strip);
            loss += Weigh(strip);
            strip.Write(Strand.First, r, start);
            strip.Write(expected ? Strand.Third : Strand.Second, w, start);
        }

        return -loss;
    }

    /// <summary>Returns the loss, and writes the residual, the observed weight and the expected weight.</summary>
    [MethodImpl(Compile.Hot)]
    private static double Weigh(LinkStrip<T> s)
    {
        T loss = default;
        for (nuint i = 0; i < s.Padded; i += (nuint)T.Count)
        {
            T events = s[Strand.Events, i],
                trials = s[Strand.Trials, i],
                others = trials - events,
                up = s[Strand.EventSlope, i],
                down = s[Strand.OtherSlope, i];
            loss += Times(events, s[Strand.EventLoss, i]) + Times(others, s[Strand.OtherLoss, i]);
            s[Strand.First, i] = Times(events, up) - Times(others, down);
            s[Strand.Second, i] = Times(events, s[Strand.EventBend, i]) + Times(others, s[Strand.OtherBend, i]);

            // With the density f, the slopes are f/p and f/q, and the expected weight is trials·f²/pq.
            s[Strand.Third, i] = trials * T.IfLess(up, down, Times(up, down), Times(down, up));
        }

        return T.Sum(loss);
    }

    /// <summary>count·value, where none of an infinite value is 0.</summary>
    [MethodImpl(Compile.Inline)]
    private static T Times(T count, T value) => T.IfLess(default, T.Abs(count), count * value, count);
}
