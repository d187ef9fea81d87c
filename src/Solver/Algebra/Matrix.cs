namespace VectorEngine.Solver.Algebra;

/// <summary>A square matrix stored by columns. A symmetric one keeps only its upper triangle.</summary>
internal sealed class Matrix(int size)
{
    private readonly double[] values = HugePages.Zeros(checked(size * StrideFor(size)));

    public int Size { get; } = size;

    public int Stride { get; } = StrideFor(size);

    public ref double this[int row, int column] => ref values[row + (column * Stride)];

    /// <summary>Whole cache lines, but an odd number of them, so that a row does not fall into one cache set.</summary>
    public static int StrideFor(int size) => size < 32 ? size : ((size + 7) & ~7) | 8;

    /// <summary>A symmetric matrix, from its entries for j ≤ k.</summary>
    public static Matrix Of(int size, Func<int, int, double> entry)
    {
        var matrix = new Matrix(size);
        for (int k = 0; k < size; k++)
        {
            for (int j = 0; j <= k; j++)
            {
                matrix[j, k] = entry(j, k);
            }
        }

        return matrix;
    }

    /// <summary>All inner products of the vectors, in the upper triangle.</summary>
    public static Matrix Gram(IReadOnlyList<double[]> vectors, CancellationToken cancellation = default)
    {
        // Multiply-adds between looks at the token: a tenth of a second or so.
        const double WorkBetweenChecks = 2e9;
        var gram = new Matrix(vectors.Count);
        int length = vectors.Count == 0 ? 0 : vectors[0].Length;
        int run = (int)Math.Clamp(WorkBetweenChecks / vectors.Count / vectors.Count, 16, int.MaxValue / 2);
        for (int first = 0; first < length; first += run)
        {
            cancellation.ThrowIfCancellationRequested();
            int count = Math.Min(run, length - first);
            ReadOnlyMemory<double>[] parts = [.. vectors.Select(v => new ReadOnlyMemory<double>(v, first, count))];
            Kernel.SumProd2(parts, Vectors.Filled(count, 1), gram.values, gram.Stride);
        }

        return gram;
    }

    /// <summary>
    /// The same for the first so many vectors, cut to that length, where each is zero before its own index.
    /// </summary>
    public static Matrix TriangularGram(double[][] vectors, int size, Execution execution)
    {
        // Each band of columns is one task, and skips the zeros. Runs of entries keep the operands in the cache.
        const int Band = 96,
            Run = 512;
        var gram = new Matrix(size);
        double[] ones = Vectors.Filled(Run, 1);
        execution.For((size + Band - 1) / Band, band =>
        {
            int first = band * Band,
                end = Math.Min(size, first + Band);
            for (int start = first; start < size; start += Run)
            {
                execution.Cancellation.ThrowIfCancellationRequested();
                int count = Math.Min(Run, size - start);
                ReadOnlyMemory<double>[] parts =
                [
                    .. vectors[..end].Select(v => new ReadOnlyMemory<double>(v, start, count)),
                ];
                Kernel.SumProd2(parts, ones.AsSpan(0, count), parts.AsSpan(first), gram.From(0, first), gram.Stride);
            }
        });
        return gram;
    }

    /// <summary>Everything that is stored from an entry on.</summary>
    public Span<double> From(int row, int column) => values.AsSpan(row + (column * Stride));

    public Memory<double> Column(int column) => values.AsMemory(column * Stride, Size);

    /// <summary>A column's entries above the diagonal.</summary>
    public Span<double> Above(int column) => new(values, column * Stride, column);

    /// <summary>An entry of the symmetric matrix, from whichever side holds it.</summary>
    public double Symmetric(int j, int k) => j <= k ? this[j, k] : this[k, j];

    /// <summary>A whole column of the symmetric matrix.</summary>
    public double[] SymmetricColumn(int column)
    {
        double[] whole = Column(column).ToArray();
        for (int j = column + 1; j < Size; j++)
        {
            whole[j] = this[column, j];
        }

        return whole;
    }

    /// <summary>The symmetric matrix times x.</summary>
    public double[] SymmetricTimes(ReadOnlySpan<double> x)
    {
        double[] product = new double[Size];
        for (int k = 0; k < Size; k++)
        {
            product[k] = Kernel.SumProd(SymmetricColumn(k), x);
        }

        return product;
    }

    /// <summary>The symmetric matrix among some of its columns.</summary>
    public Matrix Among(IReadOnlyList<int> columns) => Of(columns.Count, (j, k) => Symmetric(columns[j], columns[k]));

    public double[] Diagonal()
    {
        double[] diagonal = new double[Size];
        for (int j = 0; j < Size; j++)
        {
            diagonal[j] = this[j, j];
        }

        return diagonal;
    }

    public void Add(Matrix other) => Kernel.VvAdd(values, other.values, values);

    public Matrix Copy()
    {
        var copy = new Matrix(Size);
        values.CopyTo(copy.values, 0);
        return copy;
    }
}
