namespace VectorEngine.Solver.Curvatures.Sparse;

/// <summary>
/// The order in which a pattern's slots are eliminated, and the entries that this fills in. The widest groups go first
/// and stay sparse. Those that would fill in too much are the tail, which is factored as a dense matrix with the dense
/// slots.
/// </summary>
/// <remarks>
/// A slot's place is its number in that order. The widest group's block is diagonal, so it always stays sparse.
/// </remarks>
internal sealed class Elimination
{
    // No group stays sparse at more multiply-adds than these, which take about a minute.
    private const double MostSparseCost = 5e10;

    private Elimination(int[] placeOf, int[] starts, int[] later)
    {
        PlaceOf = placeOf;
        Starts = starts;
        Later = later;
        SlotAt = new int[placeOf.Length];
        for (int slot = 0; slot < placeOf.Length; slot++)
        {
            SlotAt[placeOf[slot]] = slot;
        }
    }

    public int[] PlaceOf { get; }

    public int[] SlotAt { get; }

    /// <summary>How many places stay sparse.</summary>
    public int Sparse => Starts.Length - 1;

    /// <summary>The places of the widest group, which no other is eliminated into.</summary>
    public int Leaves { get; private init; }

    /// <summary>Where each sparse place's entries start in <see cref="Later"/>, and where the last ends.</summary>
    public int[] Starts { get; }

    /// <summary>For each sparse place, the later ones that it has an entry for, in ascending order.</summary>
    public int[] Later { get; }

    /// <summary>For each cell, its entry in <see cref="Later"/>; −1 if it lies in the tail.</summary>
    public int[] EntryOf { get; private set; } = [];

    /// <summary>Roughly the cycles that a factor takes.</summary>
    public double Cost { get; private init; }

    public static InputException TooLarge(string why) =>
        new(
            $"The factors have too many levels that cross one another for an exact fit: {why}. "
                + "Fit them with a ridge (FitOptions.Penalty, with Penalty.Alpha 0), or leave one out."
        );

    public static Elimination Of(SparsePattern pattern, SparseOptions options)
    {
        int[] widths = pattern.Widths,
            order = [.. Enumerable.Range(0, widths.Length).OrderByDescending(g => widths[g])];
        int[] placeOf = new int[pattern.Slots];
        int next = 0;
        foreach (int g in order)
        {
            Vectors.Count(placeOf.AsSpan(widths[..g].Sum(), widths[g]), next);
            next += widths[g];
        }

        var fill = new Fill(pattern, placeOf);
        fill.TryExtend(widths[order[0]], double.PositiveInfinity);
        foreach (int width in order.Skip(1).Select(g => widths[g]))
        {
            options.Execution.Cancellation.ThrowIfCancellationRequested();
            double left = pattern.Slots - fill.Sparse,
                denseCost = (Math.Pow(left, 3) - Math.Pow(left - width, 3)) / 3;
            if (
                width < options.LeastSparseLevels
                || !fill.TryExtend(width, Math.Min(MostSparseCost, denseCost / options.DenseSpeed))
            )
            {
                break;
            }
        }

        int tail = pattern.Slots - fill.Sparse;
        double cost = (8.0 * fill.Later.Count) + (Math.Pow(tail, 3) / 3 / options.DenseSpeed);
        var elimination = new Elimination(placeOf, [.. fill.Starts], [.. fill.Later])
        {
            Leaves = widths[order[0]],
            Cost = cost,
        };
        elimination.EntryOf = fill.Entries();
        return elimination;
    }

    public ReadOnlySpan<int> LaterOf(int place) => Later.AsSpan(Starts[place]..Starts[place + 1]);

    /// <summary>
    /// The symbolic factorisation: a place's entries are its cells', and those of each place whose first entry it is.
    /// </summary>
    private sealed class Fill
    {
        private readonly int[] cellStarts,
            cellPlaces,
            cellNumbers,
            firstChild,
            sibling,
            seenAt;

        [MethodImpl(Compile.Hot)]
        public Fill(SparsePattern pattern, int[] placeOf)
        {
            (int[] one, int[] other, int slots) = (pattern.One, pattern.Other, pattern.Slots);
            (cellStarts, cellPlaces, cellNumbers) = (new int[slots + 2], new int[one.Length], new int[one.Length]);
            for (int c = 0; c < one.Length; c++)
            {
                cellStarts[Math.Min(placeOf[one[c]], placeOf[other[c]]) + 2]++;
            }

            Vectors.Accumulate(cellStarts);
            for (int c = 0; c < one.Length; c++)
            {
                int at = cellStarts[Math.Min(placeOf[one[c]], placeOf[other[c]]) + 1]++;
                cellPlaces[at] = Math.Max(placeOf[one[c]], placeOf[other[c]]);
                cellNumbers[at] = c;
            }

            // These hold a place plus one, so that 0 is none.
            (firstChild, sibling, seenAt) = (new int[slots], new int[slots], new int[slots]);
            Later = new(one.Length);
        }

        public List<int> Starts { get; } = [0];

        public List<int> Later { get; }

        public int Sparse => Starts.Count - 1;

        /// <summary>
        /// Makes so many more places sparse, unless that would cost more multiply-adds than the budget.
        /// </summary>
        [MethodImpl(Compile.Hot)]
        public bool TryExtend(int count, double budget)
        {
            int first = Sparse;
            for (int place = first; place < first + count; place++)
            {
                int start = Later.Count;
                foreach (int later in cellPlaces.AsSpan(cellStarts[place]..cellStarts[place + 1]))
                {
                    Later.Add(later);
                    seenAt[later] = place + 1;
                }

                for (int child = firstChild[place] - 1; child >= 0; child = sibling[child] - 1)
                {
                    for (int at = Starts[child] + 1; at < Starts[child + 1]; at++)
                    {
                        if (seenAt[Later[at]] != place + 1)
                        {
                            seenAt[Later[at]] = place + 1;
                            Later.Add(Later[at]);
                        }
                    }
                }

                Span<int> entries = CollectionsMarshal.AsSpan(Later)[start..];
                entries.Sort();
                Starts.Add(Later.Count);
                if (!entries.IsEmpty)
                {
                    sibling[place] = firstChild[entries[0]];
                    firstChild[entries[0]] = place + 1;
                }

                if ((budget -= (double)entries.Length * entries.Length) < 0)
                {
                    CollectionsMarshal.SetCount(Starts, first + 1);
                    CollectionsMarshal.SetCount(Later, Starts[^1]);
                    return false;
                }
            }

            return true;
        }

        [MethodImpl(Compile.Hot)]
        public int[] Entries()
        {
            int[] entries = new int[cellNumbers.Length],
                entryAt = seenAt;
            Array.Fill(entries, -1);
            for (int place = 0; place < Sparse; place++)
            {
                for (int at = Starts[place]; at < Starts[place + 1]; at++)
                {
                    entryAt[Later[at]] = at;
                }

                for (int at = cellStarts[place]; at < cellStarts[place + 1]; at++)
                {
                    entries[cellNumbers[at]] = entryAt[cellPlaces[at]];
                }
            }

            return entries;
        }
    }
}
