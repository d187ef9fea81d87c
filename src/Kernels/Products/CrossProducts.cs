using static VectorEngine.Kernels.Basics.Sizes;
using static VectorEngine.Kernels.Lanes.Access;

namespace VectorEngine.Kernels.Products;

/// <summary>
/// Xᵀ·diag(w)·Y by tiles: the blocking, the packing and the edges around <see cref="Tile{T}"/>. Only a thin strip of Y
/// is copied, with w folded in, and it stays in L1 while the columns of X stream past it from L2.
/// </summary>
internal static class CrossProducts<T>
    where T : unmanaged, ILanes<T>
{
    private const int TrianglesLength = TileColumnsFor32Registers / TriangleColumns * TrianglePlaces;

    /// <summary>c[j + k·stride] += Σ x[j]·w·y[k]; with <paramref name="upper"/>, only where j ≤ k.</summary>
    [MethodImpl(Compile.Hot)]
    public static unsafe void Add(
        ReadOnlySpan<ReadOnlyMemory<double>> x,
        ReadOnlySpan<double> w,
        ReadOnlySpan<ReadOnlyMemory<double>> y,
        Span<double> c,
        int stride,
        bool upper
    )
    {
        double* buffer = stackalloc double[(TileColumnsFor32Registers * StripRows) + Line];
        ref double strip = ref *(double*)(((nuint)buffer + (LineBytes - 1)) & ~(nuint)(LineBytes - 1));
        Span<double> triangles = stackalloc double[TrianglesLength];
        int whole = w.Length - (w.Length % T.Count);
        int panel = x.Length <= MostColumnsInOnePanel ? x.Length : PanelColumns;

        // On few columns the tiles that cross the diagonal are much of the work, and packing has found most of their
        // sums.
        bool takesTriangles = upper && panel == x.Length;
        for (int start = 0; start < whole; start += StripRows)
        {
            int rows = Math.Min(StripRows, whole - start);
            for (int first = 0; first < x.Length; first += panel)
            {
                for (int k = upper ? first : 0, width; k < y.Length; k += width)
                {
                    // The odd columns go first, where a triangle is shortest.
                    width = ((y.Length - k - 1) % T.TileColumns) + 1;
                    Pack(y.Slice(k, width), w.Slice(start, rows), start, ref strip, triangles);
                    if (takesTriangles)
                    {
                        AddTriangles(triangles, width, c[(k * (stride + 1))..], stride);
                    }

                    int diagonal = upper ? k : x.Length,
                        end = Math.Min(first + panel, RowsOf(width - 1, diagonal, takesTriangles));
                    AddStrip(
                        x[..Math.Min(end, x.Length)],
                        first,
                        start,
                        rows,
                        ref strip,
                        width,
                        c[(k * stride)..],
                        stride,
                        diagonal,
                        takesTriangles
                    );
                }
            }
        }

        if (whole < w.Length)
        {
            AddLastRows(x, w, y, whole, c, stride, upper);
        }
    }

    /// <summary>How many rows of c the tiles owe to a strip's column.</summary>
    [MethodImpl(Compile.Inline)]
    private static int RowsOf(int column, int diagonal, bool takesTriangles) =>
        diagonal + (takesTriangles ? column / TriangleColumns * TriangleColumns : column + 1);

    /// <summary>
    /// Copies the strip, and on its way finds the upper triangle of each three columns, stored by columns.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    private static void Pack(
        ReadOnlySpan<ReadOnlyMemory<double>> y,
        ReadOnlySpan<double> weights,
        int start,
        ref double strip,
        Span<double> triangles
    )
    {
        // A strip at the edge repeats its last column; those sums are thrown away.
        ref double w = ref First(weights);
        triangles[..TrianglesLength].Clear();
        for (int k = 0; k < T.TileColumns; k += TriangleColumns)
        {
            ref double y0 = ref At(y, k, start),
                y1 = ref At(y, k + 1, start),
                y2 = ref At(y, k + 2, start);
            ref double target = ref Unsafe.Add(ref strip, k * T.Count);
            T c00 = default,
                c01 = default,
                c11 = default,
                c02 = default,
                c12 = default,
                c22 = default;
            for (nuint i = 0; i < (nuint)weights.Length; i += (nuint)T.Count)
            {
                T weight = T.Load(ref w, i),
                    a0 = T.Load(ref y0, i),
                    a1 = T.Load(ref y1, i),
                    a2 = T.Load(ref y2, i);
                T b0 = a0 * weight,
                    b1 = a1 * weight,
                    b2 = a2 * weight;
                T.Store(b0, ref target, 0);
                T.Store(b1, ref target, (nuint)T.Count);
                T.Store(b2, ref target, 2 * (nuint)T.Count);
                T.AddProduct(ref c00, a0, b0);
                T.AddProduct(ref c01, a0, b1);
                T.AddProduct(ref c11, a1, b1);
                T.AddProduct(ref c02, a0, b2);
                T.AddProduct(ref c12, a1, b2);
                T.AddProduct(ref c22, a2, b2);
                target = ref Unsafe.Add(ref target, T.TileColumns * T.Count);
            }

            T.AddSums(c00, c01, c11, c02, ref triangles[k / TriangleColumns * TrianglePlaces]);
            T.AddSums(c12, c22, default, default, ref triangles[(k / TriangleColumns * TrianglePlaces) + 4]);
        }
    }

    [MethodImpl(Compile.Hot)]
    private static void AddTriangles(ReadOnlySpan<double> triangles, int width, Span<double> c, int stride)
    {
        for (int k = 0, at = 0; k < width; k++, at = k == TriangleColumns ? TrianglePlaces : at)
        {
            for (int j = k / TriangleColumns * TriangleColumns; j <= k; j++)
            {
                c[j + (k * stride)] += triangles[at++];
            }
        }
    }

    /// <summary>Adds x[first..] against one strip, whose first column meets the diagonal at the given row.</summary>
    [MethodImpl(Compile.Hot)]
    private static void AddStrip(
        ReadOnlySpan<ReadOnlyMemory<double>> x,
        int first,
        int start,
        int rows,
        ref double strip,
        int width,
        Span<double> c,
        int stride,
        int diagonal,
        bool takesTriangles
    )
    {
        Span<double> edge = stackalloc double[TileRows * TileColumnsFor32Registers];
        for (int j = first; j < x.Length; j += TileRows)
        {
            ref double a0 = ref At(x, j, start),
                a1 = ref At(x, j + 1, start);
            ref double a2 = ref At(x, j + 2, start),
                a3 = ref At(x, j + 3, start);
            if (width == T.TileColumns && j + TileRows <= Math.Min(x.Length, RowsOf(0, diagonal, takesTriangles)))
            {
                Tile<T>.Add(ref a0, ref a1, ref a2, ref a3, ref strip, (nuint)rows, ref c[j], (nuint)stride);
                continue;
            }

            edge.Clear();
            Tile<T>.Add(ref a0, ref a1, ref a2, ref a3, ref strip, (nuint)rows, ref edge[0], TileRows);
            for (int k = 0; k < width; k++)
            {
                int end = Math.Min(Math.Min(j + TileRows, x.Length), RowsOf(k, diagonal, takesTriangles));
                for (int i = j; i < end; i++)
                {
                    c[i + (k * stride)] += edge[i - j + (TileRows * k)];
                }
            }
        }
    }

    [MethodImpl(Compile.Hot)]
    public static void AddLastRows(
        ReadOnlySpan<ReadOnlyMemory<double>> x,
        ReadOnlySpan<double> w,
        ReadOnlySpan<ReadOnlyMemory<double>> y,
        int start,
        Span<double> c,
        int stride,
        bool upper
    )
    {
        // Fewer rows than a vector are left: take each as an outer product, along the columns of X.
        Span<double> row = stackalloc double[LastRowColumns];
        for (int i = start; i < w.Length; i++)
        {
            for (int first = 0; first < x.Length; first += row.Length)
            {
                int count = Math.Min(row.Length, x.Length - first);
                for (int j = 0; j < count; j++)
                {
                    row[j] = At(x, first + j, i);
                }

                for (int k = upper ? first : 0; k < y.Length; k++)
                {
                    MatrixVector<T>.AddOne(
                        row,
                        w[i] * At(y, k, i),
                        c.Slice(first + (k * stride), upper ? Math.Min(count, k - first + 1) : count)
                    );
                }
            }
        }
    }
}
