namespace VectorEngine.Solver.Optimisation;

/// <summary>
/// Decides which passes build the full Hessian, and when to stop. It goes by a cost model and the steps seen, never by
/// a clock, so that a fit is reproducible. It changes how fast the answer comes, not the test that the answer must
/// pass.
/// </summary>
internal sealed record Schedule
{
    /// <summary>A Hessian that costs less than this many gradient passes is always worth building.</summary>
    public const double CheapCurvature = 1.4;

    /// <summary>One that costs more than this many is not worth building for a sample.</summary>
    public const double DearCurvature = 20;

    // A step from a stale model is believed only if those before it moved no column by more than this, times the slack.
    private const double SmallMove = 1e-3;

    // Steps this small that have stopped shrinking are the rounding of b.
    private const double NoiseReach = 1e-5,
        NoiseGain = 1e-14;

    // Where nothing runs to infinity, a step is judged by its gain alone. This one is a millionth of a standard error.
    private const double FiniteNoiseGain = 1e-12;

    // On the way to infinity, steps gain little, and yet each moves some row by about 1, and hardly less than the last.
    private const double DivergingGain = 0.1,
        DivergingReach = 0.5,
        DivergingRatio = 0.9;

    // Newton squares the error, so the next step's excess is about this one's times its typical move. Below this, one
    // more step from the same Hessian arrives.
    private const double NearExcess = 200;

    // The weights have nearly settled below this typical move, and many passes are still to come above this excess.
    private const double SettledMove = 0.4,
        FarExcess = 1e5;

    /// <summary>Whether cheap gradient-only passes may stand in for Hessians. False is plain Newton.</summary>
    public bool Shortcuts { get; init; } = true;

    /// <summary>Whether the last point must have its exact Hessian, as standard errors need.</summary>
    public bool EndExact { get; init; } = true;

    /// <summary>A multiple of the usual tolerance, for a rough fit.</summary>
    public double Slack { get; init; } = 1;

    /// <summary>
    /// How many small steps in a row end a climb that need not end exact. A stale model can make one by chance.
    /// </summary>
    public int Confirmations { get; init; } = 3;

    /// <summary>
    /// Whether the maximum is known to be finite, so that a step that gains nothing cannot be a run to infinity.
    /// </summary>
    public bool IsFinite { get; init; }

    public int MostSteps { get; init; } = int.MaxValue;

    public int MostHessians { get; init; } = 200;

    /// <summary>Whether to give up as soon as the steps look like a run to infinity.</summary>
    public bool StopWhenDiverging { get; init; }

    public bool StopWhenRough { get; init; }

    /// <summary>Gives up once a Newton step promises less than this, as on the way to a limit at infinity.</summary>
    public double LeastGain { get; init; }

    public IStepGuide? Guide { get; init; }

    /// <summary>Told the objective's value at each step.</summary>
    public Action<double>? Progress { get; init; }

    /// <summary>For a fit that is only a start or a guide. It can take the risk of one confirmation less.</summary>
    public Schedule Rough(double slack) => this with { Slack = slack, Confirmations = 2 };

    /// <summary>Whether a step is too small to matter, on evidence that may be trusted.</summary>
    public bool IsConverged(StepHistory history)
    {
        StepSize size = history.Last;
        if (!history.LastIsExact)
        {
            return !EndExact
                && size.Excess <= Slack
                && history.Recent.Count >= Confirmations
                && history.Recent[^Confirmations..^1].TrueForAll(earlier => earlier.Largest < SmallMove * Slack);
        }

        // With a poorly conditioned Hessian, rounding in b stops the steps from shrinking before they reach the
        // tolerance.
        bool isNoise =
            (size.Reach < NoiseReach && size.Gain < NoiseGain)
            || (IsFinite && !history.Damped && size.Gain < FiniteNoiseGain);
        return size.Excess <= Slack
            || (isNoise && history.Exact is [.., var before, _] && size.Excess > before.Excess / 2);
    }

    public bool IsHopeless(StepHistory history) =>
        history.Exact.Count > MostHessians
        || history.Steps > MostSteps
        || (StopWhenRough && history.IsErratic)
        || (history.LastIsExact && history.Last.Gain < LeastGain)
        || (StopWhenDiverging && history.LastIsExact && (history.Damped || IsDiverging(history)));

    /// <summary>What the pass after this step should build.</summary>
    public PassKind NextPass(StepHistory history, IObjective objective)
    {
        (List<StepSize> steps, double cost) = (history.Recent, objective.CurvatureCost);
        if (!Shortcuts || history.Damped || (history.IsRough && objective.HasExactCurvature))
        {
            return PassKind.Hessian;
        }

        // Even a cheap Hessian is wasted on the last step but one, which the one before serves as well.
        if (cost < CheapCurvature)
        {
            return history.LastIsExact && history.Last.Typical * history.Last.Excess is > 1 and < NearExcess
                ? PassKind.Gradient
                : PassKind.Hessian;
        }

        // Newton's step squares the error; later ones shrink it at about the recent rate.
        int span = Math.Min(steps.Count - 1, 3);
        double rate =
            span > 0 ? Math.Pow(steps[^1].Excess / steps[^(span + 1)].Excess, 1.0 / span)
            : history.LastIsExact ? steps[^1].Largest
            : 1;
        double excess = steps[^1].Excess / Slack,
            passesLeft = rate < 1 ? Math.Log(excess) / -Math.Log(rate) : double.PositiveInfinity;

        // The dearer the Hessian, the surer we must be that it will be the last.
        if (EndExact && excess * Math.Min(1, Math.Sqrt(cost / 2) * rate) <= 1)
        {
            return PassKind.Hessian;
        }

        // A sketch pays once the weights have nearly settled, if many passes are still to come.
        if (
            objective.SketchShare > 0
            && !history.HasSketched
            && history.Exact.Count == 0
            && steps[^1].Typical < SettledMove
            && excess > FarExcess
        )
        {
            return PassKind.Sketch;
        }

        // A fresh Hessian is due once the passes since the last have cost a few of them, or those still to come would.
        return steps.Count > 8 + (4 * cost) || (steps.Count > 2 + (cost / 2) && passesLeft > 2 + (2 * cost))
            ? PassKind.Hessian
            : PassKind.Gradient;
    }

    private static bool IsDiverging(StepHistory history) =>
        history.Exact is [.., var before, var last]
        && last.Gain < DivergingGain
        && last.Reach > DivergingReach
        && last.Reach > DivergingRatio * before.Reach;
}

/// <summary>What a pass builds beyond the value and the gradient.</summary>
internal enum PassKind
{
    Gradient,
    Sketch,
    Hessian,
}
