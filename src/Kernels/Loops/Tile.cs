using System.Runtime.CompilerServices;

namespace VectorEngine.Kernels;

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
    public static void Add(ref double a0, ref double a1, ref double a2, ref double a3, ref double strip, nuint rows, ref double c, nuint stride)
    {
        T c00 = default, c10 = default, c20 = default, c30 = default;
        T c01 = default, c11 = default, c21 = default, c31 = default;
        T c02 = default, c12 = default, c22 = default, c32 = default;
        T c03 = default, c13 = default, c23 = default, c33 = default;
        T c04 = default, c14 = default, c24 = default, c34 = default;
        T c05 = default, c15 = default, c25 = default, c35 = default;
        nuint step = (nuint)T.Count;
        for (nuint i = 0; i < rows; i += step)
        {
            T a = T.Load(ref a0, i), b0 = T.Load(ref strip, 0), b1 = T.Load(ref strip, step), b2 = T.Load(ref strip, 2 * step);
            if (T.TileColumns == 3)
            {
                c00 = T.MultiplyAdd(a, b0, c00);
                c01 = T.MultiplyAdd(a, b1, c01);
                c02 = T.MultiplyAdd(a, b2, c02);
                a = T.Load(ref a1, i);
                c10 = T.MultiplyAdd(a, b0, c10);
                c11 = T.MultiplyAdd(a, b1, c11);
                c12 = T.MultiplyAdd(a, b2, c12);
                a = T.Load(ref a2, i);
                c20 = T.MultiplyAdd(a, b0, c20);
                c21 = T.MultiplyAdd(a, b1, c21);
                c22 = T.MultiplyAdd(a, b2, c22);
                a = T.Load(ref a3, i);
                c30 = T.MultiplyAdd(a, b0, c30);
                c31 = T.MultiplyAdd(a, b1, c31);
                c32 = T.MultiplyAdd(a, b2, c32);
            }
            else
            {
                T b3 = T.Load(ref strip, 3 * step), b4 = T.Load(ref strip, 4 * step), b5 = T.Load(ref strip, 5 * step);
                c00 = T.MultiplyAdd(a, b0, c00);
                c01 = T.MultiplyAdd(a, b1, c01);
                c02 = T.MultiplyAdd(a, b2, c02);
                c03 = T.MultiplyAdd(a, b3, c03);
                c04 = T.MultiplyAdd(a, b4, c04);
                c05 = T.MultiplyAdd(a, b5, c05);
                a = T.Load(ref a1, i);
                c10 = T.MultiplyAdd(a, b0, c10);
                c11 = T.MultiplyAdd(a, b1, c11);
                c12 = T.MultiplyAdd(a, b2, c12);
                c13 = T.MultiplyAdd(a, b3, c13);
                c14 = T.MultiplyAdd(a, b4, c14);
                c15 = T.MultiplyAdd(a, b5, c15);
                a = T.Load(ref a2, i);
                c20 = T.MultiplyAdd(a, b0, c20);
                c21 = T.MultiplyAdd(a, b1, c21);
                c22 = T.MultiplyAdd(a, b2, c22);
                c23 = T.MultiplyAdd(a, b3, c23);
                c24 = T.MultiplyAdd(a, b4, c24);
                c25 = T.MultiplyAdd(a, b5, c25);
                a = T.Load(ref a3, i);
                c30 = T.MultiplyAdd(a, b0, c30);
                c31 = T.MultiplyAdd(a, b1, c31);
                c32 = T.MultiplyAdd(a, b2, c32);
                c33 = T.MultiplyAdd(a, b3, c33);
                c34 = T.MultiplyAdd(a, b4, c34);
                c35 = T.MultiplyAdd(a, b5, c35);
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
