using static VectorEngine.Kernels.Lanes.Access;

namespace VectorEngine.Kernels.Products;

/// <summary>X·β and Xᵀ·r, several columns at a time so that t or r is loaded once for them all.</summary>
internal static class MatrixVector<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>t += X·β.</summary>
    [MethodImpl(Compile.Hot)]
    public static void AddProduct(ReadOnlySpan<ReadOnlyMemory<double>> x, ReadOnlySpan<double> beta, Span<double> t)
    {
        int whole = t.Length - (t.Length % T.Count);
        for (int j = 0, width; j < x.Length; j += width)
        {
            width = EightColumns<T>.Width(x.Length - j);
            EightColumns<T>.AddProduct(
                new(x, j, 0),
                new(x, j + 4, 0),
                beta.Slice(j, width),
                ref First(t),
                (nuint)whole
            );
        }

        // The last rows go in the vector loops' order, so that a row's result does not depend on its place.
        for (int j = 0; j < x.Length && whole < t.Length; j++)
        {
            AddOne(x[j].Span[whole..], beta[j], t[whole..]);
        }
    }

    /// <summary>t += scale·x.</summary>
    [MethodImpl(Compile.Hot)]
    public static void AddOne(ReadOnlySpan<double> column, double scale, Span<double> result)
    {
        ref double x = ref First(column),
            t = ref First(result);
        nuint n = (nuint)result.Length,
            i = 0;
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

    /// <summary>
    /// b += Xᵀ·r. Unless the extents are empty, each also rises to its column's largest |x|, which is free while the
    /// loop waits for memory.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    public static void AddTransposedProduct(
        ReadOnlySpan<ReadOnlyMemory<double>> x,
        ReadOnlySpan<double> r,
        Span<double> b,
        Span<double> extents
    )
    {
        int whole = r.Length - (r.Length % T.Count);

        // Backwards, since the last columns that mvmul read are still in the nearer cache.
        for (int end = x.Length, width; end > 0; end -= width)
        {
            width = extents.IsEmpty ? EightColumns<T>.Width(end) : Math.Min(Sizes.StreamsWithExtents, end);
            int first = end - width;
            if (extents.IsEmpty)
            {
                EightColumns<T>.AddDots(
                    new(x, first, 0),
                    new(x, first + 4, 0),
                    ref First(r),
                    (nuint)whole,
                    b[first..end]
                );
            }
            else
            {
                DotFour(new(x, first, 0), ref First(r), (nuint)whole, b[first..end], extents[first..end]);
            }
        }

        for (int j = 0; j < x.Length && whole < r.Length; j++)
        {
            ref double column = ref At(x, j, 0);
            for (int i = whole; i < r.Length; i++)
            {
                b[j] += Unsafe.Add(ref column, i) * r[i];
                if (!extents.IsEmpty)
                {
                    extents[j] = double.MaxNative(extents[j], Math.Abs(Unsafe.Add(ref column, i)));
                }
            }
        }
    }

    /// <summary>Adds up to four dot products to b, and raises as many extents.</summary>
    [MethodImpl(Compile.Hot)]
    private static void DotFour(in Four x, ref double r, nuint count, Span<double> b, Span<double> extents)
    {
        ref double x0 = ref x.X0,
            x1 = ref x.X1,
            x2 = ref x.X2,
            x3 = ref x.X3;
        T s0 = default,
            s1 = default,
            s2 = default,
            s3 = default,
            m0 = default,
            m1 = default,
            m2 = default,
            m3 = default;
        for (nuint i = 0; i < count; i += (nuint)T.Count)
        {
            T v = T.Load(ref r, i),
                a0 = T.Load(ref x0, i),
                a1 = T.Load(ref x1, i),
                a2 = T.Load(ref x2, i),
                a3 = T.Load(ref x3, i);
            T.AddProduct(ref s0, a0, v);
            T.AddProduct(ref s1, a1, v);
            T.AddProduct(ref s2, a2, v);
            T.AddProduct(ref s3, a3, v);
            m0 = T.Max(m0, T.Abs(a0));
            m1 = T.Max(m1, T.Abs(a1));
            m2 = T.Max(m2, T.Abs(a2));
            m3 = T.Max(m3, T.Abs(a3));
        }

        Span<double> found = [0, 0, 0, 0, T.Largest(m0), T.Largest(m1), T.Largest(m2), T.Largest(m3)];
        T.AddSums(s0, s1, s2, s3, ref found[0]);
        for (int k = 0; k < b.Length; k++)
        {
            b[k] += found[k];
            extents[k] = double.MaxNative(extents[k], found[4 + k]);
        }
    }
}
