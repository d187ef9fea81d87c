namespace VectorEngine.Solver.Curvatures.Sparse;

/// <summary>What an elimination leaves. The entries of L are those given here times their place's reciprocal.</summary>
/// <param name="Order">The places.</param>
/// <param name="Values">The entries of <see cref="Elimination.Later"/>.</param>
/// <param name="Rows">
/// Each of the groups' slots' entries with the dense ones, laid out as in <see cref="SparseEntries"/>.
/// </param>
/// <param name="Pivots">D, for the sparse places.</param>
/// <param name="Reciprocals">1/D, or 0 for a place that is left out.</param>
/// <param name="Tail">The factor of what is left.</param>
/// <param name="TailIndex">Each place's column there, or −1.</param>
internal sealed record SparseParts(
    Elimination Order,
    double[] Values,
    double[] Rows,
    double[] Pivots,
    double[] Reciprocals,
    Cholesky Tail,
    int[] TailIndex
);

/// <summary>
/// A factor whose columns are taken in the order of an <see cref="Elimination"/>, with the dense ones last.
/// </summary>
internal sealed class SparseFactor : ISparseFactor
{
    private readonly SparseGram gram;
    private readonly SparseParts parts;
    private readonly Elimination order;
    private readonly double[] diagonal,
        pivots;
    private readonly int[] places;

    [MethodImpl(Compile.Hot)]
    public SparseFactor(SparseGram gram, double[] diagonal, SparseParts parts)
    {
        this.gram = gram;
        this.diagonal = diagonal;
        this.parts = parts;
        order = parts.Order;
        (places, pivots) = (new int[gram.Size], new double[gram.Size]);
        IsComplete = true;
        for (int j = 0; j < places.Length; j++)
        {
            int place = places[j] = gram.IsLevel(j) ? order.PlaceOf[gram.Slots[j]] : gram.Slots[j];
            pivots[j] = place < order.Sparse ? parts.Pivots[place] : parts.Tail.Pivots[parts.TailIndex[place]];
            IsComplete &= !IsLeftOut(j);
        }
    }

    public SparseGram Gram => gram;

    IGram IFactor.Gram => gram;

    public bool IsComplete { get; }

    public double LogDeterminant => pivots.Sum(Math.Log);

    public ReadOnlySpan<double> Diagonal => diagonal;

    public ReadOnlySpan<double> Pivots => pivots;

    public double SolveCost => (2.0 * (parts.Values.Length + parts.Rows.Length)) + Math.Pow(parts.Tail.Size, 2);

    private int FirstDense => order.PlaceOf.Length;

    /// <summary>For each place, its column or −1.</summary>
    private int[] ColumnAt => field ??= Vectors.Inverse(places, parts.TailIndex.Length);

    /// <summary>For each sparse place, those whose first entry it is.</summary>
    private ILookup<int, int> Children =>
        field ??= Enumerable
            .Range(0, order.Sparse)
            .Where(place => order.LaterOf(place) is [int first, ..] && first < order.Sparse)
            .ToLookup(place => order.LaterOf(place)[0]);

    public bool IsLeftOut(int column) =>
        places[column] < order.Sparse
            ? parts.Reciprocals[places[column]] == 0
            : parts.Tail.IsLeftOut(parts.TailIndex[places[column]]);

    public bool IsSparse(int column) => places[column] < order.Sparse;

    public IFactor Select(int[] columns, Execution execution) =>
        new SparseFactor(gram.Select(columns), Array.ConvertAll(columns, j => diagonal[j]), parts);

    [MethodImpl(Compile.Hot)]
    public double[] Solve(ReadOnlySpan<double> b)
    {
        int length = gram.Entries.RowLength;
        double[] x = Vectors.Spread(b, places, FirstDense + length),
            inTail = new double[parts.Tail.Size];

        (int[] starts, int[] later, double[] values) = (order.Starts, order.Later, parts.Values);
        for (int place = 0; place < order.Sparse; place++)
        {
            double scale = -x[place] * parts.Reciprocals[place];
            if (parts.Reciprocals[place] != 0 && scale != 0)
            {
                for (int at = starts[place]; at < starts[place + 1]; at++)
                {
                    x[later[at]] += scale * values[at];
                }

                ShortRows.AddScaled(
                    parts.Rows.AsSpan(order.SlotAt[place] * length, length),
                    scale,
                    x.AsSpan(FirstDense)
                );
            }
        }

        for (int place = order.Sparse; place < parts.TailIndex.Length; place++)
        {
            if (parts.TailIndex[place] >= 0)
            {
                inTail[parts.TailIndex[place]] = x[place];
            }
        }

        return Back(x, parts.Tail.Solve(inTail));
    }

    public double[] Regress(int column)
    {
        // The column less its regression is the vector that the places before it take to zero.
        int index = parts.TailIndex[places[column]];
        double[] inTail = new double[parts.Tail.Size];
        parts.Tail.Regress(index).CopyTo(inTail, 0);
        inTail[index] = -1;
        double[] coefficients = Back(new double[FirstDense + gram.Entries.RowLength], inTail);
        coefficients[column] = 0;
        return coefficients;
    }

    public Dictionary<int, double> Relation(int column)
    {
        if (diagonal[column] == 0)
        {
            return new() { [column] = 1 };
        }

        if (places[column] >= order.Sparse)
        {
            return IFactor.RelationOf(column, Regress(column));
        }

        // Only the places that were eliminated into it can take part, and each depends on later ones alone.
        Dictionary<int, double> byPlace = new() { [places[column]] = 1 };
        Queue<int> waiting = new(Children[places[column]]);
        while (waiting.TryDequeue(out int place))
        {
            double sum = 0;
            for (int at = order.Starts[place]; at < order.Starts[place + 1] && parts.Reciprocals[place] != 0; at++)
            {
                sum += byPlace.TryGetValue(order.Later[at], out double weight) ? weight * parts.Values[at] : 0;
            }

            if (sum != 0)
            {
                byPlace[place] = -sum * parts.Reciprocals[place];
            }

            foreach (int child in Children[place])
            {
                waiting.Enqueue(child);
            }
        }

        return byPlace.ToDictionary(part => ColumnAt[part.Key], part => part.Value);
    }

    /// <inheritdoc cref="SelectedInverse"/>
    public double[][] InverseRoot(Execution execution) =>
        ByColumn(SelectedInverse.Of(parts, gram.Entries.RowLength, withLeaves: false, execution).Root);

    /// <summary>The same, and what the vectors leave out of A⁻¹ at each of the pattern's cells.</summary>
    public (double[][] Root, double[] Cells) InverseAtCells(Execution execution)
    {
        var inverse = SelectedInverse.Of(parts, gram.Entries.RowLength, withLeaves: true, execution);
        return (ByColumn(inverse.Root), inverse.AtCells(gram.Entries.Pattern));
    }

    private double[][] ByColumn(double[][] byPlace) => Array.ConvertAll(places, place => byPlace[place]);

    /// <summary>
    /// Completes a solution, given the tail's part of it and what the forward sweep left in the sparse places.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    private double[] Back(double[] x, double[] inTail)
    {
        int length = gram.Entries.RowLength;
        for (int place = order.Sparse; place < x.Length; place++)
        {
            x[place] =
                place < parts.TailIndex.Length && parts.TailIndex[place] >= 0 ? inTail[parts.TailIndex[place]] : 0;
        }

        (int[] starts, int[] later, double[] values) = (order.Starts, order.Later, parts.Values);
        for (int place = order.Sparse - 1; place >= 0; place--)
        {
            if (parts.Reciprocals[place] == 0)
            {
                x[place] = 0;
                continue;
            }

            // Two sums halve the wait for each addition.
            double sum = ShortRows.Dot(parts.Rows.AsSpan(order.SlotAt[place] * length, length), x.AsSpan(FirstDense)),
                second = 0;
            for (int at = starts[place]; at < starts[place + 1]; at++)
            {
                (sum, second) = (second, sum + (values[at] * x[later[at]]));
            }

            x[place] = (x[place] - sum - second) * parts.Reciprocals[place];
        }

        return Vectors.Pick(x, places);
    }
}
