namespace VectorEngine.Solver;

/// <summary>The top of a spectrum from a few matrix-vector products, where all of it would cost the cube of the size.</summary>
internal static class Lanczos
{
    /// <summary>The largest singular value of the matrix with these columns.</summary>
    public static double LargestSingularValue(double[][] columns, CancellationToken cancellation = default)
    {
        ReadOnlyMemory<double>[] matrix = Array.ConvertAll(columns, column => (ReadOnlyMemory<double>)column);
        List<double[]> basis = [];
        List<double> diagonal = [], beside = [], tops = [];
        double[] next = Vectors.Generic(columns.Length, 1), image = new double[columns[0].Length];
        while (basis.Count < columns.Length && (tops.Count < 8 || tops[^1] > tops[^8] * (1 + 1e-11)))
        {
            cancellation.ThrowIfCancellationRequested();
            basis.Add(Vectors.Unit(next));
            Kernel.MvMul(matrix, basis[^1], image);
            Kernel.SumProd(matrix, image, next = new double[columns.Length]);
            diagonal.Add(Kernel.SumProd(image, image));
            tops.Add(LargestEigenvalue(diagonal, beside));
            Vectors.Orthogonalise(next, basis);
            beside.Add(Vectors.Norm(next));
            if (!(beside[^1] > 1e-13 * tops[^1]))
            {
                break;
            }
        }

        return Math.Sqrt(tops[^1]);
    }

    /// <summary>Of a positive semidefinite tridiagonal matrix T, by bisection: x is above it when x − T has only positive pivots.</summary>
    private static double LargestEigenvalue(List<double> diagonal, List<double> beside)
    {
        double low = diagonal.Max(), high = 3 * low;
        for (int halving = 0; halving < 54; halving++)
        {
            double x = (low + high) / 2, pivot = x - diagonal[0];
            for (int i = 1; i < diagonal.Count && pivot > 0; i++)
            {
                pivot = x - diagonal[i] - (beside[i - 1] / pivot * beside[i - 1]);
            }

            (low, high) = pivot > 0 ? (low, x) : (x, high);
        }

        return high;
    }
}
