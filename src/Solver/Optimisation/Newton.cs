namespace VectorEngine.Solver;

/// <summary>Where an ascent ended.</summary>
/// <param name="Converged">Whether the stopping rule was checked and held.</param>
/// <param name="Last">The last point evaluated.</param>
/// <param name="Step">The step from there.</param>
/// <param name="Model">The curvature that gave the step.</param>
/// <param name="Trail">All the steps.</param>
internal sealed record Ascent(bool Converged, Point Last, double[] Step, QuadraticModel Model, Trail Trail)
{
    /// <summary>The best estimate. The last step costs nothing, and squares what error is left.</summary>
    public double[] Beta => Converged ? Vectors.Plus(Last.Beta, 1, Step) : Last.Beta;
}

/// <summary>Newton-Raphson with a line search.</summary>
internal static class Newton
{
    /// <summary>Climbs from a point. Without a model of the curvature there, the point must have its own.</summary>
    public static Ascent Maximise(IObjective objective, Point here, QuadraticModel? model, Schedule schedule, Execution execution)
    {
        var trail = new Trail();
        while (true)
        {
            model = here.Curvature is { } curvature ? QuadraticModel.At(curvature, execution) : model!;
            double[] step = model.Step(here.Gradient);
            trail.Add(model.Measure(step, here.Gradient), fresh: here.Curvature is not null, model.IsDamped);
            schedule.Progress?.Invoke(here.Value);

            bool converged = schedule.IsConverged(trail);
            if (converged || schedule.IsHopeless(trail))
            {
                return new Ascent(converged, here, step, model, trail);
            }

            Point? next = LineSearch.Along(objective, here, step, schedule.WantsHessian(trail, objective.CurvatureCost));
            if (next is null && here.Curvature is not null)
            {
                return new Ascent(false, here, step, model, trail);
            }

            // Where a stale model's step led nowhere, look at the true curvature.
            next ??= objective.Evaluate(here.Beta, withCurvature: true);
            if (next.Curvature is null)
            {
                model.Learn(here, next);
            }

            here = next;
        }
    }
}
