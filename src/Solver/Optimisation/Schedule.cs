namespace VectorEngine.Solver;

/// <summary>
/// Decides which passes build the full Hessian, and when to stop. It goes by a cost model and the steps seen, never by a
/// clock, so that a fit is reproducible. It changes how fast the answer comes, not the test that the answer must pass.
/// </summary>
internal sealed record Schedule
{
    /// <summary>A Hessian that costs less than this many gradient passes is always worth building.</summary>
    public const double CheapCurvature = 1.4;

    /// <summary>One that costs more than this many is not worth building for a sample.</summary>
    public const double DearCurvature = 20;

    /// <summary>Whether cheap gradient-only passes may stand in for Hessians. False is plain Newton.</summary>
    public bool Shortcuts { get; init; } = true;

    /// <summary>Whether the last point must have its exact Hessian, as standard errors need.</summary>
    public bool EndExact { get; init; } = true;

    /// <summary>A multiple of the usual tolerance, for a rough fit.</summary>
    public double Slack { get; init; } = 1;

    public int MostSteps { get; init; } = int.MaxValue;

    public int MostHessians { get; init; } = 200;

    /// <summary>Whether to give up as soon as the steps look like a run to infinity.</summary>
    public bool StopWhenDiverging { get; init; }

    public bool StopWhenRough { get; init; }

    /// <summary>Gives up once a Newton step promises less than this, as on the way to a limit at infinity.</summary>
    public double LeastGain { get; init; }

    /// <summary>Told the objective's value at each step.</summary>
    public Action<double>? Progress { get; init; }

    /// <summary>Whether a step is too small to matter, on evidence that may be trusted.</summary>
    public bool IsConverged(Trail trail)
    {
        StepSize size = trail.Last;
        if (!trail.LastIsExact)
        {
            // A stale model can make a step look small by chance, but not several in a row. A rough fit can take that risk.
            return !EndExact && size.Excess <= Slack && trail.Recent is [.., var b, _] && b.Largest < 1e-3 * Slack
                && (Slack > 1000 || (trail.Recent is [.., var a, _, _] && a.Largest < 1e-3 * Slack));
        }

        // With a poorly conditioned Hessian, rounding in b stops the steps from shrinking before they reach the tolerance.
        return size.Excess <= Slack
            || (trail.Exact is [.., var before, _] && size.Reach < 1e-5 && size.Gain < 1e-14 && size.Excess > before.Excess / 2);
    }

    public bool IsHopeless(Trail trail) =>
        trail.Exact.Count > MostHessians
        || trail.Steps > MostSteps
        || (StopWhenRough && trail.IsRough)
        || (trail.LastIsExact && trail.Last.Gain < LeastGain)
        || (StopWhenDiverging && trail.LastIsExact && (trail.Damped || (trail.Exact is [.., var a, var b] && b.Gain < 0.1 && b.Reach > 0.5 && b.Reach > 0.9 * a.Reach)));

    /// <summary>What the pass after this step should build.</summary>
    public Pass NextPass(Trail trail, IObjective objective)
    {
        (List<StepSize> steps, double cost) = (trail.Recent, objective.CurvatureCost);
        if (!Shortcuts || trail.Damped || (trail.IsRough && objective.HasExactCurvature))
        {
            return Pass.Hessian;
        }

        // Even a cheap Hessian is wasted on the last step but one, which the one before serves as well.
        if (cost < CheapCurvature)
        {
            return trail.LastIsExact && trail.Last.Typical * trail.Last.Excess is > 1 and < 200 ? Pass.Gradient : Pass.Hessian;
        }

        // Newton's step squares the error; later ones shrink it at about the recent rate.
        int span = Math.Min(steps.Count - 1, 3);
        double rate = span > 0 ? Math.Pow(steps[^1].Excess / steps[^(span + 1)].Excess, 1.0 / span) : trail.LastIsExact ? steps[^1].Largest : 1;
        double excess = steps[^1].Excess / Slack, passesLeft = rate < 1 ? Math.Log(excess) / -Math.Log(rate) : double.PositiveInfinity;

        // The dearer the Hessian, the surer we must be that it will be the last.
        if (EndExact && excess * Math.Min(1, Math.Sqrt(cost / 2) * rate) <= 1)
        {
            return Pass.Hessian;
        }

        // A sketch pays once the weights have nearly settled, if many passes are still to come.
        if (objective.SketchShare > 0 && !trail.HasSketched && trail.Exact.Count == 0 && steps[^1].Typical < 0.4 && excess > 1e5)
        {
            return Pass.Sketch;
        }

        return steps.Count > 8 + (4 * cost) || (steps.Count > 2 + (cost / 2) && passesLeft > 2 + (2 * cost)) ? Pass.Hessian : Pass.Gradient;
    }
}

/// <summary>What a pass builds beyond the value and the gradient.</summary>
internal enum Pass
{
    Gradient,
    Sketch,
    Hessian,
}
