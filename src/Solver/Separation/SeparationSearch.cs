using System.Runtime.CompilerServices;

namespace VectorEngine.Solver;

/// <summary>
/// Finds exactly which rows are separated. A small working set gives a direction; one pass over the data finds the rows
/// that it serves worst; those join the set. It ends when every row either lies in the span of rows that overlap, or is
/// strictly on its own side.
/// </summary>
internal sealed class SeparationSearch
{
    private const int MostRounds = 500;

    private readonly Design design;
    private readonly Execution execution;
    private readonly double[] scales;
    private readonly List<double[]>? subspace;
    private readonly RowSet? suspects;
    private readonly WorkingSet working;
    private readonly int dimension;

    /// <param name="design">A design of full rank.</param>
    /// <param name="execution">The threads and the cancellation token.</param>
    /// <param name="known">If all but some suspect rows are proved to overlap: those, and the directions that the others leave free.</param>
    public SeparationSearch(Design design, Execution execution, (RowSet Suspects, double[][] Free)? known = null)
    {
        (this.design, this.execution, suspects) = (design, execution, known?.Suspects);
        scales = Scales(design, execution);
        if (known is { Free: var free })
        {
            subspace = [];
            foreach (double[] direction in free)
            {
                double[] axis = new double[scales.Length];
                Kernel.VvDiv(direction, scales, axis);
                Vectors.Orthogonalise(axis, subspace);
                subspace.Add(Vectors.Unit(axis));
            }
        }

        dimension = subspace?.Count ?? design.Columns;
        working = new WorkingSet(dimension, Vectors.Epsilon * (subspace is null ? 8 : 256) * (2 + Math.Sqrt(design.Columns)));
    }

    /// <summary>The separated rows, which may be none, and a direction for them; null if float64 cannot tell.</summary>
    public (RowSet Rows, double[] Direction)? Run()
    {
        for (int round = 0; round < MostRounds && working.Solve(execution.Cancellation); round++)
        {
            var separated = new RowSet(design.Rows);
            double[] direction = ToDesign(working.Direction);
            if (working.SpansAll || Check(direction, separated) is not { Any: true } violations)
            {
                return (separated, direction);
            }

            foreach ((long row, int sign) in violations.Worst())
            {
                design.Visit([row], 1, block => working.Add(ToWorking(block.Row(0), sign)));
            }
        }

        return null;
    }

    /// <summary>Scales that bring each column's typical value near 1, so that neither units nor outliers set the tolerance.</summary>
    private static double[] Scales(Design design, Execution execution)
    {
        var probe = new Probe(design, runs: 32, runRows: 8);
        double[] sizes = [.. Enumerable.Range(0, design.Columns).Select(probe.TypicalSize)];
        if (sizes.Contains(0))
        {
            using Sums extents = design.Fold(execution, () => new Sums(0, design.Layout.SlotCount), (block, sums) => block.RaiseExtents(block.OrOnes(default), sums.Maxima));
            sizes = [.. design.Layout.ToColumns(extents.Maxima).Select((extent, j) => sizes[j] > 0 ? sizes[j] : extent)];
        }

        return Array.ConvertAll(sizes, ScaledDesign.ScaleFor);
    }

    private double[] ToWorking(double[] row, int sign)
    {
        Kernel.VvMul(row, scales, row);
        double[] unit = Vectors.Times(Vectors.Unit(row), sign);
        return subspace is null ? unit : [.. subspace.Select(axis => Kernel.SumProd(axis, unit))];
    }

    private double[] ToDesign(double[] direction)
    {
        double[] result = subspace is null ? (double[])direction.Clone() : new double[scales.Length];
        for (int k = 0; k < subspace?.Count; k++)
        {
            Kernel.AddScaled(subspace[k], direction[k], result);
        }

        Kernel.VvMul(result, scales, result);
        return result;
    }

    /// <summary>One pass: marks the rows that the direction separates, and returns the worst of those still unexplained.</summary>
    private Violations Check(double[] direction, RowSet separated)
    {
        // Two arbitrary free directions are both zero on a row only if it lies in the span.
        Layout layout = design.Layout;
        double[] Free(int seed) => layout.ToSlots(ToDesign(Vectors.Unit(working.OffSpan(Vectors.Generic(dimension, seed)))));
        double[] d = layout.ToSlots(direction), first = Free(1), second = Free(2), slotScales = layout.ToSlots(scales);
        bool anySpan = working.HasSpan || subspace is not null;
        return design.Fold(execution, () => new Violations(32 + (4 * dimension)), (block, violations) =>
        {
            if (suspects?.MayTouch(block.Start, block.Rows) == false)
            {
                return;
            }

            Span<double> margins = block.Vector(), off = block.Vector(), alsoOff = anySpan ? block.Vector() : off;
            block.MvMul(d, margins);
            block.MvMul(first, off);
            if (anySpan)
            {
                block.MvMul(second, alsoOff);
            }

            Classify(block, Lengths(block, slotScales), margins, off, alsoOff, separated, violations);
        });
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Classify(Block block, Span<double> lengths, Span<double> margins, Span<double> off, Span<double> alsoOff, RowSet separated, Violations violations)
    {
        ReadOnlySpan<double> events = block.Events.Span, trials = block.TrialsOrOnes;
        double noise = working.Noise;
        for (int i = 0; i < events.Length; i++)
        {
            long row = block.Start + i;
            double tie = noise * lengths[i];
            if (trials[i] == 0 || suspects?.Contains(row) == false || Math.Max(Math.Max(Math.Abs(off[i]), Math.Abs(alsoOff[i])), Math.Abs(margins[i])) <= 2 * tie)
            {
                continue;
            }

            // A row with both outcomes stands on both sides, and is judged by the worse.
            int sign = events[i] == 0 ? -1 : events[i] == trials[i] ? 1 : margins[i] > 0 ? -1 : 1;
            if (sign * margins[i] > WorkingSet.Clearance / 2 * tie)
            {
                separated.Add(row);
            }
            else
            {
                violations.Add(Math.Abs(margins[i]) <= tie ? 0 : (float)(sign * margins[i] / lengths[i]), sign * off[i] / lengths[i], row, sign);
            }
        }
    }

    /// <summary>Each scaled row's Euclidean length.</summary>
    private static Span<double> Lengths(Block block, double[] scales)
    {
        Span<double> lengths = block.Vector(), x = block.Vector();
        lengths.Clear();
        for (int g = 0; g < block.Layout.Groups; g++)
        {
            x.Clear();
            Scatter.Gather(block.Codes[g].Span, block.Values[g].Span, scales.AsSpan(block.Layout.GroupStarts[g]), x);
            Kernel.AddSquares(x, lengths);
        }

        for (int j = 0; j < block.Layout.Dense; j++)
        {
            Kernel.VsMul(block.Dense[j].Span, scales[block.Layout.FirstDense + j], x);
            Kernel.AddSquares(x, lengths);
        }

        Kernel.Sqrt(lengths, lengths);
        return lengths;
    }
}
