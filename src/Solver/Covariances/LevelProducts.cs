namespace VectorEngine.Solver.Covariances;

/// <summary>Σ s·sᵀ for vectors s that each have entries for a few of the levels.</summary>
/// <param name="isSparse">Whether they are too many for a matrix.</param>
internal sealed class LevelProducts(int levels, bool isSparse)
{
    // Short vectors mostly repeat the same pairs of levels. A longer one is kept as it is, which is smaller.
    private const int MostEntriesToPair = 8;

    private readonly Matrix? dense = isSparse ? null : new(levels);
    private readonly KeySums pairs = new();
    private readonly List<(int Level, double Sum)[]> vectors = [];

    /// <summary>The multiply-adds of a product, in the sparse case.</summary>
    public double Cost => 2.0 * (pairs.Keys.Count + vectors.Sum(vector => (long)vector.Length));

    private long[] PairKeys => field ??= [.. pairs.Keys];

    /// <summary>Takes one vector, in which a level may come twice. All are taken before anything is read.</summary>
    [MethodImpl(Compile.Hot)]
    public void Add(ReadOnlySpan<(int Level, double Sum)> vector)
    {
        if (dense is not null)
        {
            AddTo(dense, vector);
            return;
        }

        if (vector.Length > MostEntriesToPair)
        {
            vectors.Add(vector.ToArray());
            return;
        }

        foreach ((int b, double y) in vector)
        {
            foreach ((int a, double x) in vector)
            {
                if (a <= b)
                {
                    pairs.Add(((long)b << 32) + a, x * y);
                }
            }
        }
    }

    /// <summary>y += the matrix times x, in the sparse case.</summary>
    [MethodImpl(Compile.Hot)]
    public void AddProduct(double[] x, double[] y)
    {
        long[] keys = PairKeys;
        ReadOnlySpan<double> sums = pairs.Values;
        for (int i = 0; i < keys.Length; i++)
        {
            (int a, int b) = ((int)keys[i], (int)(keys[i] >> 32));
            y[a] += sums[i] * x[b];
            y[b] += a == b ? 0 : sums[i] * x[a];
        }

        foreach ((int Level, double Sum)[] vector in vectors)
        {
            double along = 0;
            foreach ((int level, double sum) in vector)
            {
                along += sum * x[level];
            }

            foreach ((int level, double sum) in vector)
            {
                y[level] += sum * along;
            }
        }
    }

    /// <summary>The upper triangle, not to be changed.</summary>
    public Matrix ToDense()
    {
        Matrix matrix = dense ?? new(levels);
        for (int i = 0; i < PairKeys.Length; i++)
        {
            matrix[(int)PairKeys[i], (int)(PairKeys[i] >> 32)] = pairs.Values[i];
        }

        vectors.ForEach(vector => AddTo(matrix, vector));
        return matrix;
    }

    /// <summary>Both triangles, which spares the loop a branch.</summary>
    [MethodImpl(Compile.Hot)]
    private static void AddTo(Matrix matrix, ReadOnlySpan<(int Level, double Sum)> vector)
    {
        foreach ((int b, double y) in vector)
        {
            Span<double> column = matrix.From(0, b);
            foreach ((int a, double x) in vector)
            {
                column[a] += x * y;
            }
        }
    }
}
