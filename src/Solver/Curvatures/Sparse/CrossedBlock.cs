namespace VectorEngine.Solver.Curvatures.Sparse;

/// <summary>
/// The block of A over two crossed factors. The wide one is absorbed, and what that leaves for the other is solved by
/// conjugate gradients, without ever being formed.
/// </summary>
internal sealed class CrossedBlock
{
    // The residual, as a share of the right-hand side, at which a solve is as good as a factor's.
    private const double Tolerance = 1e-13;

    // Without rounding, as many iterations as unknowns would do.
    private const int MostIterationsEach = 10;

    private readonly LevelGraph crossing;
    private readonly int[] wides,
        narrows;
    private readonly double[] cells,
        diagonal,
        floors;

    // By slot: 1/diagonal, or 0 for one that is absent or left out. And where each wide slot's cells start.
    private readonly double[] reciprocals;
    private readonly int[] starts;

    // By slot: the set of slots that it is joined to, as a tree of parents.
    private readonly int[] parents;

    /// <param name="gram">The whole matrix.</param>
    /// <param name="own">Each column's diagonal entry.</param>
    /// <param name="least">Each column's floor.</param>
    [MethodImpl(Compile.Hot)]
    public CrossedBlock(SparseGram gram, LevelGraph crossing, double[] own, double[] least)
    {
        this.crossing = crossing;
        (wides, narrows, cells) = (gram.Entries.Pattern.One, gram.Entries.Pattern.Other, gram.Entries.Cells);
        int slots = gram.Entries.Pattern.Slots;
        (diagonal, floors, reciprocals, parents) = (
            new double[slots],
            new double[slots],
            new double[slots],
            Vectors.Indices(slots + 1)
        );
        starts = new int[slots + 1];
        starts[0] = crossing.Cells.Start.Value;
        for (int c = starts[0]; c < crossing.Cells.End.Value; c++)
        {
            starts[wides[c] + 1]++;
        }

        Vectors.Accumulate(starts);
        for (int j = 0; j < own.Length; j++)
        {
            if (crossing.Holds(gram.Slots[j]) && own[j] > least[j] && gram.Slots[j] is int slot)
            {
                (diagonal[slot], floors[slot], reciprocals[slot]) = (own[j], least[j], 1 / own[j]);
            }
        }

        LeaveOutOneOfEachFloatingSet(gram);
    }

    private int Ground => reciprocals.Length;

    public bool IsLeftOut(int slot) => reciprocals[slot] == 0;

    /// <summary>
    /// The same for all the slots that cells join. It is the number of slots for those that are tied to a fixed value.
    /// </summary>
    public int SetOf(int slot)
    {
        while (parents[slot] != slot)
        {
            slot = parents[slot] = parents[parents[slot]];
        }

        return slot;
    }

    /// <summary>Solves for the two factors' slots, and leaves 0 in all others.</summary>
    /// <exception cref="InputException">The iterations do not converge.</exception>
    [MethodImpl(Compile.Hot)]
    public double[] Solve(ReadOnlySpan<double> b, CancellationToken cancellation)
    {
        Range narrow = crossing.Narrow;
        double[] x = new double[b.Length],
            r = new double[reciprocals.Length],
            direction = new double[r.Length],
            image = new double[r.Length];
        Sweep(b, direction, r);
        Span<double> residual = r.AsSpan(narrow),
            p = direction.AsSpan(narrow),
            q = image.AsSpan(narrow),
            z = new double[p.Length];
        Kernel.VvSub(b[narrow], residual, residual);
        double before = 0,
            first = 0;
        for (int iteration = 0; ; iteration++)
        {
            cancellation.ThrowIfCancellationRequested();
            Kernel.VvMul(residual, reciprocals.AsSpan(narrow), z);
            double size = Kernel.SumProd(residual, z);
            first = iteration == 0 ? size : first;
            if (!(size > Tolerance * Tolerance * first))
            {
                break;
            }

            if (iteration > MostIterationsEach * (p.Length + 10))
            {
                throw Elimination.TooLarge("too few rows link them for the iterations to converge");
            }

            Kernel.VsMul(p, iteration == 0 ? 0 : size / before, p);
            Kernel.VvAdd(p, z, p);
            Kernel.VvMul(p, diagonal.AsSpan(narrow), q);
            Sweep([], direction, image);
            double step = size / Kernel.SumProd(p, q);
            Kernel.AddScaled(p, step, x.AsSpan(narrow));
            Kernel.AddScaled(q, -step, residual);
            before = size;
        }

        for (int slot = crossing.Wide.Start.Value; slot < crossing.Wide.End.Value; slot++)
        {
            x[slot] = reciprocals[slot] == 0 ? 0 : (b[slot] - Dot(slot, x)) * reciprocals[slot];
        }

        return x;
    }

    /// <summary>
    /// For each slot, a bound on its diagonal entry of the inverse: the resistance 1/w along some path of cells to a
    /// fixed slot.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    public double[] VarianceBounds(SparseGram gram)
    {
        double[] bounds = new double[reciprocals.Length];
        for (int slot = 0; slot < bounds.Length; slot++)
        {
            bounds[slot] = reciprocals[slot] == 0 ? 0 : 1 / Math.Max(0, diagonal[slot] - gram.Entries.DiagonalAt(slot));
        }

        // Any path gives a bound, so a sweep that reaches no new slot is the last.
        bool reachedMore = true;
        while (reachedMore)
        {
            reachedMore = false;
            for (int c = crossing.Cells.Start.Value; c < crossing.Cells.End.Value; c++)
            {
                ref double one = ref bounds[wides[c]],
                    other = ref bounds[narrows[c]];
                double resistance = 1 / cells[c],
                    nearer = double.MinNative(one, other) + resistance;
                reachedMore |= double.IsFinite(nearer) && double.IsInfinity(one + other);
                (one, other) = (double.MinNative(one, nearer), double.MinNative(other, nearer));
            }
        }

        return bounds;
    }

    [MethodImpl(Compile.Inline)]
    private double Dot(int wide, double[] x)
    {
        double sum = 0;
        for (int c = starts[wide]; c < starts[wide + 1]; c++)
        {
            sum += cells[c] * x[narrows[c]];
        }

        return sum;
    }

    /// <summary>
    /// y += CᵀD⁻¹·(b − C·x), where C holds the cells and D is the wide factor's diagonal. An empty b is zero.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    private void Sweep(ReadOnlySpan<double> b, double[] x, double[] y)
    {
        for (int slot = crossing.Wide.Start.Value; slot < crossing.Wide.End.Value; slot++)
        {
            ReadOnlySpan<int> others = narrows.AsSpan(starts[slot]..starts[slot + 1]);
            ReadOnlySpan<double> weights = cells.AsSpan(starts[slot], others.Length);
            double sum = b.IsEmpty ? 0 : b[slot];
            for (int c = 0; c < others.Length; c++)
            {
                sum -= weights[c] * x[others[c]];
            }

            sum *= reciprocals[slot];
            for (int c = 0; c < others.Length; c++)
            {
                y[others[c]] += weights[c] * sum;
            }
        }
    }

    /// <summary>
    /// Raising one factor and lowering the other changes no row in a set of slots that cells join, unless the set is
    /// tied to a slot that stays 0, or has more on its diagonal. The last column of any other set is aliased.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    private void LeaveOutOneOfEachFloatingSet(SparseGram gram)
    {
        void Join(int one, int other)
        {
            (one, other) = (SetOf(one), SetOf(other));
            parents[Math.Min(one, other)] = Math.Max(one, other);
        }

        for (int c = crossing.Cells.Start.Value; c < crossing.Cells.End.Value; c++)
        {
            (int wide, int narrow) = (wides[c], narrows[c]);
            if (cells[c] > double.MaxNative(floors[wide], floors[narrow]))
            {
                Join(reciprocals[wide] == 0 ? Ground : wide, reciprocals[narrow] == 0 ? Ground : narrow);
            }
        }

        for (int slot = 0; slot < Ground; slot++)
        {
            if (diagonal[slot] > gram.Entries.DiagonalAt(slot))
            {
                Join(slot, Ground);
            }
        }

        bool[] isTied = new bool[Ground + 1];
        isTied[Ground] = true;
        for (int j = gram.Size - 1; j >= 0; j--)
        {
            if (gram.Slots[j] < Ground && reciprocals[gram.Slots[j]] != 0 && !isTied[SetOf(gram.Slots[j])])
            {
                isTied[SetOf(gram.Slots[j])] = true;
                reciprocals[gram.Slots[j]] = 0;
            }
        }
    }
}
