using System.Runtime.Intrinsics;

namespace VectorEngine.Solver.Algebra;

/// <summary>Arithmetic on rows of a few vectors of four, which are too short to repay a call to a kernel.</summary>
internal static class ShortRows
{
    /// <summary>tile[i · width] = w[i] · x[i].</summary>
    [MethodImpl(Compile.Hot)]
    public static void Lay(ReadOnlySpan<double> w, ReadOnlySpan<double> x, Span<double> tile, int width)
    {
        x = x[..w.Length];
        for (int i = 0, place = 0; i < w.Length; i++, place += width)
        {
            tile[place] = w[i] * x[i];
        }
    }

    /// <summary>Adds row i of the tile, times any value, to the row of the target that its code names.</summary>
    [MethodImpl(Compile.Hot)]
    public static void Scatter(
        ReadOnlySpan<double> tile,
        int width,
        ReadOnlySpan<int> codes,
        ReadOnlySpan<double> values,
        Span<double> target,
        int stride
    )
    {
        int i = 0;
        if (width == 4 && stride == 4 && values.IsEmpty)
        {
            // As in Scatter.Add, where sorted data would otherwise make each row wait for the last.
            ReadOnlySpan<Vector256<double>> rows = MemoryMarshal.Cast<double, Vector256<double>>(tile);
            Span<Vector256<double>> sums = MemoryMarshal.Cast<double, Vector256<double>>(target);
            for (
                ;
                i + 4 <= codes.Length
                    && ((codes[i] ^ codes[i + 1]) | (codes[i] ^ codes[i + 2]) | (codes[i] ^ codes[i + 3])) == 0;
                i += 4
            )
            {
                sums[codes[i]] += rows[i] + rows[i + 1] + (rows[i + 2] + rows[i + 3]);
            }

            for (; i < codes.Length; i++)
            {
                sums[codes[i]] += rows[i];
            }
        }

        for (; i < codes.Length; i++)
        {
            AddScaled(
                tile.Slice(i * width, width),
                values.IsEmpty ? 1 : values[i],
                target.Slice(codes[i] * stride, width)
            );
        }
    }

    /// <summary>sum += scale · x, for a length that is a multiple of four.</summary>
    [MethodImpl(Compile.Inline)]
    public static void AddScaled(ReadOnlySpan<double> x, double scale, Span<double> sum)
    {
        ref double from = ref MemoryMarshal.GetReference(x),
            to = ref MemoryMarshal.GetReference(sum[..x.Length]);
        for (nuint i = 0; i + 4 <= (nuint)x.Length; i += 4)
        {
            (Vector256.LoadUnsafe(ref to, i) + (Vector256.LoadUnsafe(ref from, i) * scale)).StoreUnsafe(ref to, i);
        }
    }

    /// <summary>x·y, likewise.</summary>
    [MethodImpl(Compile.Inline)]
    public static double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        ref double one = ref MemoryMarshal.GetReference(x),
            other = ref MemoryMarshal.GetReference(y[..x.Length]);
        Vector256<double> sum = default;
        for (nuint i = 0; i + 4 <= (nuint)x.Length; i += 4)
        {
            sum += Vector256.LoadUnsafe(ref one, i) * Vector256.LoadUnsafe(ref other, i);
        }

        return sum[0] + sum[1] + (sum[2] + sum[3]);
    }
}
