namespace VectorEngine.Solver.Methods.Penalties;

/// <summary>
/// The likelihood's quadratic approximation with the penalty left exact, so that a step can land on exact zeros.
/// </summary>
internal sealed class PenalisedModel(ElasticNet net, Curvature curvature, Execution execution) : ILocalModel
{
    private const int MostRounds = 200;

    private readonly double[][] a =
    [
        .. Enumerable.Range(0, curvature.Hessian.Size).Select(curvature.Hessian.ToDense().SymmetricColumn),
    ];

    public bool IsDamped => false;

    /// <summary>
    /// Coordinate descent finds which coefficients are zero; where it then crawls, a Cholesky solve finishes the rest.
    /// </summary>
    public (double[] Step, StepSize Size) StepFrom(Point here)
    {
        double[] beta = (double[])here.Beta.Clone(),
            b = (double[])((PenalisedPoint)here).Smooth.Gradient.Clone();
        double first = Sweep(beta, b),
            last = first,
            enough = Math.Max(1e-7 * first, 1e-14);
        for (int round = 0; round < MostRounds && last > enough; round++)
        {
            for (int sweep = 0; sweep < 5 + (a.Length / 40) && last > enough; sweep++)
            {
                last = Sweep(beta, b);
            }

            execution.Cancellation.ThrowIfCancellationRequested();
            if (last > enough)
            {
                SolveNonZero(beta, b);
                last = Sweep(beta, b);
            }
        }

        double[] step = Vectors.Plus(beta, -1, here.Beta);
        return (step, StepSize.Of(step, here.Gradient, curvature.Extents, curvature.Information, curvature.Hessian));
    }

    /// <summary>The BFGS update, on the matrix itself.</summary>
    public ILocalModel Learn(Point from, Point to)
    {
        double[] step = Vectors.Plus(to.Beta, -1, from.Beta),
            change = Vectors.Plus(((PenalisedPoint)from).Smooth.Gradient, -1, ((PenalisedPoint)to).Smooth.Gradient);
        double[] expected = Array.ConvertAll(a, column => Kernel.SumProd(column, step));
        double seen = Kernel.SumProd(step, change),
            foreseen = Kernel.SumProd(step, expected);
        for (int j = 0; j < a.Length && seen > 0.01 * foreseen && foreseen > 1e-22 * curvature.Information; j++)
        {
            Kernel.AddScaled(change, change[j] / seen, a[j]);
            Kernel.AddScaled(expected, -expected[j] / foreseen, a[j]);
        }

        return this;
    }

    /// <summary>
    /// Maximises over each coefficient in turn, keeping b the approximation's gradient. Returns the largest move of the
    /// predictor.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    private double Sweep(double[] beta, double[] b)
    {
        double largest = 0;
        for (int j = 0; j < beta.Length; j++)
        {
            double curve = a[j][j] + net.Ridge[j],
                best = curve > 0 ? ElasticNet.Shrink(b[j] + (a[j][j] * beta[j]), net.Lasso[j]) / curve : beta[j];
            largest = Math.Max(largest, Math.Abs(best - beta[j]) * Math.Sqrt(curve / curvature.Information));
            Move(j, best, beta, b);
        }

        return largest;
    }

    /// <summary>Newton's step over the coefficients that are not zero, as far as the first change of sign.</summary>
    private void SolveNonZero(double[] beta, double[] b)
    {
        int[] active = [.. Enumerable.Range(0, beta.Length).Where(j => beta[j] != 0 || net.Lasso[j] == 0)];
        var matrix = Matrix.Of(active.Length, (j, k) => a[active[k]][active[j]] + (j == k ? net.Ridge[active[k]] : 0));

        double[] step = new Cholesky(matrix, 1e-13, execution).Solve([
            .. active.Select(j => b[j] - (net.Ridge[j] * beta[j]) - Math.CopySign(net.Lasso[j], beta[j])),
        ]);
        double[] crossings =
        [
            .. active.Select(
                (j, k) => net.Lasso[j] > 0 && beta[j] * step[k] < 0 ? -beta[j] / step[k] : double.PositiveInfinity
            ),
        ];
        double share = crossings.Append(1).Min();
        for (int k = 0; k < active.Length; k++)
        {
            Move(active[k], crossings[k] == share ? 0 : beta[active[k]] + (share * step[k]), beta, b);
        }
    }

    private void Move(int j, double to, double[] beta, double[] b)
    {
        if (to != beta[j])
        {
            Kernel.AddScaled(a[j], beta[j] - to, b);
            beta[j] = to;
        }
    }
}
