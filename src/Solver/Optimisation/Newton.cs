namespace VectorEngine.Solver.Optimisation;

/// <summary>Newton-Raphson with a line search.</summary>
internal static class Newton
{
    public static Ascent Maximise(IObjective objective, double[] beta, Schedule schedule, Execution execution) =>
        Maximise(objective, objective.Evaluate(beta, withCurvature: true), null, schedule, execution);

    /// <summary>Climbs from a point. Without a model of the curvature there, the point must have its own.</summary>
    public static Ascent Maximise(
        IObjective objective,
        Point here,
        ILocalModel? model,
        Schedule schedule,
        Execution execution
    )
    {
        var history = new StepHistory();
        while (true)
        {
            model = here.Curvature is { } curvature
                ? objective.ModelAt(
                    curvature with
                    {
                        Restraint = curvature.Operator.Restraint(here.Gradient, curvature.Extents),
                    },
                    execution
                )
                : model!;
            (double[] step, StepSize size) = model.StepFrom(here);
            history.Add(
                size,
                here.Curvature is not null ? PassKind.Hessian
                    : here.Sketch is not null ? PassKind.Sketch
                    : PassKind.Gradient,
                model.IsDamped
            );
            schedule.Progress?.Invoke(here.Value);

            bool converged = schedule.IsConverged(history);
            if (converged || schedule.IsHopeless(history))
            {
                return new Ascent(converged, here, step, model, history, execution);
            }

            PassKind pass = schedule.NextPass(history, objective);
            double[]? guided = schedule.Guide?.Improve(here, history);
            Point? next = guided is null ? null : LineSearch.Along(objective, here, guided, pass, history);
            next ??= LineSearch.Along(objective, here, step, pass, history);
            if (next is null && here.Curvature is not null)
            {
                return new Ascent(false, here, step, model, history, execution);
            }

            // Where a stale model's step led nowhere, look at the true curvature.
            next ??= objective.Evaluate(here.Beta, withCurvature: true);
            (model, here) = (next.Curvature is null ? model.Learn(here, next) : model, next);
        }
    }
}
