using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace VectorEngine.Solver;

/// <summary>XᵀWX at some β, of which only an outline is stored. A product with a vector is one pass.</summary>
internal sealed class ImplicitGram(Design design, Link link, double[] beta, Outline outline, Execution execution)
    : IGram
{
    private readonly Layout layout = design.Layout;

    public Outline Outline => outline;

    public int Size => beta.Length;

    public double[] Diagonal() => [.. outline.Diagonal];

    /// <summary>product = A·x.</summary>
    [MethodImpl(Compile.Hot)]
    public void Times(double[] x, double[] product)
    {
        int[] slots = layout.Slots;
        double[] pairs = ArrayPool<double>.Shared.Rent(2 * layout.SlotCount);
        Array.Clear(pairs);
        for (int j = 0; j < slots.Length; j++)
        {
            pairs[2 * slots[j]] = beta[j];
            pairs[(2 * slots[j]) + 1] = x[j];
        }

        using Sums sums = design.Run(new ProductPass(link, pairs), execution);
        ArrayPool<double>.Shared.Return(pairs);
        ReadOnlySpan<double> totals = sums.Totals;
        for (int j = 0; j < slots.Length; j++)
        {
            product[j] = totals[slots[j]];
        }
    }

    /// <summary>A row has one entry in each group.</summary>
    [MethodImpl(Compile.Hot)]
    public double Reach(ReadOnlySpan<double> moves)
    {
        double[] largest = new double[layout.Groups + 1];
        int[] groups = outline.Groups;
        for (int j = 0; j < groups.Length; j++)
        {
            ref double own = ref largest[groups[j]];
            own = groups[j] == layout.Groups ? own + Math.Abs(moves[j]) : Math.Max(own, Math.Abs(moves[j]));
        }

        return largest.Sum();
    }

    IGram IGram.PlusDiagonal(double[] extra) => throw NoEntries();

    IGram IGram.Plus(IGram other) => throw NoEntries();

    IFactor IGram.Factor(double relativeFloor, Execution execution, double[]? floors) => throw NoEntries();

    Matrix IGram.ToDense() => throw NoEntries();

    private static NotSupportedException NoEntries() => new("An implicit matrix can only multiply.");

    /// <summary>Xᵀ·(w · X·v). The weights are worked out again, so nothing is kept for each row.</summary>
    /// <param name="link">What gives the weights.</param>
    /// <param name="pairs">Each slot's β and v side by side, so that one cache miss fetches both.</param>
    private sealed class ProductPass(Link link, double[] pairs) : Pass<Sums>
    {
        public override Sums Start(Layout layout) => new(layout.SlotCount);

        public override void Add(Block x, Sums reply)
        {
            Layout layout = x.Layout;
            Span<double> t = x.Vector(),
                move = x.Vector(),
                r = x.Vector(),
                w = x.Vector();
            Span<double> dense = x.Scratch.Workspace(layout.Dense)[..layout.Dense];
            for (int half = 0; half < 2; half++)
            {
                for (int j = 0; j < dense.Length; j++)
                {
                    dense[j] = pairs[(2 * (layout.FirstDense + j)) + half];
                }

                Kernel.MvMulApart(x.DenseInUse, dense, half == 0 ? t : move);
            }

            for (int g = 0; g < layout.Groups; g++)
            {
                if (g + 4 <= layout.Groups && Array.FindIndex(x.Values, g, 4, values => !values.IsEmpty) < 0)
                {
                    GatherFour(x, g, t, move);
                    g += 3;
                }
                else
                {
                    Gather(x, g, t, move);
                }
            }

            if (!x.Offset.IsEmpty)
            {
                Kernel.VvAdd(t, x.Offset.Span, t);
            }

            link.Terms(t, x.Events.Span, x.Trials.Span, r, w);
            Kernel.VvMul(w, move, move);
            x.SumProd(move, reply.Totals);
        }

        private ReadOnlySpan<Vector128<double>> PairsOf(Block x, int group) =>
            MemoryMarshal.Cast<double, Vector128<double>>(pairs.AsSpan(2 * x.Layout.GroupStarts[group]));

        [MethodImpl(Compile.Hot)]
        private void Gather(Block x, int group, Span<double> t, Span<double> move)
        {
            ReadOnlySpan<Vector128<double>> table = PairsOf(x, group);
            ReadOnlySpan<int> codes = x.Codes[group].Span;
            ReadOnlySpan<double> values = x.OrOnes(x.Values[group]);
            for (int i = 0; i < codes.Length; i++)
            {
                Vector128<double> pair = table[codes[i]] * values[i];
                t[i] += pair[0];
                move[i] += pair[1];
            }
        }

        /// <summary>Four groups whose entries are all 1 share their stores, and their cache misses overlap.</summary>
        [MethodImpl(Compile.Hot)]
        private void GatherFour(Block x, int first, Span<double> t, Span<double> move)
        {
            ReadOnlySpan<Vector128<double>> table = PairsOf(x, 0);
            ReadOnlySpan<int> a = x.Codes[first].Span[..t.Length],
                b = x.Codes[first + 1].Span[..t.Length];
            ReadOnlySpan<int> c = x.Codes[first + 2].Span[..t.Length],
                d = x.Codes[first + 3].Span[..t.Length];
            int[] starts = x.Layout.GroupStarts;
            (int atA, int atB, int atC, int atD) = (
                starts[first],
                starts[first + 1],
                starts[first + 2],
                starts[first + 3]
            );
            move = move[..t.Length];
            for (int i = 0; i < t.Length; i++)
            {
                Vector128<double> pair =
                    table[atA + a[i]] + table[atB + b[i]] + (table[atC + c[i]] + table[atD + d[i]]);
                t[i] += pair[0];
                move[i] += pair[1];
            }
        }
    }
}
