namespace VectorEngine.Solver;

/// <summary>Newton-Raphson with a line search.</summary>
internal static class Newton
{
    /// <summary>Climbs from a point. Without a model of the curvature there, the point must have its own.</summary>
    public static Ascent Maximise(IObjective objective, Point here, ILocalModel? model, Schedule schedule, Execution execution)
    {
        var trail = new Trail();
        while (true)
        {
            model = here.Curvature is { } curvature ? objective.ModelAt(curvature, execution) : model!;
            (double[] step, StepSize size) = model.StepFrom(here);
            trail.Add(size, here.Curvature is not null ? Pass.Hessian : here.Sketch is not null ? Pass.Sketch : Pass.Gradient, model.IsDamped);
            schedule.Progress?.Invoke(here.Value);

            bool converged = schedule.IsConverged(trail);
            if (converged || schedule.IsHopeless(trail))
            {
                return new Ascent(converged, here, step, model, trail, execution);
            }

            Point? next = LineSearch.Along(objective, here, step, schedule.NextPass(trail, objective), trail);
            if (next is null && here.Curvature is not null)
            {
                return new Ascent(false, here, step, model, trail, execution);
            }

            // Where a stale model's step led nowhere, look at the true curvature.
            next ??= objective.Evaluate(here.Beta, withCurvature: true);
            (model, here) = (next.Curvature is null ? model.Learn(here, next) : model, next);
        }
    }
}
