namespace VectorEngine.Solver.Likelihoods.Links;

/// <summary>
/// How a linear predictor t gives the probability p of an event. p and 1 − p must be log-concave in t.
/// </summary>
[Travels]
internal abstract class Link
{
    public static Link Logit { get; } = new LogitLink();

    public static Link Probit { get; } = new ProbitLink();

    public static Link ComplementaryLogLog { get; } = new LogLogLink();

    /// <summary>Whether w does not depend on the outcome, so that observed and expected information are one.</summary>
    public virtual bool IsCanonical => false;

    /// <summary>The range of t beyond which R's glm warns of "fitted probabilities numerically 0 or 1".</summary>
    public abstract (double Low, double High) Unsaturated { get; }

    /// <summary>
    /// Returns Σ events·log p + (trials − events)·log(1 − p), and writes each row's first derivative r and negative
    /// second derivative w, or else its expectation. Empty trials mean one each; an empty r or w is not written.
    /// </summary>
    public abstract double Terms(
        ReadOnlySpan<double> t,
        ReadOnlySpan<double> events,
        ReadOnlySpan<double> trials,
        Span<double> r,
        Span<double> w,
        bool expected = false
    );

    /// <summary>p at t.</summary>
    public abstract double Probability(double t);

    /// <summary>1 − p at t, with its digits where p is near 1.</summary>
    public abstract double Complement(double t);

    /// <summary>The t that gives this p.</summary>
    public abstract double Predictor(double probability);

    /// <summary>p for each t. The two may be the same span.</summary>
    public abstract void Probabilities(ReadOnlySpan<double> t, Span<double> p);

    /// <summary>1 − p for each t.</summary>
    public abstract void Complements(ReadOnlySpan<double> t, Span<double> q);

    /// <summary>dp/dt where the probability is p.</summary>
    public virtual double DensityAt(double probability)
    {
        // An event's residual is the density over p.
        double slope = 0;
        Terms([Predictor(probability)], [1], [], new(ref slope), []);
        return slope * probability;
    }

    /// <summary>A bound on w / |r| over the rows with one outcome only, which the proof of overlap needs.</summary>
    [MethodImpl(Compile.Hot)]
    public virtual double Stiffness(
        ReadOnlySpan<double> r,
        ReadOnlySpan<double> w,
        ReadOnlySpan<double> events,
        ReadOnlySpan<double> trials
    )
    {
        double largest = 0;
        for (int i = 0; i < r.Length; i++)
        {
            // The first test seldom holds, so the outcome costs no mispredicted branch.
            if (w[i] > largest * Math.Abs(r[i]) && r[i] != 0 && (events[i] == 0 || events[i] == trials[i]))
            {
                largest = w[i] / Math.Abs(r[i]);
            }
        }

        return largest;
    }
}
