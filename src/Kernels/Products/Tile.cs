namespace VectorEngine.Kernels.Products;

/// <summary>
/// The micro-kernel: all dot products between 4 columns and a strip of <c>T.TileColumns</c> columns. Lanes run down the
/// rows, so column vectors are used as they lie and nothing is transposed.
/// </summary>
internal static class Tile<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>
    /// c[j + k·stride] += aⱼ · (column k of the strip), over a whole number of vectors. The strip is interleaved: one
    /// vector of each of its columns in turn.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    public static void Add(
        ref double a0,
        ref double a1,
        ref double a2,
        ref double a3,
        ref double strip,
        nuint rows,
        ref double c,
        nuint stride
    )
    {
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
        for (nuint i = 0; i < rows; i += step)
        {
            T a = T.Load(ref a0, i),
                b0 = T.Load(ref strip, 0),
                b1 = T.Load(ref strip, step),
                b2 = T.Load(ref strip, 2 * step);
            if (T.TileColumns == 3)
            {
                T.AddProduct(ref c00, a, b0);
                T.AddProduct(ref c01, a, b1);
                T.AddProduct(ref c02, a, b2);
                a = T.Load(ref a1, i);
                T.AddProduct(ref c10, a, b0);
                T.AddProduct(ref c11, a, b1);
                T.AddProduct(ref c12, a, b2);
                a = T.Load(ref a2, i);
                T.AddProduct(ref c20, a, b0);
                T.AddProduct(ref c21, a, b1);
                T.AddProduct(ref c22, a, b2);
                a = T.Load(ref a3, i);
                T.AddProduct(ref c30, a, b0);
                T.AddProduct(ref c31, a, b1);
                T.AddProduct(ref c32, a, b2);
            }
            else
            {
                T b3 = T.Load(ref strip, 3 * step),
                    b4 = T.Load(ref strip, 4 * step),
                    b5 = T.Load(ref strip, 5 * step);
                T.AddProduct(ref c00, a, b0);
                T.AddProduct(ref c01, a, b1);
                T.AddProduct(ref c02, a, b2);
                T.AddProduct(ref c03, a, b3);
                T.AddProduct(ref c04, a, b4);
                T.AddProduct(ref c05, a, b5);
                a = T.Load(ref a1, i);
                T.AddProduct(ref c10, a, b0);
                T.AddProduct(ref c11, a, b1);
                T.AddProduct(ref c12, a, b2);
                T.AddProduct(ref c13, a, b3);
                T.AddProduct(ref c14, a, b4);
                T.AddProduct(ref c15, a, b5);
                a = T.Load(ref a2, i);
                T.AddProduct(ref c20, a, b0);
                T.AddProduct(ref c21, a, b1);
                T.AddProduct(ref c22, a, b2);
                T.AddProduct(ref c23, a, b3);
                T.AddProduct(ref c24, a, b4);
                T.AddProduct(ref c25, a, b5);
                a = T.Load(ref a3, i);
                T.AddProduct(ref c30, a, b0);
                T.AddProduct(ref c31, a, b1);
                T.AddProduct(ref c32, a, b2);
                T.AddProduct(ref c33, a, b3);
                T.AddProduct(ref c34, a, b4);
                T.AddProduct(ref c35, a, b5);
            }

            strip = ref Unsafe.Add(ref strip, T.TileColumns * T.Count);
        }

        T.AddSums(c00, c10, c20, c30, ref c);
        T.AddSums(c01, c11, c21, c31, ref Unsafe.Add(ref c, stride));
        T.AddSums(c02, c12, c22, c32, ref Unsafe.Add(ref c, 2 * stride));
        if (T.TileColumns == 6)
        {
            T.AddSums(c03, c13, c23, c33, ref Unsafe.Add(ref c, 3 * stride));
            T.AddSums(c04, c14, c24, c34, ref Unsafe.Add(ref c, 4 * stride));
            T.AddSums(c05, c15, c25, c35, ref Unsafe.Add(ref c, 5 * stride));
        }
    }
}
