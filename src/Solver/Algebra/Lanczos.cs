namespace VectorEngine.Solver.Algebra;

/// <summary>
/// The top of a spectrum from a few matrix-vector products, where all of it would cost the cube of the size.
/// </summary>
internal static class Lanczos
{
    // It stops when so many steps have raised the estimate by less than this share, or when what is left is rounding.
    private const int Patience = 8;
    private const double LeastRise = 1e-11,
        Rounding = 1e-13;

    /// <summary>The largest singular value of the matrix with these columns.</summary>
    public static double LargestSingularValue(double[][] columns, CancellationToken cancellation = default)
    {
        ReadOnlyMemory<double>[] matrix = Array.ConvertAll(columns, column => (ReadOnlyMemory<double>)column);
        double[] image = new double[columns[0].Length];
        double[] Square(double[] x)
        {
            double[] product = new double[columns.Length];
            Kernel.MvMul(matrix, x, image);
            Kernel.SumProd(matrix, image, product);
            return product;
        }

        return Math.Sqrt(LargestEigenvalue(Square, Vectors.Generic(columns.Length, 1), cancellation));
    }

    /// <summary>The largest eigenvalue of a symmetric operator that has no negative one.</summary>
    /// <remarks>
    /// Rounding makes the basis lose its orthogonality, which only repeats eigenvalues that have been found.
    /// </remarks>
    public static double LargestEigenvalue(
        Func<double[], double[]> apply,
        double[] start,
        CancellationToken cancellation
    )
    {
        List<double> diagonal = [],
            beside = [],
            tops = [];
        double[] here = Vectors.Unit(start),
            before = here;
        while (tops.Count < Patience || tops[^1] > tops[^Patience] * (1 + LeastRise))
        {
            cancellation.ThrowIfCancellationRequested();
            double[] next = apply(here);
            Kernel.AddScaled(before, -beside.LastOrDefault(), next);
            diagonal.Add(Kernel.SumProd(here, next));
            Kernel.AddScaled(here, -diagonal[^1], next);
            tops.Add(LargestEigenvalue(diagonal, beside));
            beside.Add(Vectors.Norm(next));
            if (!(beside[^1] > Rounding * tops[^1]))
            {
                break;
            }

            (before, here) = (here, Vectors.Unit(next));
        }

        return tops[^1];
    }

    /// <summary>
    /// Of a positive semidefinite tridiagonal matrix T, by bisection: x is above it when x − T has only positive
    /// pivots.
    /// </summary>
    private static double LargestEigenvalue(List<double> diagonal, List<double> beside)
    {
        double low = diagonal.Max(),
            high = 3 * low;
        for (int halving = 0; halving < 54; halving++)
        {
            double x = (low + high) / 2,
                pivot = x - diagonal[0];
            for (int i = 1; i < diagonal.Count && pivot > 0; i++)
            {
                pivot = x - diagonal[i] - (beside[i - 1] / pivot * beside[i - 1]);
            }

            (low, high) = pivot > 0 ? (low, x) : (x, high);
        }

        return high;
    }
}
