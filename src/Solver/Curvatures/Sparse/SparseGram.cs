namespace VectorEngine.Solver.Curvatures.Sparse;

/// <summary>A symmetric matrix over the groups' slots and then the dense ones.</summary>
/// <param name="Pattern">The groups, and the cells between them.</param>
/// <param name="Rows">
/// For each of the groups' slots, its entries with the dense ones, padding, and its diagonal entry.
/// </param>
/// <param name="Corner">The dense slots' upper triangle.</param>
internal sealed record SparseEntries(SparsePattern Pattern, double[] Rows, double[] Cells, Matrix Corner)
{
    public int RowLength { get; } = RowLengthFor(Corner.Size);

    public int Slots => Pattern.Slots + Corner.Size;

    /// <summary>The length of a slot's row: whole vectors of four.</summary>
    public static int RowLengthFor(int dense) => (dense + 4) & ~3;

    public double DiagonalAt(int slot) =>
        slot < Pattern.Slots ? Rows[((slot + 1) * RowLength) - 1] : Corner[slot - Pattern.Slots, slot - Pattern.Slots];

    /// <summary>The product with a vector over the slots.</summary>
    [MethodImpl(Compile.Hot)]
    public double[] Times(double[] x)
    {
        (int[] one, int[] other, double[] cells, int first) = (Pattern.One, Pattern.Other, Cells, Pattern.Slots);
        double[] y = new double[x.Length],
            dense = new double[RowLength],
            denseSums = new double[RowLength];
        x.AsSpan(first).CopyTo(dense);
        for (int slot = 0; slot < first; slot++)
        {
            ReadOnlySpan<double> row = Rows.AsSpan(slot * dense.Length, dense.Length);
            y[slot] = ShortRows.Dot(row, dense) + (row[^1] * x[slot]);
            ShortRows.AddScaled(row, x[slot], denseSums);
        }

        // A slot's cells with one other group come in a run, whose sum stays in a register.
        int c = 0;
        while (c < cells.Length)
        {
            int slot = one[c];
            double sum = 0,
                own = x[slot];
            for (; c < cells.Length && one[c] == slot; c++)
            {
                sum += cells[c] * x[other[c]];
                y[other[c]] += cells[c] * own;
            }

            y[slot] += sum;
        }

        Kernel.VvAdd(denseSums.AsSpan(0, Corner.Size), Corner.SymmetricTimes(x.AsSpan(first)), y.AsSpan(first));

        return y;
    }
}

/// <summary>
/// Some columns of a sparse matrix, with any more on its diagonal. Its size is that of the cells that occur.
/// </summary>
/// <param name="entries">The matrix over the slots.</param>
/// <param name="extra">For each column, what is added to its diagonal; null for nothing.</param>
internal sealed class SparseGram(SparseEntries entries, int[] slots, double[]? extra = null) : IGram
{
    // In the linear predictor. A weight changes by up to e to this, so a longer step outruns its own curvature.
    private const double LongestMove = 2.5;

    public SparseEntries Entries => entries;

    public int[] Slots => slots;

    public int Size => slots.Length;

    public int RowEntries => entries.Pattern.Widths.Length + entries.Corner.Size;

    public double ProductsInFactor => entries.Pattern.FactorCost / (entries.Rows.Length + (4.0 * entries.Cells.Length));

    /// <summary>The levels of the widest group.</summary>
    public int[] DisjointColumns
    {
        get
        {
            int widest = Array.IndexOf(entries.Pattern.Widths, entries.Pattern.Widths.Max());
            return Array.FindAll(Vectors.Indices(Size), j => IsLevel(j) && entries.Pattern.GroupOf[slots[j]] == widest);
        }
    }

    /// <summary>Whether a column is one of a group's.</summary>
    public bool IsLevel(int column) => slots[column] < entries.Pattern.Slots;

    [MethodImpl(Compile.Hot)]
    public double[] Diagonal()
    {
        double[] diagonal = new double[slots.Length];
        for (int j = 0; j < diagonal.Length; j++)
        {
            diagonal[j] = entries.DiagonalAt(slots[j]) + (extra?[j] ?? 0);
        }

        return diagonal;
    }

    public IGram PlusDiagonal(double[] more) =>
        new SparseGram(entries, slots, extra is null ? [.. more] : Vectors.Plus(extra, 1, more));

    public IGram Plus(IGram other) => new DenseGram(ToDense()).Plus(other);

    /// <summary>Some of the columns, at no cost.</summary>
    public SparseGram Select(IReadOnlyList<int> columns) =>
        new(entries, [.. columns.Select(j => slots[j])], extra is null ? null : [.. columns.Select(j => extra[j])]);

    IGram IGram.Select(IReadOnlyList<int> columns) => Select(columns);

    public double[] ToSlots(ReadOnlySpan<double> columns) => Vectors.Spread(columns, slots, entries.Slots);

    public double[] ToColumns(double[] spread) => Vectors.Pick(spread, slots);

    /// <summary>A·x.</summary>
    public double[] Times(ReadOnlySpan<double> x)
    {
        double[] y = ToColumns(entries.Times(ToSlots(x)));
        for (int j = 0; j < extra?.Length; j++)
        {
            y[j] += extra[j] * x[j];
        }

        return y;
    }

    /// <inheritdoc cref="SparseFactorisation"/>
    public IFactor Factor(double relativeFloor, Execution execution, double[]? floors = null) =>
        entries.Pattern.Crossing is { } crossing
            ? CrossedFactor.Of(this, crossing, relativeFloor, floors, execution)
            : SparseFactorisation.Run(this, relativeFloor, floors, execution);

    /// <summary>Iterations give no entries of the inverse, so even crossed factors are eliminated.</summary>
    public (double[][] Root, double[]? Cells) InverseAtRows(double relativeFloor, Execution execution) =>
        SparseFactorisation.Run(this, relativeFloor, null, execution).InverseAtCells(execution);

    public Outline ToOutline(bool hasIntercept)
    {
        double[] sums = hasIntercept ? Times(Vectors.Axis(Size, 0)) : new double[Size];
        return new(OutlineShape.Of(entries.Pattern.Widths, slots, hasIntercept), Diagonal(), sums, entries.Corner);
    }

    /// <summary>A row has one entry in each group.</summary>
    [MethodImpl(Compile.Hot)]
    public double Reach(ReadOnlySpan<double> moves)
    {
        int[] groupOf = entries.Pattern.GroupOf;
        double[] largest = new double[entries.Pattern.Widths.Length];
        double dense = 0;
        for (int j = 0; j < slots.Length; j++)
        {
            if (slots[j] >= groupOf.Length)
            {
                dense += Math.Abs(moves[j]);
            }
            else if (!(Math.Abs(moves[j]) <= largest[groupOf[slots[j]]]))
            {
                largest[groupOf[slots[j]]] = Math.Max(largest[groupOf[slots[j]]], Math.Abs(moves[j]));
            }
        }

        return dense + largest.Sum();
    }

    /// <summary>
    /// A rare level's few rows may all be saturated, and Newton would then throw it far past its maximum. A line search
    /// could only stop that by cutting back every other level's step too.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    public double[]? Restraint(double[] gradient, double[] extents)
    {
        double[] diagonal = Diagonal();
        double[]? restraint = null;
        for (int j = 0; j < diagonal.Length; j++)
        {
            if (IsLevel(j) && (Math.Abs(gradient[j]) * extents[j] / LongestMove) - diagonal[j] is > 0 and double more)
            {
                (restraint ??= new double[diagonal.Length])[j] = more;
            }
        }

        return restraint;
    }

    public Matrix ToDense()
    {
        var matrix = new Matrix(Size);
        for (int k = 0; k < Size; k++)
        {
            Times(Vectors.Axis(Size, k)).AsSpan(0, k + 1).CopyTo(matrix.Column(k).Span);
        }

        return matrix;
    }
}
