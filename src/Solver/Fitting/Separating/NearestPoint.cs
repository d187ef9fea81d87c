namespace VectorEngine.Solver.Fitting.Separating;

/// <summary>
/// Gordan's alternative for a growing set of points: either some direction has a positive product with them all, or a
/// convex combination of them is zero. The hull's point nearest the origin says which. This finds it as non-negative
/// least squares, min ‖Σ uᵢ(pᵢ, 1) − (0, 1)‖, by Lawson and Hanson's active-set method on an updated QR factorisation.
/// </summary>
internal sealed class NearestPoint(int dimension)
{
    private readonly List<double[]> points = [],
        q = [],
        r = [];
    private readonly List<int> active = [];
    private readonly List<double> weights = [];
    private double[] residual = [.. new double[dimension], 1];
    private int cursor;

    /// <summary>The hull's distance from the origin, to within a small factor, after <see cref="Solve"/>.</summary>
    public double Distance => Vectors.Norm(residual);

    /// <summary>A unit direction whose product with every point is about <see cref="Distance"/> or more.</summary>
    public double[] Direction => Vectors.Unit(Vectors.Times(residual.AsSpan(0, dimension), -1));

    /// <summary>The points of the nearest combination, by order of addition, with their weights.</summary>
    public IEnumerable<(int Point, double Weight)> Support => active.Zip(weights);

    public void Add(double[] point) => points.Add([.. point, 1]);

    /// <summary>Continues from the last solution. False if rounding made it cycle.</summary>
    public bool Solve(double zero, CancellationToken cancellation)
    {
        for (int step = 0; step < 200 + (50 * dimension); step++)
        {
            cancellation.ThrowIfCancellationRequested();
            if (Distance <= zero || MostViolated() is not int entering)
            {
                return true;
            }

            Activate(entering);
            MoveToFeasibleMinimum();
            residual = [.. new double[dimension], 1];
            Vectors.Orthogonalise(residual, q);
            Vectors.Orthogonalise(residual, q);
        }

        return false;
    }

    /// <summary>
    /// The worst point of the first batch that has a bad one; looking at all each time would cost the most.
    /// </summary>
    private int? MostViolated()
    {
        // A point within a tenth of the best margin is good enough, which also keeps rounding from choosing one.
        double worst = 0.1 * Kernel.SumProd(residual, residual);
        int? found = null;
        for (int seen = 0; seen < points.Count && (found is null || seen < 2 * dimension + 64); seen++)
        {
            cursor = (cursor + 1) % points.Count;
            double violation = Kernel.SumProd(points[cursor], residual);
            if (violation > worst)
            {
                (worst, found) = (violation, cursor);
            }
        }

        return found;
    }

    private void Activate(int point)
    {
        double[] column = (double[])points[point].Clone(),
            coefficients = new double[dimension + 2];
        Vectors.Orthogonalise(column, q, coefficients);
        coefficients[q.Count] = Vectors.Norm(column);
        q.Add(Vectors.Unit(column));
        r.Add(coefficients);
        active.Add(point);
        weights.Add(0);
    }

    /// <summary>
    /// Walks towards the active points' least-squares weights, letting go of each that reaches zero on the way.
    /// </summary>
    private void MoveToFeasibleMinimum()
    {
        while (true)
        {
            double[] target = [.. q.Select(column => column[dimension])];
            for (int k = target.Length - 1; k >= 0; k--)
            {
                target[k] = r[k][k] == 0 ? 0 : target[k] / r[k][k];
                Kernel.AddScaled(r[k].AsSpan(0, k), -target[k], target.AsSpan(0, k));
            }

            (double share, int leaving) = (1, -1);
            for (int k = 0; k < target.Length; k++)
            {
                double reachesZero = weights[k] > 0 ? weights[k] / (weights[k] - target[k]) : 0;
                if (target[k] <= 0 && reachesZero <= share)
                {
                    (share, leaving) = (reachesZero, k);
                }
            }

            for (int k = 0; k < target.Length; k++)
            {
                weights[k] += share * (target[k] - weights[k]);
            }

            if (leaving < 0)
            {
                return;
            }

            Deactivate(leaving);
        }
    }

    /// <summary>Removes a column of R, and restores its triangle by Givens rotations.</summary>
    private void Deactivate(int index)
    {
        active.RemoveAt(index);
        weights.RemoveAt(index);
        r.RemoveAt(index);
        for (int k = index; k < r.Count; k++)
        {
            double length = double.Hypot(r[k][k], r[k][k + 1]);
            (double cos, double sin) = length == 0 ? (1, 0) : (r[k][k] / length, r[k][k + 1] / length);
            for (int j = k; j < r.Count; j++)
            {
                (r[j][k], r[j][k + 1]) = ((cos * r[j][k]) + (sin * r[j][k + 1]), (cos * r[j][k + 1]) - (sin * r[j][k]));
            }

            double[] rotated = Vectors.Times(q[k], cos);
            Kernel.AddScaled(q[k + 1], sin, rotated);
            Kernel.VsMul(q[k + 1], cos, q[k + 1]);
            Kernel.AddScaled(q[k], -sin, q[k + 1]);
            q[k] = rotated;
        }

        q.RemoveAt(q.Count - 1);
    }
}
