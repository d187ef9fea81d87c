using System.Runtime.CompilerServices;
using static VectorEngine.Kernels.Access;

namespace VectorEngine.Kernels;

/// <summary>
/// Xᵀ·diag(w)·Y by tiles: the blocking, the packing and the edges around <see cref="Tile{T}"/>. Only a thin strip of Y is
/// copied, with w folded in, and it stays in L1 while the columns of X stream past it from L2.
/// </summary>
internal static class CrossProducts<T>
    where T : unmanaged, ILanes<T>
{
    // 24 KB of strip for the wide tile; a panel of X of 384 KB for L2.
    private const int StripRows = 512;
    private const int PanelColumns = 96;

    /// <summary>c[j + k·stride] += Σ x[j]·w·y[k]; with <paramref name="upper"/>, only where j ≤ k.</summary>
    [MethodImpl(Compile.Hot)]
    public static unsafe void Add(
        ReadOnlySpan<ReadOnlyMemory<double>> x, ReadOnlySpan<double> w, ReadOnlySpan<ReadOnlyMemory<double>> y, Span<double> c, int stride, bool upper)
    {
        double* buffer = stackalloc double[(6 * StripRows) + 8];
        ref double strip = ref *(double*)(((nuint)buffer + 63) & ~(nuint)63);
        int whole = w.Length - (w.Length % T.Count);
        int panel = x.Length <= PanelColumns * 3 / 2 ? x.Length : PanelColumns;
        for (int start = 0; start < whole; start += StripRows)
        {
            int rows = Math.Min(StripRows, whole - start);
            for (int first = 0; first < x.Length; first += panel)
            {
                for (int k = upper ? first : 0, width; k < y.Length; k += width)
                {
                    // The odd columns go first, where a triangle is shortest.
                    width = ((y.Length - k - 1) % T.TileColumns) + 1;
                    int end = Math.Min(first + panel, upper ? k + width : x.Length);
                    Pack(y.Slice(k, width), w.Slice(start, rows), start, ref strip);
                    AddStrip(x[..Math.Min(end, x.Length)], first, start, rows, ref strip, width, c[(k * stride)..], stride, upper ? k : int.MaxValue - 8);
                }
            }
        }

        if (whole < w.Length)
        {
            AddLastRows(x, w, y, whole, c, stride, upper);
        }
    }

    [MethodImpl(Compile.Hot)]
    private static void Pack(ReadOnlySpan<ReadOnlyMemory<double>> y, ReadOnlySpan<double> weights, int start, ref double strip)
    {
        // A strip at the edge repeats its last column; those sums are thrown away.
        ref double w = ref First(weights);
        for (int k = 0; k < T.TileColumns; k += 3)
        {
            ref double y0 = ref At(y, k, start), y1 = ref At(y, k + 1, start), y2 = ref At(y, k + 2, start);
            ref double target = ref Unsafe.Add(ref strip, k * T.Count);
            for (nuint i = 0; i < (nuint)weights.Length; i += (nuint)T.Count)
            {
                T weight = T.Load(ref w, i);
                nuint at = i * (nuint)T.TileColumns;
                T.Store(T.Load(ref y0, i) * weight, ref target, at);
                T.Store(T.Load(ref y1, i) * weight, ref target, at + (nuint)T.Count);
                T.Store(T.Load(ref y2, i) * weight, ref target, at + (2 * (nuint)T.Count));
            }
        }
    }

    /// <summary>Adds x[first..] against one strip, whose column k takes the rows j ≤ diagonal + k.</summary>
    [MethodImpl(Compile.Hot)]
    private static void AddStrip(
        ReadOnlySpan<ReadOnlyMemory<double>> x, int first, int start, int rows, ref double strip, int width, Span<double> c, int stride, int diagonal)
    {
        Span<double> edge = stackalloc double[4 * 6];
        int last = x.Length - 1;
        for (int j = first; j <= last; j += 4)
        {
            ref double a0 = ref At(x, j, start), a1 = ref At(x, j + 1, start);
            ref double a2 = ref At(x, j + 2, start), a3 = ref At(x, j + 3, start);
            if (width == T.TileColumns && j + 3 <= Math.Min(last, diagonal))
            {
                Tile<T>.Add(ref a0, ref a1, ref a2, ref a3, ref strip, (nuint)rows, ref c[j], (nuint)stride);
                continue;
            }

            edge.Clear();
            Tile<T>.Add(ref a0, ref a1, ref a2, ref a3, ref strip, (nuint)rows, ref edge[0], 4);
            for (int k = 0; k < width; k++)
            {
                for (int i = j; i <= Math.Min(Math.Min(j + 3, last), diagonal + k); i++)
                {
                    c[i + (k * stride)] += edge[i - j + (4 * k)];
                }
            }
        }
    }

    [MethodImpl(Compile.Hot)]
    public static void AddLastRows(
        ReadOnlySpan<ReadOnlyMemory<double>> x, ReadOnlySpan<double> w, ReadOnlySpan<ReadOnlyMemory<double>> y, int start, Span<double> c, int stride, bool upper)
    {
        // Fewer rows than a vector are left: take each as an outer product, along the columns of X.
        Span<double> row = stackalloc double[256];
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
                    MatrixVector<T>.AddOne(row, w[i] * At(y, k, i), c.Slice(first + (k * stride), upper ? Math.Min(count, k - first + 1) : count));
                }
            }
        }
    }
}
