namespace VectorEngine.Solver.Algebra;

/// <summary>
/// All eigenvalues of a symmetric matrix, and as many eigenvectors as are asked for. Householder reflections make the
/// matrix tridiagonal, and QR steps with Wilkinson's shift make that diagonal (Golub and Van Loan, section 8.3). Both
/// are recorded and replayed for each vector, so a few vectors cost little, and the work can be cancelled at any
/// column.
/// </summary>
internal sealed class SymmetricEigen
{
    private readonly double[][] reflections;
    private readonly List<(int First, double[] CosinesAndSines)> sweeps = [];
    private readonly int[] order;

    private SymmetricEigen(double[][] reflections, double[] diagonal, double[] beside, CancellationToken cancellation)
    {
        this.reflections = reflections;
        Diagonalise(diagonal, beside, cancellation);
        order = [.. Enumerable.Range(0, diagonal.Length).OrderByDescending(j => diagonal[j])];
        Values = Array.ConvertAll(order, j => diagonal[j]);
    }

    /// <summary>From the largest down.</summary>
    public double[] Values { get; }

    /// <summary>Destroys the matrix.</summary>
    public static SymmetricEigen Of(Matrix a, CancellationToken cancellation)
    {
        double[] beside = new double[a.Size];
        double[][] reflections = new double[a.Size][];
        for (int k = a.Size - 1; k >= 0; k--)
        {
            cancellation.ThrowIfCancellationRequested();

            // I − 2vvᵀ turns the part of column k above the diagonal into a multiple of its last unit vector.
            double[] v = a.Above(k).ToArray();
            if (k > 0)
            {
                beside[k - 1] = -Math.CopySign(Vectors.Norm(v), v[^1]);
                v[^1] -= beside[k - 1];
            }

            Reflect(a, reflections[k] = Vectors.Unit(v));
        }

        return new SymmetricEigen(reflections, a.Diagonal(), beside, cancellation);
    }

    /// <summary>The unit eigenvector of one of <see cref="Values"/>.</summary>
    public double[] Vector(int number)
    {
        double[] x = new double[order.Length];
        x[order[number]] = 1;
        for (int s = sweeps.Count - 1; s >= 0; s--)
        {
            (int first, double[] turns) = sweeps[s];
            for (int i = (turns.Length / 2) - 1, k = first + i; i >= 0; i--, k--)
            {
                (double cos, double sin) = (turns[2 * i], turns[(2 * i) + 1]);
                (x[k], x[k + 1]) = ((cos * x[k]) - (sin * x[k + 1]), (sin * x[k]) + (cos * x[k + 1]));
            }
        }

        foreach (double[] v in reflections)
        {
            Span<double> head = x.AsSpan(0, v.Length);
            Kernel.AddScaled(v, -2 * Kernel.SumProd(v, head), head);
        }

        return x;
    }

    /// <summary>
    /// Applies I − 2vvᵀ on both sides of the leading block: A −= vqᵀ + qvᵀ, with q = 2(Av − (vᵀAv)v).
    /// </summary>
    private static void Reflect(Matrix a, double[] v)
    {
        double[] q = new double[v.Length];
        for (int j = 0; j < v.Length; j++)
        {
            Kernel.AddScaled(a.Above(j), v[j], q.AsSpan(0, j));
            q[j] += Kernel.SumProd(a.Column(j).Span[..(j + 1)], v.AsSpan(0, j + 1));
        }

        q = Vectors.Times(Vectors.Plus(q, -Kernel.SumProd(v, q), v), 2);
        for (int j = 0; j < v.Length; j++)
        {
            Span<double> column = a.Column(j).Span[..(j + 1)];
            Kernel.AddScaled(v.AsSpan(0, j + 1), -q[j], column);
            Kernel.AddScaled(q.AsSpan(0, j + 1), -v[j], column);
        }
    }

    private void Diagonalise(double[] d, double[] e, CancellationToken cancellation)
    {
        double negligible =
            Vectors.Epsilon * d.Select((value, j) => Math.Abs(value) + Math.Abs(e[j])).DefaultIfEmpty().Max();
        int last = d.Length - 1;
        while (last > 0)
        {
            cancellation.ThrowIfCancellationRequested();
            int first = last;
            while (first > 0 && Math.Abs(e[first - 1]) > negligible)
            {
                first--;
            }

            if (first == last)
            {
                last--;
            }
            else
            {
                sweeps.Add((first, ChaseBulge(d, e, first, last)));
            }
        }
    }

    /// <summary>One implicit QR step on the rows from first to last. Returns its rotations.</summary>
    private static double[] ChaseBulge(double[] d, double[] e, int first, int last)
    {
        double half = (d[last - 1] - d[last]) / 2,
            corner = e[last - 1];
        double shift = d[last] - (corner * corner / (half + Math.CopySign(double.Hypot(half, corner), half)));
        double x = d[first] - shift,
            bulge = e[first];
        double[] turns = new double[2 * (last - first)];
        for (int k = first; k < last; k++)
        {
            double length = double.Hypot(x, bulge);
            (double cos, double sin) = length == 0 ? (1, 0) : (x / length, bulge / length);
            if (k > first)
            {
                e[k - 1] = length;
            }

            double gap = d[k + 1] - d[k],
                move = sin * ((sin * gap) + (2 * cos * e[k]));
            d[k] += move;
            d[k + 1] -= move;
            x = e[k] = (cos * sin * gap) + ((cos - sin) * (cos + sin) * e[k]);
            if (k + 1 < last)
            {
                bulge = sin * e[k + 1];
                e[k + 1] *= cos;
            }

            turns[2 * (k - first)] = cos;
            turns[(2 * (k - first)) + 1] = sin;
        }

        return turns;
    }
}
