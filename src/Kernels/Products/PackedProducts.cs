using static VectorEngine.Kernels.Basics.Sizes;
using static VectorEngine.Kernels.Lanes.Access;

namespace VectorEngine.Kernels.Products;

/// <summary>
/// The upper triangle of XᵀWX for many columns. A panel of X is transposed into L2 with w folded in, and then streams
/// past each later six columns as one run of memory. The transposition and the taller tiles only pay from
/// <see cref="LeastColumns"/>.
/// </summary>
internal static class PackedProducts<T, TPrecision>
    where T : unmanaged, ILanes<T>
    where TPrecision : struct, IPrecision
{
    public static int LeastColumns => LeastPackedTiles * PackedTile<T, TPrecision>.Height;

    public static int WorkspaceLength => StripRows * Panel;

    private static int Panel => PackedTile<T, TPrecision>.Height > Line ? PanelColumns : NarrowPanelColumns;

    /// <summary>a[j + k·stride] += Σ x[j]·w·x[k], where j ≤ k.</summary>
    [MethodImpl(Compile.Hot)]
    public static void Add(
        ReadOnlySpan<ReadOnlyMemory<double>> x,
        ReadOnlySpan<double> w,
        Span<double> a,
        int stride,
        Span<double> packed
    )
    {
        int whole = w.Length - (w.Length % T.Count),
            height = PackedTile<T, TPrecision>.Height;
        for (int start = 0; start < whole; start += StripRows)
        {
            int rows = Math.Min(StripRows, whole - start);
            for (int first = 0; first < x.Length; first += Panel)
            {
                int end = Math.Min(first + Panel, x.Length);
                for (
                    int j = 0;
                    j < (end - first + height - 1) / height * height;
                    j += Math.Min(height, TransposedColumns)
                )
                {
                    Pack(
                        new(x, first + j, start),
                        new(x, first + j + 4, start),
                        w.Slice(start, rows),
                        ref packed[(j / height * height * rows) + (j % height)]
                    );
                }

                for (int k = first; k < x.Length; k += PackedColumns)
                {
                    int last = Math.Min(end, k + PackedColumns),
                        width = Math.Min(PackedColumns, x.Length - k);
                    AddStrip(packed, first, last, new Six(x, k, start), k, width, rows, a[(k * stride)..], stride);
                }
            }
        }

        if (whole < w.Length)
        {
            CrossProducts<T>.AddLastRows(x, w, x, whole, a, stride, upper: true);
        }
    }

    /// <summary>Eight columns where a tile has them, which fills whole cache lines.</summary>
    [MethodImpl(Compile.Hot)]
    private static void Pack(in Four x, in Four more, ReadOnlySpan<double> weights, ref double target)
    {
        ref double x0 = ref x.X0,
            x1 = ref x.X1,
            x2 = ref x.X2,
            x3 = ref x.X3,
            x4 = ref more.X0,
            x5 = ref more.X1,
            x6 = ref more.X2,
            x7 = ref more.X3,
            w = ref First(weights);
        nuint height = (nuint)PackedTile<T, TPrecision>.Height;
        for (nuint i = 0; i < (nuint)weights.Length; i += (nuint)T.Count)
        {
            T weight = T.Load(ref w, i);
            T.StoreAcross(
                Times(ref x0, i, weight),
                Times(ref x1, i, weight),
                Times(ref x2, i, weight),
                Times(ref x3, i, weight),
                ref target,
                height
            );
            if (height >= TransposedColumns)
            {
                T.StoreAcross(
                    Times(ref x4, i, weight),
                    Times(ref x5, i, weight),
                    Times(ref x6, i, weight),
                    Times(ref x7, i, weight),
                    ref Unsafe.Add(ref target, 4),
                    height
                );
            }

            target = ref Unsafe.Add(ref target, (nuint)T.Count * height);
        }
    }

    [MethodImpl(Compile.Inline)]
    private static T Times(ref double column, nuint i, T weight) => TPrecision.Multiply(T.Load(ref column, i), weight);

    /// <summary>
    /// Adds the packed columns from first to end against those from k on. A tile that crosses an edge goes through a
    /// buffer.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    private static void AddStrip(
        Span<double> packed,
        int first,
        int end,
        in Six y,
        int k,
        int width,
        int rows,
        Span<double> c,
        int stride
    )
    {
        int height = PackedTile<T, TPrecision>.Height;
        Span<double> edge = stackalloc double[PackedColumns * PackedVectorsFor32Registers * Line];
        for (int j = first; j < end; j += height)
        {
            if (width == PackedColumns && j + height <= k + 1)
            {
                PackedTile<T, TPrecision>.Add(
                    ref packed[(j - first) * rows],
                    in y,
                    (nuint)rows,
                    ref c[j],
                    (nuint)stride
                );
                continue;
            }

            edge[..(PackedColumns * height)].Clear();
            PackedTile<T, TPrecision>.Add(
                ref packed[(j - first) * rows],
                in y,
                (nuint)rows,
                ref edge[0],
                (nuint)height
            );
            for (int column = 0; column < width; column++)
            {
                for (int i = j; i < Math.Min(j + height, k + column + 1); i++)
                {
                    c[i + (column * stride)] += edge[i - j + (column * height)];
                }
            }
        }
    }
}
