namespace VectorEngine.Kernels.Products;

/// <summary>
/// The micro-kernel for many columns: a sum of outer products. Lanes run across packed columns, and 6 others are
/// broadcast as they lie.
/// </summary>
internal static class PackedTile<T, TPrecision>
    where T : unmanaged, ILanes<T>
    where TPrecision : struct, IPrecision
{
    /// <summary>The packed columns in a tile.</summary>
    public static int Height
    {
        [MethodImpl(Compile.Inline)]
        get => T.PackedVectors * T.Count;
    }

    /// <summary>c[j + k·stride] += Σᵢ packed[i·Height + j] · yₖ[i].</summary>
    [MethodImpl(Compile.Hot)]
    public static void Add(ref double packed, in Six y, nuint rows, ref double c, nuint stride)
    {
        // A matrix of many columns is far from the cache, and its places have the whole loop in which to arrive.
        for (nuint k = 0; k < Sizes.PackedColumns; k++)
        {
            Access.Prefetch(ref Unsafe.Add(ref c, k * stride));
        }

        ref double y0 = ref y.Y0,
            y1 = ref y.Y1,
            y2 = ref y.Y2,
            y3 = ref y.Y3,
            y4 = ref y.Y4,
            y5 = ref y.Y5;
        T c00 = default,
            c10 = default,
            c20 = default,
            c30 = default;
        T c01 = default,
            c11 = default,
            c21 = default,
            c31 = default;
        T c02 = default,
            c12 = default,
            c22 = default,
            c32 = default;
        T c03 = default,
            c13 = default,
            c23 = default,
            c33 = default;
        T c04 = default,
            c14 = default,
            c24 = default,
            c34 = default;
        T c05 = default,
            c15 = default,
            c25 = default,
            c35 = default;
        nuint step = (nuint)T.Count;
        for (nuint i = 0; i < rows; i++)
        {
            T a0 = T.Load(ref packed, 0),
                a1 = T.Load(ref packed, step);
            T a2 = T.PackedVectors == 4 ? T.Load(ref packed, 2 * step) : default,
                a3 = T.PackedVectors == 4 ? T.Load(ref packed, 3 * step) : default;
            Turn(a0, a1, a2, a3, T.Of(Unsafe.Add(ref y0, i)), ref c00, ref c10, ref c20, ref c30);
            Turn(a0, a1, a2, a3, T.Of(Unsafe.Add(ref y1, i)), ref c01, ref c11, ref c21, ref c31);
            Turn(a0, a1, a2, a3, T.Of(Unsafe.Add(ref y2, i)), ref c02, ref c12, ref c22, ref c32);
            Turn(a0, a1, a2, a3, T.Of(Unsafe.Add(ref y3, i)), ref c03, ref c13, ref c23, ref c33);
            Turn(a0, a1, a2, a3, T.Of(Unsafe.Add(ref y4, i)), ref c04, ref c14, ref c24, ref c34);
            Turn(a0, a1, a2, a3, T.Of(Unsafe.Add(ref y5, i)), ref c05, ref c15, ref c25, ref c35);
            packed = ref Unsafe.Add(ref packed, T.PackedVectors * T.Count);
        }

        // One loop over the sums compiles in about half the time that a copy for each would.
        Unsafe.SkipInit(out TileSums sums);
        Keep(c00, c10, c20, c30, ref sums[0]);
        Keep(c01, c11, c21, c31, ref sums[4]);
        Keep(c02, c12, c22, c32, ref sums[8]);
        Keep(c03, c13, c23, c33, ref sums[12]);
        Keep(c04, c14, c24, c34, ref sums[16]);
        Keep(c05, c15, c25, c35, ref sums[20]);
        for (int k = 0; k < Sizes.PackedColumns; k++)
        {
            for (int j = 0; j < T.PackedVectors; j++)
            {
                nuint at = ((nuint)k * stride) + ((nuint)j * step);
                T.Store(T.Load(ref c, at) + TPrecision.Total(sums[(4 * k) + j]), ref c, at);
            }
        }
    }

    [MethodImpl(Compile.Inline)]
    private static void Turn(T a0, T a1, T a2, T a3, T b, ref T c0, ref T c1, ref T c2, ref T c3)
    {
        TPrecision.AddProduct(ref c0, a0, b);
        TPrecision.AddProduct(ref c1, a1, b);
        if (T.PackedVectors == 4)
        {
            TPrecision.AddProduct(ref c2, a2, b);
            TPrecision.AddProduct(ref c3, a3, b);
        }
    }

    [MethodImpl(Compile.Inline)]
    private static void Keep(T c0, T c1, T c2, T c3, ref T sums)
    {
        sums = c0;
        Unsafe.Add(ref sums, 1) = c1;
        if (T.PackedVectors == 4)
        {
            Unsafe.Add(ref sums, 2) = c2;
            Unsafe.Add(ref sums, 3) = c3;
        }
    }

    [InlineArray(Sizes.PackedColumns * Sizes.PackedVectorsFor32Registers)]
    private struct TileSums
    {
        private T first;
    }
}
