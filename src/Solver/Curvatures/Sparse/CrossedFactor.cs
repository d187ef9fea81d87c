namespace VectorEngine.Solver.Curvatures.Sparse;

/// <summary>
/// A factor for two large crossed factors, whose elimination would fill a dense matrix over one's levels. Every other
/// column is regressed on the two by conjugate gradients, and those residuals' matrix is factored exactly.
/// </summary>
/// <remarks>The two factors' levels get only bounds on their variances, which serve the proof of overlap.</remarks>
internal sealed class CrossedFactor : ISparseFactor
{
    private readonly SparseGram gram;
    private readonly double[] diagonal;
    private readonly Parts parts;

    private CrossedFactor(SparseGram gram, double[] diagonal, Parts parts)
    {
        this.gram = gram;
        this.diagonal = diagonal;
        this.parts = parts;
    }

    public SparseGram Gram => gram;

    IGram IFactor.Gram => gram;

    public bool IsComplete => !Enumerable.Range(0, gram.Size).Any(IsLeftOut);

    /// <summary>It is not known.</summary>
    public double LogDeterminant => double.NaN;

    public ReadOnlySpan<double> Diagonal => diagonal;

    /// <summary>A crossed level's is not known, and its diagonal entry stands in.</summary>
    public ReadOnlySpan<double> Pivots => AllPivots;

    public double SolveCost => parts.Crossing.SolveCost;

    private double[] AllPivots =>
        field ??= [.. diagonal.Select((entry, j) => IsSparse(j) ? entry : parts.Tail.Pivots[TailIndex(j)])];

    /// <summary>The crossed levels that have any rows, by the set that they are joined to.</summary>
    private ILookup<int, int> Sets =>
        field ??= Enumerable
            .Range(0, gram.Size)
            .Where(j => IsSparse(j) && diagonal[j] > 0)
            .ToLookup(j => parts.Block.SetOf(gram.Slots[j]));

    public static CrossedFactor Of(
        SparseGram gram,
        LevelGraph crossing,
        double relativeFloor,
        double[]? floors,
        Execution execution
    )
    {
        double[] diagonal = gram.Diagonal(),
            least = SparseFactorisation.Floors(gram, diagonal, relativeFloor, floors);
        var block = new CrossedBlock(gram, crossing, diagonal, least);
        int[] border =
        [
            .. Enumerable.Range(0, gram.Size).Where(j => !crossing.Holds(gram.Slots[j])).OrderBy(j => gram.Slots[j]),
        ];
        double[][] residuals = new double[border.Length][];
        execution.For(border.Length, k =>
        {
            double[] column = gram.Entries.Times(Vectors.Axis(gram.Entries.Slots, gram.Slots[border[k]]));
            residuals[k] = Vectors.Times(block.Solve(column, execution.Cancellation), -1);
            residuals[k][gram.Slots[border[k]]] = 1;
        });

        // Taken between the residuals, where an error in the solves counts only by its square.
        var matrix = new Matrix(border.Length);
        execution.For(border.Length, k =>
        {
            double[] image = gram.ToSlots(gram.Times(gram.ToColumns(residuals[k])));
            for (int j = 0; j <= k; j++)
            {
                matrix[j, k] = Kernel.SumProd(residuals[j], image);
            }
        });
        var tail = new Cholesky(matrix, 0, execution, Array.ConvertAll(border, j => least[j]));
        int[] slots = Array.ConvertAll(border, j => gram.Slots[j]);
        return new(gram, diagonal, new Parts(crossing, block, slots, residuals, tail, execution.Cancellation));
    }

    public bool IsSparse(int column) => parts.Crossing.Holds(gram.Slots[column]);

    public bool HasVariance(int column) => !IsSparse(column);

    public bool IsLeftOut(int column) =>
        IsSparse(column) ? parts.Block.IsLeftOut(gram.Slots[column]) : parts.Tail.IsLeftOut(TailIndex(column));

    public IFactor Select(int[] columns, Execution execution) =>
        new CrossedFactor(gram.Select(columns), Array.ConvertAll(columns, j => diagonal[j]), parts);

    public double[] Solve(ReadOnlySpan<double> b)
    {
        double[] spread = gram.ToSlots(b);
        return Combine(
            parts.Block.Solve(spread, parts.Cancellation),
            parts.Tail.Solve(Array.ConvertAll(parts.Residuals, u => Kernel.SumProd(u, spread)))
        );
    }

    public double[] Regress(int column)
    {
        double[] coefficients = Combine(new double[gram.Entries.Slots], [.. parts.Tail.Regress(TailIndex(column)), -1]);
        coefficients[column] = 0;
        return coefficients;
    }

    public Dictionary<int, double> Relation(int column)
    {
        if (!IsSparse(column))
        {
            return IFactor.RelationOf(column, Regress(column));
        }

        bool IsWide(int j) =>
            gram.Entries.Pattern.GroupOf[gram.Slots[j]]
            == gram.Entries.Pattern.GroupOf[parts.Crossing.Wide.Start.Value];
        return diagonal[column] == 0
            ? new() { [column] = 1 }
            : Sets[parts.Block.SetOf(gram.Slots[column])]
                .ToDictionary(j => j, j => IsWide(j) == IsWide(column) ? 1.0 : -1);
    }

    /// <summary>Laid out as <see cref="SelectedInverse"/> has it.</summary>
    public double[][] InverseRoot(Execution execution)
    {
        double[][] tailRoot = parts.Tail.InverseRoot(execution);
        double[] bounds = parts.Block.VarianceBounds(gram),
            whole = new double[tailRoot.Length];
        int levels = parts.Border.Count(slot => slot < bounds.Length);
        return Array.ConvertAll(gram.Slots, slot =>
        {
            Array.Clear(whole);
            for (int k = 0; k < tailRoot.Length; k++)
            {
                Kernel.AddScaled(tailRoot[k], parts.Residuals[k][slot], whole);
            }

            double[] root = new double[gram.Entries.RowLength];
            whole.AsSpan(levels).CopyTo(root);
            root[^1] = double.Hypot(
                Vectors.Norm(whole.AsSpan(0, levels)),
                slot < bounds.Length ? Math.Sqrt(bounds[slot]) : 0
            );
            return root;
        });
    }

    private int TailIndex(int column) => Array.BinarySearch(parts.Border, gram.Slots[column]);

    private double[] Combine(double[] bySlot, double[] ofResiduals)
    {
        for (int k = 0; k < ofResiduals.Length; k++)
        {
            Kernel.AddScaled(parts.Residuals[k], ofResiduals[k], bySlot);
        }

        return gram.ToColumns(bySlot);
    }

    /// <param name="Block">Their block of A.</param>
    /// <param name="Border">The other columns' slots, in ascending order.</param>
    /// <param name="Residuals">Each of those less its regression on the two factors, as coefficients by slot.</param>
    /// <param name="Tail">The factor of the residuals' matrix.</param>
    private sealed record Parts(
        LevelGraph Crossing,
        CrossedBlock Block,
        int[] Border,
        double[][] Residuals,
        Cholesky Tail,
        CancellationToken Cancellation
    );
}
