using System.Runtime.CompilerServices;
using static VectorEngine.Kernels.Access;

namespace VectorEngine.Kernels;

/// <summary>
/// X·β and Xᵀ·r, several columns at a time so that t or r is loaded once for them all. AVX-512 measured quickest with four
/// while the next four are fetched, and narrower lanes with <see cref="EightColumns{T}"/>.
/// </summary>
internal static class MatrixVector<T>
    where T : unmanaged, ILanes<T>
{
    private static bool FetchesAhead => T.Count == 8;

    /// <summary>t += X·β.</summary>
    [MethodImpl(Compile.Hot)]
    public static void AddProduct(ReadOnlySpan<ReadOnlyMemory<double>> x, ReadOnlySpan<double> beta, Span<double> t)
    {
        int j = 0, whole = t.Length - (t.Length % T.Count);
        for (int width; !FetchesAhead && j < x.Length; j += width)
        {
            width = EightColumns<T>.Width(x.Length - j);
            EightColumns<T>.AddProduct(new(x, j, 0), new(x, j + 4, 0), beta.Slice(j, width), ref First(t), (nuint)whole);
        }

        for (Four here = j + 4 > x.Length ? default : new(x, j, 0), next; FetchesAhead && j + 4 <= x.Length; j += 4, here = next)
        {
            // After the last columns come the rows that follow in the first, where a next block would lie.
            next = j + 4 < x.Length ? new(x, j + 4, 0) : new(x, 0, 0);
            AddFour(in here, in next, j + 4 < x.Length ? 0 : t.Length, beta.Slice(j, 4), ref First(t), (nuint)whole);
        }

        // The last rows go in the vector loops' order, so that a row's result does not depend on its place.
        for (int k = whole == t.Length ? j : 0; k < x.Length; k++)
        {
            AddOne(x[k].Span[(k < j ? whole : 0)..], beta[k], t[(k < j ? whole : 0)..]);
        }
    }

    /// <summary>t += scale·x.</summary>
    [MethodImpl(Compile.Hot)]
    public static void AddOne(ReadOnlySpan<double> column, double scale, Span<double> result)
    {
        ref double x = ref First(column), t = ref First(result);
        nuint n = (nuint)result.Length, i = 0;
        T b = T.Of(scale);
        for (; i + (nuint)T.Count <= n; i += (nuint)T.Count)
        {
            T.Store(T.MultiplyAdd(T.Load(ref x, i), b, T.Load(ref t, i)), ref t, i);
        }

        for (; i < n; i++)
        {
            Unsafe.Add(ref t, i) = double.MultiplyAddEstimate(Unsafe.Add(ref x, i), scale, Unsafe.Add(ref t, i));
        }
    }

    /// <summary>b += Xᵀ·r. Unless the extents are empty, each also rises to its column's largest |x|, which is free while the loop waits for memory.</summary>
    [MethodImpl(Compile.Hot)]
    public static void AddTransposedProduct(ReadOnlySpan<ReadOnlyMemory<double>> x, ReadOnlySpan<double> r, Span<double> b, Span<double> extents)
    {
        Span<double> found = stackalloc double[8];
        int whole = r.Length - (r.Length % T.Count), left = x.Length;

        // Backwards, since the last columns that mvmul read are still in the nearer cache.
        for (int width; !FetchesAhead && extents.IsEmpty && whole == r.Length && left > 0; left -= width)
        {
            width = EightColumns<T>.Width(left);
            EightColumns<T>.AddDots(new(x, left - width, 0), new(x, left - width + 4, 0), ref First(r), (nuint)whole, b.Slice(left - width, width));
        }

        int j = (left - 1) & ~3;
        for (Four here = j < 0 ? default : new(x, j, 0), next; j >= 0; j -= 4, here = next)
        {
            next = j > 0 ? new(x, j - 4, 0) : here;
            found[..8].Clear();
            if (extents.IsEmpty)
            {
                DotFour<Unchanged>(in here, in next, ref First(r), (nuint)whole, ref found[0]);
            }
            else
            {
                DotFour<LargerSize>(in here, in next, ref First(r), (nuint)whole, ref found[0]);
            }

            for (int k = j; k < Math.Min(j + 4, x.Length); k++)
            {
                (double sum, double largest) = (found[k - j], found[4 + k - j]);
                for (int i = whole; i < r.Length; i++)
                {
                    double value = At(x, k, i);
                    (sum, largest) = (sum + (value * r[i]), double.MaxNative(largest, Math.Abs(value)));
                }

                b[k] += sum;
                if (!extents.IsEmpty)
                {
                    extents[k] = double.MaxNative(extents[k], largest);
                }
            }
        }
    }

    [MethodImpl(Compile.Hot)]
    private static void AddFour(in Four x, in Four next, int nextRow, ReadOnlySpan<double> beta, ref double t, nuint count)
    {
        ref double x0 = ref x.X0, x1 = ref x.X1, x2 = ref x.X2, x3 = ref x.X3;
        nuint n0 = Address(ref next.X0, nextRow), n1 = Address(ref next.X1, nextRow), n2 = Address(ref next.X2, nextRow), n3 = Address(ref next.X3, nextRow);
        T b0 = T.Of(beta[0]), b1 = T.Of(beta[1]), b2 = T.Of(beta[2]), b3 = T.Of(beta[3]);
        for (nuint i = 0; i < count; i += (nuint)T.Count)
        {
            Prefetch(n0, n1, n2, n3, i);
            T sum = T.MultiplyAdd(T.Load(ref x0, i), b0, T.Load(ref t, i));
            T.AddProduct(ref sum, b1, ref x1, i);
            T.AddProduct(ref sum, b2, ref x2, i);
            T.Store(T.MultiplyAdd(T.Load(ref x3, i), b3, sum), ref t, i);
        }
    }

    /// <summary>Adds four dot products to what is found, and sets four values folded over each column after them.</summary>
    [MethodImpl(Compile.Hot)]
    private static void DotFour<TFold>(in Four x, in Four next, ref double r, nuint count, ref double found)
        where TFold : struct, IOperation
    {
        ref double x0 = ref x.X0, x1 = ref x.X1, x2 = ref x.X2, x3 = ref x.X3;
        nuint n0 = Address(ref next.X0, 0), n1 = Address(ref next.X1, 0), n2 = Address(ref next.X2, 0), n3 = Address(ref next.X3, 0);
        T s0 = default, s1 = default, s2 = default, s3 = default, m0 = default, m1 = default, m2 = default, m3 = default;
        for (nuint i = 0; i < count; i += (nuint)T.Count)
        {
            if (FetchesAhead)
            {
                Prefetch(n0, n1, n2, n3, i);
            }

            T v = T.Load(ref r, i), a0 = T.Load(ref x0, i), a1 = T.Load(ref x1, i), a2 = T.Load(ref x2, i), a3 = T.Load(ref x3, i);
            T.AddProduct(ref s0, a0, v);
            T.AddProduct(ref s1, a1, v);
            T.AddProduct(ref s2, a2, v);
            T.AddProduct(ref s3, a3, v);
            m0 = TFold.Apply(m0, a0);
            m1 = TFold.Apply(m1, a1);
            m2 = TFold.Apply(m2, a2);
            m3 = TFold.Apply(m3, a3);
        }

        T.AddSums(s0, s1, s2, s3, ref found);
        if (typeof(TFold) == typeof(LargerSize))
        {
            Unsafe.Add(ref found, 4) = T.Largest(m0);
            Unsafe.Add(ref found, 5) = T.Largest(m1);
            Unsafe.Add(ref found, 6) = T.Largest(m2);
            Unsafe.Add(ref found, 7) = T.Largest(m3);
        }
    }
}
