using System.Runtime.CompilerServices;
using static VectorEngine.Kernels.Access;

namespace VectorEngine.Kernels;

/// <summary>X·β and Xᵀ·r, four columns at a time so that t or r is loaded once for the four.</summary>
internal static class MatrixVector<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>t += X·β.</summary>
    [MethodImpl(Compile.Hot)]
    public static void AddProduct(ReadOnlySpan<ReadOnlyMemory<double>> x, ReadOnlySpan<double> beta, Span<double> t)
    {
        int j = 0;
        for (; j + 4 <= x.Length; j += 4)
        {
            AddFour(ref First(x[j].Span), ref First(x[j + 1].Span), ref First(x[j + 2].Span), ref First(x[j + 3].Span), beta.Slice(j, 4), t);
        }

        for (; j < x.Length; j++)
        {
            AddOne(x[j].Span, beta[j], t);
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

    /// <summary>b += Xᵀ·r.</summary>
    [MethodImpl(Compile.Hot)]
    public static void AddTransposedProduct(ReadOnlySpan<ReadOnlyMemory<double>> x, ReadOnlySpan<double> r, Span<double> b)
    {
        int j = 0;
        for (; j + 4 <= x.Length; j += 4)
        {
            DotFour(ref First(x[j].Span), ref First(x[j + 1].Span), ref First(x[j + 2].Span), ref First(x[j + 3].Span), r, b.Slice(j, 4));
        }

        for (; j < x.Length; j++)
        {
            b[j] += Reductions<T>.Sum<Product>(x[j].Span, r, r);
        }
    }

    [MethodImpl(Compile.Hot)]
    private static void AddFour(ref double x0, ref double x1, ref double x2, ref double x3, ReadOnlySpan<double> beta, Span<double> result)
    {
        ref double t = ref First(result);
        nuint n = (nuint)result.Length, i = 0;
        T b0 = T.Of(beta[0]), b1 = T.Of(beta[1]), b2 = T.Of(beta[2]), b3 = T.Of(beta[3]);
        for (; i + (nuint)T.Count <= n; i += (nuint)T.Count)
        {
            T sum = T.MultiplyAdd(T.Load(ref x0, i), b0, T.Load(ref t, i));
            sum = T.MultiplyAdd(T.Load(ref x1, i), b1, sum);
            sum = T.MultiplyAdd(T.Load(ref x2, i), b2, sum);
            T.Store(T.MultiplyAdd(T.Load(ref x3, i), b3, sum), ref t, i);
        }

        for (; i < n; i++)
        {
            double sum = double.MultiplyAddEstimate(Unsafe.Add(ref x0, i), beta[0], Unsafe.Add(ref t, i));
            sum = double.MultiplyAddEstimate(Unsafe.Add(ref x1, i), beta[1], sum);
            sum = double.MultiplyAddEstimate(Unsafe.Add(ref x2, i), beta[2], sum);
            Unsafe.Add(ref t, i) = double.MultiplyAddEstimate(Unsafe.Add(ref x3, i), beta[3], sum);
        }
    }

    [MethodImpl(Compile.Hot)]
    private static void DotFour(ref double x0, ref double x1, ref double x2, ref double x3, ReadOnlySpan<double> residuals, Span<double> b)
    {
        ref double r = ref First(residuals);
        nuint n = (nuint)residuals.Length, i = 0;
        T s0 = default, s1 = default, s2 = default, s3 = default;
        for (; i + (nuint)T.Count <= n; i += (nuint)T.Count)
        {
            T v = T.Load(ref r, i);
            s0 = T.MultiplyAdd(T.Load(ref x0, i), v, s0);
            s1 = T.MultiplyAdd(T.Load(ref x1, i), v, s1);
            s2 = T.MultiplyAdd(T.Load(ref x2, i), v, s2);
            s3 = T.MultiplyAdd(T.Load(ref x3, i), v, s3);
        }

        T.AddSums(s0, s1, s2, s3, ref First(b));
        for (; i < n; i++)
        {
            double v = Unsafe.Add(ref r, i);
            b[0] += Unsafe.Add(ref x0, i) * v;
            b[1] += Unsafe.Add(ref x1, i) * v;
            b[2] += Unsafe.Add(ref x2, i) * v;
            b[3] += Unsafe.Add(ref x3, i) * v;
        }
    }
}
