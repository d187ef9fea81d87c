using System.Runtime.Intrinsics;

namespace VectorEngine.Solver.Designs;

/// <summary>
/// Groups of slots, in each of which a row has one entry: a factor, or a factor times a number. A block has them in
/// <see cref="Block.Codes"/> and <see cref="Block.Values"/>. A row's cost does not grow with the number of levels.
/// </summary>
/// <param name="starts">Each group's first slot.</param>
/// <param name="widths">How many it has.</param>
internal sealed class LevelGroups(int[] starts, int[] widths) : Submatrix
{
    public override double GradientCost => 4.0 * Count;

    private int Count => widths.Length;

    public override double GramCost(Layout layout) =>
        Count * (layout.IsSparse ? (layout.Dense / 2.0) + (3.0 * Count) : (2.0 * layout.Dense) + Count);

    public override void MvMul(Block x, ReadOnlySpan<double> v, Span<double> t)
    {
        for (int g = 0; g < Count; g++)
        {
            Scatter.Gather(x.Codes[g].Span, x.Values[g].Span, v.Slice(starts[g], widths[g]), t);
        }
    }

    public override void MvMulPairs(Block x, ReadOnlySpan<double> pairs, Span<double> t, Span<double> second)
    {
        ReadOnlySpan<Vector128<double>> table = MemoryMarshal.Cast<double, Vector128<double>>(pairs);
        for (int g = 0; g < Count; g++)
        {
            if (g + 4 <= Count && Array.FindIndex(x.Values, g, 4, values => !values.IsEmpty) < 0)
            {
                GatherFour(x, g, table, t, second);
                g += 3;
            }
            else
            {
                Gather(x, g, table[starts[g]..], t, second);
            }
        }
    }

    public override void SumProd(Block x, ReadOnlySpan<double> r, Span<double> b, Span<double> extents)
    {
        if (!extents.IsEmpty)
        {
            RaiseExtents(x, x.OrOnes(default), extents);
        }

        Span<double> buffer = x.Vector();
        for (int g = 0; g < Count; g++)
        {
            Scatter.Add(x.Codes[g].Span, x.TimesValues(g, r, buffer), b[starts[g]..]);
        }
    }

    [MethodImpl(Compile.Hot)]
    public override void SumProdByKey(
        Block x,
        ReadOnlySpan<double> r,
        ReadOnlySpan<int> rows,
        ReadOnlySpan<long> keys,
        KeySums sums
    )
    {
        for (int g = 0; g < Count; g++)
        {
            ReadOnlySpan<double> values = x.Values[g].Span;
            ReadOnlySpan<int> codes = x.Codes[g].Span;
            for (int k = 0; k < rows.Length; k++)
            {
                int i = rows[k];
                sums.Add(keys[k] + starts[g] + codes[i], values.IsEmpty ? r[i] : r[i] * values[i]);
            }
        }
    }

    public override void SumProd2(Block x, ReadOnlySpan<double> w, Span<double> a, int stride)
    {
        Span<double> buffer = x.Vector(),
            second = x.Vector();
        for (int g = 0; g < Count; g++)
        {
            ReadOnlySpan<double> weighted = x.TimesValues(g, w, buffer);
            for (int h = g; h < Count; h++)
            {
                Span<double> table = a[(starts[g] + (starts[h] * stride))..];
                Scatter.AddCrossTable(
                    x.Codes[g].Span,
                    x.Codes[h].Span,
                    x.TimesValues(h, weighted, second),
                    table,
                    stride
                );
            }

            if (x.Layout.Dense > 0)
            {
                Span<double> table = a[(starts[g] + (x.Layout.FirstDense * stride))..];
                Scatter.AddProducts(x.Codes[g].Span, weighted, x.DenseInUse, table, stride);
            }
        }
    }

    public override void SumProd2(
        Block x,
        ReadOnlySpan<double> w,
        ReadOnlySpan<ReadOnlyMemory<double>> z,
        Span<double> a,
        int stride
    )
    {
        Span<double> buffer = x.Vector();
        for (int g = 0; g < Count; g++)
        {
            Scatter.AddProducts(x.Codes[g].Span, x.TimesValues(g, w, buffer), z, a[starts[g]..], stride);
        }
    }

    public override void SumSquares(Block x, ReadOnlySpan<double> w, Span<double> sums)
    {
        Span<double> buffer = x.Vector();
        for (int g = 0; g < Count; g++)
        {
            Scatter.Add(x.Codes[g].Span, x.TimesValues(g, x.TimesValues(g, w, buffer), buffer), sums[starts[g]..]);
        }
    }

    public override void RaiseExtents(Block x, ReadOnlySpan<double> mask, Span<double> extents)
    {
        Span<double> buffer = x.Vector();
        for (int g = 0; g < Count; g++)
        {
            Span<double> group = extents.Slice(starts[g], widths[g]);
            if (!x.Values[g].IsEmpty)
            {
                Scatter.Max(x.Codes[g].Span, x.TimesValues(g, mask, buffer), group);
            }
            else if (group[0] != 1)
            {
                group.Fill(1);
            }
        }
    }

    public override void AddSquares(Block x, ReadOnlySpan<double> scales, Span<double> squares)
    {
        Span<double> scaled = x.Vector();
        for (int g = 0; g < Count; g++)
        {
            Scale(x, g, scales, scaled);
            Kernel.AddSquares(scaled, squares);
        }
    }

    public override void Scale(Block x, ReadOnlySpan<double> scales)
    {
        for (int g = 0; g < Count; g++)
        {
            if (scales.Slice(starts[g], widths[g]).ContainsAnyExcept(1))
            {
                Memory<double> scaled = x.Scratch.Doubles(x.Rows);
                Scale(x, g, scales, scaled.Span);
                x.Values[g] = scaled;
            }
        }
    }

    public override void CopyRows(Block x, ReadOnlySpan<int> rows, ReadOnlySpan<double> signs, Block wider, int copy)
    {
        for (int g = 0; g < Count; g++)
        {
            Memory<int> codes = wider.Scratch.Integers(rows.Length);
            Scatter.Pick(x.Codes[g].Span, rows, codes.Span);
            wider.Codes[(copy * Count) + g] = codes;
            wider.Values[(copy * Count) + g] = Picked(x.OrOnes(x.Values[g]), rows, signs, wider.Scratch);
        }
    }

    [MethodImpl(Compile.Hot)]
    public override double Reach(ReadOnlySpan<double> moves)
    {
        double reach = 0;
        for (int g = 0; g < Count; g++)
        {
            double largest = 0;
            foreach (double move in moves.Slice(starts[g], widths[g]))
            {
                largest = Math.Max(largest, Math.Abs(move));
            }

            reach += largest;
        }

        return reach;
    }

    public override void AddEntries(Block x, int row, List<int> slots, List<double> values)
    {
        for (int g = 0; g < Count; g++)
        {
            slots.Add(starts[g] + x.Codes[g].Span[row]);
            values.Add(x.Values[g].IsEmpty ? 1 : x.Values[g].Span[row]);
        }
    }

    public override void Stir(Block x, Span<ulong> keys)
    {
        for (int g = 0; g < Count; g++)
        {
            Stir(keys, [], x.Codes[g].Span);
            Stir(keys, x.Values[g].Span);
        }
    }

    [MethodImpl(Compile.Hot)]
    private static void Gather(
        Block x,
        int group,
        ReadOnlySpan<Vector128<double>> table,
        Span<double> t,
        Span<double> second
    )
    {
        ReadOnlySpan<int> codes = x.Codes[group].Span;
        ReadOnlySpan<double> values = x.OrOnes(x.Values[group]);
        for (int i = 0; i < codes.Length; i++)
        {
            Vector128<double> pair = table[codes[i]] * values[i];
            t[i] += pair[0];
            second[i] += pair[1];
        }
    }

    /// <summary>Four groups whose entries are all 1 share their stores, and their cache misses overlap.</summary>
    [MethodImpl(Compile.Hot)]
    private void GatherFour(
        Block x,
        int first,
        ReadOnlySpan<Vector128<double>> table,
        Span<double> t,
        Span<double> second
    )
    {
        ReadOnlySpan<int> a = x.Codes[first].Span[..t.Length],
            b = x.Codes[first + 1].Span[..t.Length];
        ReadOnlySpan<int> c = x.Codes[first + 2].Span[..t.Length],
            d = x.Codes[first + 3].Span[..t.Length];
        (int atA, int atB, int atC, int atD) = (starts[first], starts[first + 1], starts[first + 2], starts[first + 3]);
        second = second[..t.Length];
        for (int i = 0; i < t.Length; i++)
        {
            Vector128<double> pair = table[atA + a[i]] + table[atB + b[i]] + (table[atC + c[i]] + table[atD + d[i]]);
            t[i] += pair[0];
            second[i] += pair[1];
        }
    }

    private void Scale(Block x, int group, ReadOnlySpan<double> scales, Span<double> scaled)
    {
        scaled.Clear();
        Scatter.Gather(x.Codes[group].Span, x.Values[group].Span, scales[starts[group]..], scaled);
    }
}
