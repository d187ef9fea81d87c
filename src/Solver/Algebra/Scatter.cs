using System.Runtime.Intrinsics;

namespace VectorEngine.Solver.Algebra;

/// <summary>What a factor's integer codes do in place of its columns of zeros and ones.</summary>
internal static class Scatter
{
    /// <summary>t[i] += β[code[i]] · value[i], where empty values are all 1.</summary>
    [MethodImpl(Compile.Hot)]
    public static void Gather(
        ReadOnlySpan<int> codes,
        ReadOnlySpan<double> values,
        ReadOnlySpan<double> beta,
        Span<double> t
    )
    {
        t = t[..codes.Length];
        if (values.IsEmpty)
        {
            for (int i = 0; i < codes.Length; i++)
            {
                t[i] += beta[codes[i]];
            }

            return;
        }

        for (int i = 0; i < codes.Length; i++)
        {
            t[i] += beta[codes[i]] * values[i];
        }
    }

    /// <summary>picked[i] = values[code[i]].</summary>
    [MethodImpl(Compile.Hot)]
    public static void Pick<T>(ReadOnlySpan<T> values, ReadOnlySpan<int> codes, Span<T> picked)
    {
        picked = picked[..codes.Length];
        for (int i = 0; i < codes.Length; i++)
        {
            picked[i] = values[codes[i]];
        }
    }

    /// <summary>sums[code[i]] += x[i].</summary>
    [MethodImpl(Compile.Hot)]
    public static void Add(ReadOnlySpan<int> codes, ReadOnlySpan<double> x, Span<double> sums)
    {
        // Four codes are read ahead of the stores, which a load may otherwise wait for. In sorted data they are mostly
        // the same, and adding them up first shortens the chain through memory.
        x = x[..codes.Length];
        int i = 0;
        for (; i + 4 <= codes.Length; i += 4)
        {
            ReadOnlySpan<int> four = codes.Slice(i, 4);
            ReadOnlySpan<double> values = x.Slice(i, 4);
            (int a, int b, int c, int d) = (four[0], four[1], four[2], four[3]);
            if (((a ^ b) | (a ^ c) | (a ^ d)) == 0)
            {
                sums[a] += values[0] + values[1] + (values[2] + values[3]);
                continue;
            }

            sums[a] += values[0];
            sums[b] += values[1];
            sums[c] += values[2];
            sums[d] += values[3];
        }

        for (; i < codes.Length; i++)
        {
            sums[codes[i]] += x[i];
        }
    }

    /// <summary>sums[2·code[i]] += x[i], and the next += y[i].</summary>
    [MethodImpl(Compile.Hot)]
    public static void AddPairs(
        ReadOnlySpan<int> codes,
        ReadOnlySpan<double> x,
        ReadOnlySpan<double> y,
        Span<double> sums
    )
    {
        Span<Vector128<double>> pairs = MemoryMarshal.Cast<double, Vector128<double>>(sums);
        for (int i = 0; i < codes.Length; i++)
        {
            pairs[codes[i]] += Vector128.Create(x[i], y[i]);
        }
    }

    /// <summary>maxima[code[i]] = max(itself, |x[i]|).</summary>
    [MethodImpl(Compile.Hot)]
    public static void Max(ReadOnlySpan<int> codes, ReadOnlySpan<double> x, Span<double> maxima)
    {
        for (int i = 0; i < codes.Length; i++)
        {
            maxima[codes[i]] = double.MaxNative(maxima[codes[i]], Math.Abs(x[i]));
        }
    }

    /// <summary>table[rows[i] + columns[i]·stride] += w[i]. A factor against itself fills only the diagonal.</summary>
    [MethodImpl(Compile.Hot)]
    public static void AddCrossTable(
        ReadOnlySpan<int> rows,
        ReadOnlySpan<int> columns,
        ReadOnlySpan<double> w,
        Span<double> table,
        int stride
    )
    {
        columns = columns[..rows.Length];
        w = w[..rows.Length];
        for (int i = 0; i < rows.Length; i++)
        {
            table[rows[i] + (columns[i] * stride)] += w[i];
        }
    }

    /// <summary>table[code[i] + k·stride] += w[i] · x[k][i].</summary>
    [MethodImpl(Compile.Hot)]
    public static void AddProducts(
        ReadOnlySpan<int> codes,
        ReadOnlySpan<double> w,
        ReadOnlySpan<ReadOnlyMemory<double>> x,
        Span<double> table,
        int stride
    )
    {
        // Two columns at a time share the loads of the code and the weight.
        int k = 0;
        for (; k + 2 <= x.Length; k += 2)
        {
            AddTwo(codes, w, x[k].Span, x[k + 1].Span, table[(k * stride)..], table[((k + 1) * stride)..]);
        }

        if (k < x.Length)
        {
            ReadOnlySpan<double> column = x[k].Span;
            Span<double> sums = table[(k * stride)..];
            for (int i = 0; i < codes.Length; i++)
            {
                sums[codes[i]] += w[i] * column[i];
            }
        }
    }

    [MethodImpl(Compile.Hot)]
    private static void AddTwo(
        ReadOnlySpan<int> codes,
        ReadOnlySpan<double> w,
        ReadOnlySpan<double> x,
        ReadOnlySpan<double> y,
        Span<double> xSums,
        Span<double> ySums
    )
    {
        w = w[..codes.Length];
        x = x[..codes.Length];
        y = y[..codes.Length];
        xSums = xSums[..ySums.Length];
        for (int i = 0; i < codes.Length; i++)
        {
            int code = codes[i];
            double weight = w[i];
            xSums[code] += weight * x[i];
            ySums[code] += weight * y[i];
        }
    }
}
