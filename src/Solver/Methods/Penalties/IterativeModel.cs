namespace VectorEngine.Solver.Methods.Penalties;

/// <summary>What <see cref="PenalisedModel"/> is to a dense matrix, for one that is sparse or implicit.</summary>
internal sealed class IterativeModel(ElasticNet net, Curvature curvature, Outline outline, Execution execution)
    : ILocalModel
{
    // A level of a few rows can overshoot without the line search noticing among all the others, so it is given
    // enough curvature that alone it would move the predictor by no more than this.
    private const double LongestMove = 2.5;

    // A product with a stored matrix costs little beside a pass, so its steps are nearly exact.
    private const double StoredShare = 1e-3;

    // One with an implicit matrix is a pass. These shares took the fewest on the clicks workload.
    private const double ImplicitShare = 0.3,
        LeastImplicitShare = 0.02;

    // A quarter of the move at which Newton stops.
    private const double Tolerance = 5e-9;

    private const int MostRounds = 2000;

    // Setting a factor up costs about this many products, beside its arithmetic.
    private const int LeastRoundsBeforeFactor = 15;

    public bool IsDamped => false;

    public (double[] Step, StepSize Size) StepFrom(Point here)
    {
        (double[] b, double[] extra) = Quadratic((PenalisedPoint)here);
        var search = new ProjectedGradients(curvature, outline, net.Lasso, extra, here.Beta, b, execution);
        bool found = search.Run(Effort());
        net.Stretch = Math.Max(search.Stretch, net.Stretch);
        double[] step = search.Step;
        var size = StepSize.Of(step, here.Gradient, curvature.Extents, curvature.Information, curvature.Operator);

        // A search that gave up says nothing of the distance to the top.
        return (step, found ? size : size with { Reach = double.PositiveInfinity });
    }

    public ILocalModel Learn(Point from, Point to) => this;

    private Effort Effort()
    {
        double tolerance = Tolerance * net.Slack;
        if (curvature.Operator is not IGram stored)
        {
            return new(ImplicitShare, LeastImplicitShare, tolerance, net.Stretch, MostRounds, MostRounds);
        }

        // Factoring once the products have cost as much is never worse than twice the better choice.

        int rounds = LeastRoundsBeforeFactor + (int)Math.Min(MostRounds / 2, stored.ProductsInFactor);
        return new(StoredShare, StoredShare, tolerance, net.Stretch, MostRounds, rounds);
    }

    /// <summary>The gradient without the lasso, and what is added to the diagonal.</summary>
    [MethodImpl(Compile.Hot)]
    private (double[] Gradient, double[] Extra) Quadratic(PenalisedPoint here)
    {
        double[] b = [.. here.Smooth.Gradient],
            extra = [.. net.Ridge];
        for (int j = 0; j < b.Length; j++)
        {
            b[j] -= extra[j] * here.Beta[j];
            if (outline.Shape.GroupOf[j] < outline.Shape.Groups)
            {
                double needed = Math.Abs(here.Gradient[j]) * curvature.Extents[j] / LongestMove;
                extra[j] = Math.Max(extra[j], needed - outline.Diagonal[j]);
            }
        }

        return (b, extra);
    }
}
