namespace VectorEngine.Solver;

/// <summary>
/// How a linear predictor t gives the probability p of an event. p and 1 − p must be log-concave in t.
/// </summary>
internal abstract class Link
{
    public static Link Logit { get; } = new LogitLink();

    /// <summary>
    /// Returns Σ events·log p + (trials − events)·log(1 − p), and writes each row's first derivative r and negative
    /// second derivative w. Empty trials mean one each; an empty r or w is not written.
    /// </summary>
    public abstract double Terms(
        ReadOnlySpan<double> t,
        ReadOnlySpan<double> events,
        ReadOnlySpan<double> trials,
        Span<double> r,
        Span<double> w
    );

    /// <summary>p at t.</summary>
    public abstract double Probability(double t);

    /// <summary>1 − p at t, with its digits where p is near 1.</summary>
    public abstract double Complement(double t);

    /// <summary>The t that gives this p.</summary>
    public abstract double Predictor(double probability);

    /// <summary>p for each t. The two may be the same span.</summary>
    public virtual void Probabilities(ReadOnlySpan<double> t, Span<double> p)
    {
        for (int i = 0; i < t.Length; i++)
        {
            p[i] = Probability(t[i]);
        }
    }

    /// <summary>1 − p for each t.</summary>
    public virtual void Complements(ReadOnlySpan<double> t, Span<double> q)
    {
        for (int i = 0; i < t.Length; i++)
        {
            q[i] = Complement(t[i]);
        }
    }

    /// <summary>A bound on w / |r| over the rows with one outcome only, which the proof of overlap needs.</summary>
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
            largest =
                r[i] != 0 && (events[i] == 0 || events[i] == trials[i])
                    ? Math.Max(largest, w[i] / Math.Abs(r[i]))
                    : largest;
        }

        return largest;
    }
}
