using System.Runtime.Intrinsics;

namespace VectorEngine.Solver.Designs;

/// <summary>
/// Estimates XᵀWX from a share of each block's rows, taken in proportion to their weights. Where most weights are tiny,
/// as in a model that predicts well, a small share holds nearly all of the matrix.
/// </summary>
internal sealed class Sketch
{
    // The rows are gathered across blocks until there are enough to keep the tiles busy.
    private const int Rows = 512;

    // From this many columns, all dense, float32 pays. Its range is less, but a sketch that overflows is only thrown
    // away.
    private const int LeastColumnsForFloat32 = 64;

    private const int Cycle = 987;

    private static readonly double[] Fractions = EvenFractions();

    private readonly Block gathered;
    private readonly Memory<double>[] dense,
        values;
    private readonly Memory<int>[] codes;
    private readonly Memory<double> weights;
    private readonly bool inFloat32;
    private int count;

    /// <summary>One thread's sketch, for blocks like this one.</summary>
    public Sketch(Design design, Block like)
    {
        Scratch store = like.Scratch.Lasting(Rows),
            scratch = like.Scratch.Lasting(Rows);
        Layout layout = design.Layout;
        inFloat32 = layout is { Groups: 0, Dense: >= LeastColumnsForFloat32 };
        (gathered, weights) = (like.Beside(design, scratch), store.Doubles(Rows));
        (dense, codes, values) = (
            new Memory<double>[layout.Dense],
            new Memory<int>[layout.Groups],
            new Memory<double>[layout.Groups]
        );
        for (int j = 0; j < dense.Length; j++)
        {
            dense[j] = store.Doubles(Rows);
        }

        for (int g = 0; g < codes.Length; g++)
        {
            (codes[g], values[g]) = (store.Integers(Rows), like.Values[g].IsEmpty ? default : store.Doubles(Rows));
        }
    }

    private int Capacity => inFloat32 ? 2 * Rows : Rows;

    /// <summary>Adds about this share of the block's rows to a, by the end of the block's part at the latest.</summary>
    public void Add(Block block, Span<double> w, double share, Span<double> a)
    {
        Span<int> chosen = block.Scratch.Integers(block.Rows).Span;
        chosen = chosen[..Choose(w, Kernel.Sum(w) / (share * w.Length), Scramble.Of(block.FirstRow, 0), chosen)];
        for (int taken; !chosen.IsEmpty; chosen = chosen[taken..])
        {
            taken = Math.Min(chosen.Length, Capacity - count);
            Take(block, w, chosen[..taken]);
            if (count == Capacity)
            {
                Flush(a);
            }
        }

        if (block.Scratch.EndsPart && count > 0)
        {
            Flush(a);
        }
    }

    /// <summary>
    /// Takes each row whose weight is above its own fraction of a step. A row lighter than a step then stands for a
    /// whole one.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    private static int Choose(Span<double> w, double step, int seed, Span<int> chosen)
    {
        // The fractions start at a random turn, and are all raised by a random part of their spacing, or a small share
        // would be biased.
        (int rest, int turn) = Math.DivRem(seed, Cycle);
        double lift = ((rest % 1024) + 0.5) / 1024 / Cycle * step;
        int found = 0;
        for (int first = 0; first < w.Length; first += 64)
        {
            ReadOnlySpan<double> weights = w.Slice(first, Math.Min(64, w.Length - first)),
                fractions = Fractions.AsSpan((turn + first) % Cycle, weights.Length);
            ulong above = 0;
            int i = 0;
            for (; i + 4 <= weights.Length; i += 4)
            {
                above |=
                    (ulong)
                        Vector256
                            .GreaterThan(
                                Vector256.LoadUnsafe(in weights[i]),
                                (Vector256.LoadUnsafe(in fractions[i]) * step) + Vector256.Create(lift)
                            )
                            .ExtractMostSignificantBits() << i;
            }

            for (; i < weights.Length; i++)
            {
                above |= weights[i] > (fractions[i] * step) + lift ? 1UL << i : 0;
            }

            for (; above != 0; above &= above - 1)
            {
                int row = chosen[found++] = first + BitOperations.TrailingZeroCount(above);
                w[row] = double.MaxNative(w[row], step);
            }
        }

        return found;
    }

    /// <summary>Multiples of 610/987, nearly the golden ratio, so that any run of them fills [0, 1) evenly.</summary>
    private static double[] EvenFractions()
    {
        double[] fractions = new double[Cycle + 64];
        for (int i = 0; i < fractions.Length; i++)
        {
            fractions[i] = (double)(i * 610 % Cycle) / Cycle;
        }

        return fractions;
    }

    [MethodImpl(Compile.Hot)]
    private void Keep(ReadOnlySpan<double> from, ReadOnlySpan<int> rows, Span<double> store)
    {
        if (!inFloat32)
        {
            Scatter.Pick(from, rows, store[count..]);
            return;
        }

        Span<float> to = MemoryMarshal.Cast<double, float>(store).Slice(count, rows.Length);
        for (int i = 0; i < to.Length; i++)
        {
            to[i] = (float)from[rows[i]];
        }
    }

    /// <summary>The values kept so far. In float32, zeros pad them to whole vectors.</summary>
    [MethodImpl(Compile.Hot)]
    private Memory<double> Kept(Memory<double> store)
    {
        Memory<double> kept = store[..(inFloat32 ? (count + 15) / 16 * 8 : count)];
        MemoryMarshal.Cast<double, float>(kept.Span)[(inFloat32 ? count : 2 * count)..].Clear();
        return kept;
    }

    [MethodImpl(Compile.Hot)]
    private void Take(Block block, ReadOnlySpan<double> w, ReadOnlySpan<int> rows)
    {
        Keep(w, rows, weights.Span);
        for (int j = 0; j < dense.Length; j++)
        {
            Keep(block.Dense[j].Span, rows, dense[j].Span);
        }

        for (int g = 0; g < codes.Length; g++)
        {
            Scatter.Pick(block.Codes[g].Span, rows, codes[g].Span[count..]);
            if (!values[g].IsEmpty)
            {
                Scatter.Pick(block.Values[g].Span, rows, values[g].Span[count..]);
            }
        }

        count += rows.Length;
    }

    private void Flush(Span<double> a)
    {
        gathered.Scratch.Reset();
        gathered.MoveTo(0, count);
        for (int j = 0; j < dense.Length; j++)
        {
            gathered.Dense[j] = Kept(dense[j]);
        }

        for (int g = 0; g < codes.Length; g++)
        {
            (gathered.Codes[g], gathered.Values[g]) = (
                codes[g][..count],
                values[g].IsEmpty ? default : values[g][..count]
            );
        }

        if (inFloat32)
        {
            Span<double> workspace = gathered.Scratch.Workspace(Kernel.WorkspaceFor(int.MaxValue));
            Kernel.SumProd2OfPairs(
                gathered.Dense.AsSpan(0, dense.Length),
                Kept(weights).Span,
                a,
                Matrix.StrideFor(dense.Length),
                workspace
            );
        }
        else
        {
            gathered.SumProd2(Kept(weights).Span, a);
        }

        count = 0;
    }
}
