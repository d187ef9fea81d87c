namespace VectorEngine.Solver.Likelihoods.Links;

/// <summary>A link whose kernels come from an <see cref="ILinkCurve"/>.</summary>
internal abstract class CurveLink<TCurve> : Link
    where TCurve : struct, ILinkCurve
{
    public override double Terms(
        ReadOnlySpan<double> t,
        ReadOnlySpan<double> events,
        ReadOnlySpan<double> trials,
        Span<double> r,
        Span<double> w,
        bool expected = false
    ) => LinkKernel<TCurve>.Terms(t, events, trials, r, w, expected);

    public override double Probability(double t)
    {
        Probabilities(new(in t), new(ref t));
        return t;
    }

    public override double Complement(double t)
    {
        Complements(new(in t), new(ref t));
        return t;
    }

    public override void Probabilities(ReadOnlySpan<double> t, Span<double> p) =>
        LinkKernel<TCurve>.Probabilities(t, p, []);

    public override void Complements(ReadOnlySpan<double> t, Span<double> q) =>
        LinkKernel<TCurve>.Probabilities(t, [], q);
}
