namespace VectorEngine.Solver.Fitting.Separating;

/// <summary>The separated rows, and a direction for them. With none, there may be no mask.</summary>
internal sealed record SeparatedRows(RowMask? Mask, RowSet Rows, double[] Direction);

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
    private readonly RowMask? suspects;
    private readonly WorkingSet working;
    private readonly int dimension;

    private SeparationSearch(
        Design design,
        double[] scales,
        Execution execution,
        (RowMask Suspects, double[][] Free)? known
    )
    {
        this.design = design;
        this.scales = scales;
        this.execution = execution;
        suspects = known?.Suspects;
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
        working = new WorkingSet(
            dimension,
            Vectors.Epsilon * (subspace is null ? 8 : 256) * (2 + Math.Sqrt(design.Columns))
        );
    }

    /// <summary>Null if float64 cannot tell.</summary>
    /// <param name="design">A design of full rank.</param>
    /// <param name="known">
    /// If all but some suspect rows are proved to overlap: those, and the directions that the others leave free.
    /// </param>
    public static SeparatedRows? Run(
        Design design,
        Execution execution,
        (RowMask Suspects, double[][] Free)? known = null
    ) => new SeparationSearch(design, Scales(design, execution), execution, known).Run();

    /// <summary>
    /// Scales that bring each column's typical value near 1, so that neither units nor outliers set the tolerance.
    /// </summary>
    private static double[] Scales(Design design, Execution execution)
    {
        double[] sizes = RowSamples.Of(design, execution, runs: 32, runRows: 8).TypicalSizes();
        if (sizes.Contains(0))
        {
            sizes = [.. Totals.Extents(design, execution).Select((extent, j) => sizes[j] > 0 ? sizes[j] : extent)];
        }

        return Array.ConvertAll(sizes, ScaledDesign.ScaleFor);
    }

    private SeparatedRows? Run()
    {
        for (int round = 0; round < MostRounds && working.Solve(execution.Cancellation); round++)
        {
            double[] direction = ToDesign(working.Direction);
            if (working.SpansAll)
            {
                return new(null, new RowSet(0, new RowBits(0)), direction);
            }

            DirectionCheck check = CheckOf(direction);
            (long Row, int Sign)[] worst = [.. design.Run(check, execution).Worst()];
            if (worst.Length == 0)
            {
                RowMask separated = check.SeparatedIn(design);
                return new(separated, separated.Gather(execution), direction);
            }

            var rows = FetchedRows
                .Of(design, worst.Select(violation => violation.Row), 1, execution)
                .ToDictionary(row => row.Number);
            Array.ForEach(worst, violation =>
                working.Add(ToWorking(rows[violation.Row].Spread(design.Layout), violation.Sign))
            );
        }

        return null;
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

    private DirectionCheck CheckOf(double[] direction)
    {
        Layout layout = design.Layout;
        double[] Free(int seed) =>
            layout.ToSlots(ToDesign(Vectors.Unit(working.OffSpan(Vectors.Generic(dimension, seed)))));
        double[][] free = working.HasSpan || subspace is not null ? [Free(1), Free(2)] : [Free(1)];
        return new(
            layout.ToSlots(direction),
            free,
            layout.ToSlots(scales),
            working.Noise,
            suspects,
            32 + (4 * dimension)
        );
    }
}
