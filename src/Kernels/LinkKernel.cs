namespace VectorEngine.Kernels;

/// <summary>The kernels of one link, with their lengths checked.</summary>
internal static class LinkKernel<TCurve>
    where TCurve : struct, ILinkCurve
{
    /// <summary>
    /// p and q = 1 − p, each with its own digits. An empty one is not written, and either may be t itself.
    /// </summary>
    public static void Probabilities(ReadOnlySpan<double> t, Span<double> p, Span<double> q)
    {
        Guard.Result(p.IsEmpty ? [] : t, p);
        Guard.Result(q.IsEmpty ? [] : t, q);
        Backend.Current.LinkProbabilities<TCurve>(t, p, q);
    }

    /// <summary>
    /// Returns Σ events·log p + (trials − events)·log q, and writes each row's first derivative r and negative second
    /// derivative w, or else w's expectation. Empty trials mean one each; an empty r or w is not written.
    /// </summary>
    public static double Terms(
        ReadOnlySpan<double> t,
        ReadOnlySpan<double> events,
        ReadOnlySpan<double> trials,
        Span<double> r,
        Span<double> w,
        bool expected
    )
    {
        Guard.Terms(t.Length, events, trials, r, w);
        return Backend.Current.LinkTerms<TCurve>(t, events, trials, r, w, expected);
    }
}
