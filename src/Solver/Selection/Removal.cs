namespace VectorEngine.Solver;

/// <summary>
/// A model less some columns, seen from the maximum with them. Their coefficients are held at 0, so the design and the
/// factor of its A serve for every such model.
/// </summary>
internal sealed class Removal : IObjective
{
    // Only the log-likelihood is wanted, whose error is the square of the estimates'.
    private const double Slack = 100;

    // A climb that needs more Hessians than these is better left to the full fit.
    private const int MostHessians = 12;

    private readonly Optimum top;
    private readonly int[] held;
    private readonly HeldFactor factor;
    private readonly BinomialLikelihood likelihood;
    private readonly double[] start;
    private bool metSingular;

    private Removal(Optimum top, int[] held, HeldFactor factor)
    {
        (this.top, this.held, this.factor) = (top, held, factor);
        likelihood = top.Options.LikelihoodOf(top.Working);
        double[] beta = top.Beta;
        (start, double wald) = factor.Project(beta);
        double reach = top.ReachOf(Vectors.Plus(start, -1, beta));
        Forecast = new(top.LogLikelihood - (wald / 2), top.LogLikelihood - top.LeastFall(wald, reach));
    }

    public Forecast Forecast { get; }

    public double CurvatureCost => likelihood.CurvatureCost;

    /// <summary>For some of the design's free columns. Null if their estimates are too correlated to hold.</summary>
    public static Removal? Of(Optimum top, IEnumerable<int> columns)
    {
        int[] held = [.. columns.Select(column => Array.BinarySearch(top.Support.Free, column))];
        return new HeldFactor(top.Factor, held, top.Options.Execution) is { IsComplete: true } factor
            ? new Removal(top, held, factor)
            : null;
    }

    /// <summary>The maximum, with a coefficient for each of the design's columns; null if it was not reached.</summary>
    public (double LogLikelihood, double[] Beta)? Maximise()
    {
        Point first = Evaluate(start, withCurvature: false);
        if (!double.IsFinite(first.Value + Kernel.SumAbs(first.Gradient)))
        {
            return null;
        }

        Execution execution = top.Options.Execution;
        Schedule schedule = new Schedule { EndExact = false, MostHessians = MostHessians }.Rough(Slack);
        Ascent ascent = Newton.Maximise(this, first, ModelOf(factor, top.Curvature, execution), schedule, execution);
        return ascent.Converged && !metSingular
            ? (ascent.Last.Value + (ascent.History.Last.Gain / 2), top.Restate(ascent.Beta))
            : null;
    }

    public Point Evaluate(double[] beta, bool withCurvature)
    {
        Point point = likelihood.Evaluate(beta, withCurvature);
        Array.ForEach(held, j => point.Gradient[j] = 0);
        return point;
    }

    public ILocalModel ModelAt(Curvature curvature, Execution execution)
    {
        var fresh = new HeldFactor(curvature.Hessian.Factor(QuadraticModel.LeastPivot, execution), held, execution);
        metSingular |= !fresh.IsComplete;
        return ModelOf(fresh, curvature, execution);
    }

    private static QuadraticModel ModelOf(IFactor factor, Curvature curvature, Execution execution) =>
        new(factor, 1, curvature.Extents, curvature.Information, execution);

    /// <summary>
    /// Solves with some entries of the answer held at 0, by Lagrange's multipliers. All else is the whole A's.
    /// </summary>
    private sealed class HeldFactor : IFactor
    {
        // Below this pivot, the multipliers would keep only a few digits.
        private const double LeastPivot = 1e-10;

        private readonly IFactor whole;
        private readonly int[] held;

        // The held columns of A⁻¹, and the factor of their own block of it.
        private readonly double[][] inverse;
        private readonly Cholesky block;

        public HeldFactor(IFactor whole, int[] held, Execution execution)
        {
            (this.whole, this.held) = (whole, held);
            inverse = new double[held.Length][];
            var covariance = new Matrix(held.Length);
            for (int k = 0; k < held.Length; k++)
            {
                execution.Cancellation.ThrowIfCancellationRequested();
                inverse[k] = whole.Solve(Vectors.Axis(whole.Gram.Size, held[k]));
                for (int j = 0; j <= k; j++)
                {
                    covariance[j, k] = inverse[k][held[j]];
                }
            }

            block = new Cholesky(covariance, LeastPivot, execution);
        }

        public IGram Gram => whole.Gram;

        public bool IsComplete => whole.IsComplete && block.IsComplete;

        public double LeastRelativePivot => whole.LeastRelativePivot;

        public double LogDeterminant => whole.LogDeterminant;

        public ReadOnlySpan<double> Diagonal => whole.Diagonal;

        public ReadOnlySpan<double> Pivots => whole.Pivots;

        public bool IsLeftOut(int column) => whole.IsLeftOut(column);

        public double[] Regress(int column) => whole.Regress(column);

        public double[][] InverseRoot(Execution execution) => whole.InverseRoot(execution);

        public double[] Solve(ReadOnlySpan<double> b) => Project(whole.Solve(b)).Nearest;

        /// <summary>
        /// The vector nearest to x in A's measure whose held entries are 0, and its squared distance.
        /// </summary>
        public (double[] Nearest, double Distance) Project(double[] x)
        {
            double[] entries = Array.ConvertAll(held, j => x[j]),
                multipliers = block.Solve(entries),
                nearest = Vectors.Copy(x);
            for (int k = 0; k < held.Length; k++)
            {
                Kernel.AddScaled(inverse[k], -multipliers[k], nearest);
            }

            Array.ForEach(held, j => nearest[j] = 0);
            return (nearest, Kernel.SumProd(entries, multipliers));
        }
    }
}
