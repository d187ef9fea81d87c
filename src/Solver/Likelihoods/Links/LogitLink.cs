namespace VectorEngine.Solver.Likelihoods.Links;

/// <summary>p = eᵗ / (1 + eᵗ).</summary>
internal sealed class LogitLink : Link
{
    public override bool IsCanonical => true;

    public override (double Low, double High) Unsaturated => (-30, 30);

    public override double Terms(
        ReadOnlySpan<double> t,
        ReadOnlySpan<double> events,
        ReadOnlySpan<double> trials,
        Span<double> r,
        Span<double> w,
        bool expected = false
    ) => Kernel.LogitTerms(t, events, trials, r, w);

    public override double Probability(double t)
    {
        double e = Math.Exp(-Math.Abs(t));
        return (t < 0 ? e : 1) / (1 + e);
    }

    public override double Complement(double t) => Probability(-t);

    public override double Predictor(double probability) => Math.Log(probability / (1 - probability));

    public override double DensityAt(double probability) => probability * (1 - probability);

    public override void Probabilities(ReadOnlySpan<double> t, Span<double> p) => Kernel.Logit(t, p);

    public override void Complements(ReadOnlySpan<double> t, Span<double> q)
    {
        Kernel.VsMul(t, -1, q);
        Kernel.Logit(q, q);
    }

    /// <summary>w / |r| is p or 1 − p.</summary>
    public override double Stiffness(
        ReadOnlySpan<double> r,
        ReadOnlySpan<double> w,
        ReadOnlySpan<double> events,
        ReadOnlySpan<double> trials
    ) => 1;
}
