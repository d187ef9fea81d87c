namespace VectorEngine.Solver.Methods.Selecting;

/// <summary>
/// A model less some columns, seen from the maximum with them. Their coefficients are held at 0, so the design and the
/// factor of its A serve for every such model.
/// </summary>
internal sealed class Removal
{
    // Only the log-likelihood is wanted, whose error is the square of the estimates'.
    private const double Slack = 100;

    // A climb that needs more Hessians than these is better left to the full fit.
    private const int MostHessians = 12;

    private readonly Optimum top;
    private readonly QuadraticModel model;
    private readonly double[] start;

    private Removal(Optimum top, QuadraticModel model)
    {
        (this.top, this.model) = (top, model);
        double[] beta = top.Beta;
        (start, double wald) = model.Constraint!.Project(beta, 0);
        double reach = top.ReachOf(Vectors.Plus(start, -1, beta));
        Forecast = new(top.LogLikelihood - (wald / 2), top.LogLikelihood - top.LeastFall(wald, reach));
    }

    public Forecast Forecast { get; }

    /// <summary>For some of the design's free columns. Null if their estimates are too correlated to hold.</summary>
    public static Removal? Of(Optimum top, IEnumerable<int> columns)
    {
        int[] free = top.Support.Free;
        QuadraticModel model = new QuadraticModel(
            top.Factor,
            1,
            top.Curvature.Extents,
            top.Curvature.Information,
            top.Options.Execution
        ).Holding([.. columns.Select(column => Vectors.Axis(free.Length, Array.BinarySearch(free, column)))]);
        return model.Constraint!.IsComplete ? new Removal(top, model) : null;
    }

    /// <summary>The maximum, with a coefficient for each of the design's columns; null if it was not reached.</summary>
    public (double LogLikelihood, double[] Beta)? Maximise()
    {
        var held = new Constrained(top.Options.LikelihoodOf(top.Working), model.Constraint!);
        Point first = held.Evaluate(start, withCurvature: false);
        if (!first.IsFinite)
        {
            return null;
        }

        Schedule schedule = new Schedule { EndExact = false, MostHessians = MostHessians }.Rough(Slack);
        Ascent ascent = Newton.Maximise(held, first, model.Afresh(), schedule, top.Options.Execution);
        return ascent.Converged && !held.HasSlipped
            ? (ascent.Last.Value + (ascent.History.Last.Gain / 2), top.Restate(ascent.Beta))
            : null;
    }
}
