namespace VectorEngine.Solver.Bases;

/// <summary>Finds the coefficients that move the rows of each level by a given amount, which is by slot.</summary>
internal static class LevelMoves
{
    // Where levels move by 1 or more, a column that moves no row by this much is rounding.
    private const double LeastMove = 1e-6;

    /// <summary>For the original columns, with 0 for any that is aliased.</summary>
    public static double[] Express(Basis basis, double[] moves, Execution execution)
    {
        // Most levels have a column of their own. The others, such as a reference level, take a least-squares fit.
        int[] slots = basis.Original.Layout.Slots;
        double[] direction = new double[slots.Length],
            rest = [.. moves];
        foreach (int j in basis.Kept)
        {
            direction[j] = moves[slots[j]];
            rest[slots[j]] = 0;
        }

        if (!rest.AsSpan().ContainsAnyExcept(0))
        {
            return direction;
        }

        double[] fitted = basis.Working.CoefficientsFor(basis.Original, LeastSquares(basis, rest, execution)),
            extents = Totals.Extents(basis.Original, execution);
        return [.. direction.Select((d, j) => Math.Abs((d + fitted[j]) * extents[j]) > LeastMove ? d + fitted[j] : 0)];
    }

    /// <summary>The same as working coefficients, by least squares.</summary>
    public static double[] LeastSquares(Basis basis, double[] moves, Execution execution)
    {
        using Sums pull = basis.Working.Run(new PullPass(moves), execution);
        return basis.Factor.Solve(basis.Working.Layout.ToColumns(pull.Totals));
    }

    /// <summary>The same, or null if the columns cannot make those moves.</summary>
    public static double[]? Exactly(Basis basis, double[] moves, Execution execution)
    {
        double[] beta = LeastSquares(basis, moves, execution);
        using Sums misfit = basis.Working.Run(new MisfitPass(moves, basis.Working.Layout.ToSlots(beta)), execution);
        return misfit.Maxima[0] < LeastMove ? beta : null;
    }

    private static Span<double> MovesOf(Block block, double[] moves)
    {
        Span<double> t = block.Vector();
        t.Clear();
        for (int g = 0; g < block.Layout.Groups; g++)
        {
            Scatter.Gather(block.Codes[g].Span, [], moves.AsSpan(block.Layout.GroupStarts[g]), t);
        }

        return t;
    }

    private sealed class MisfitPass(double[] moves, double[] beta) : Pass<Sums>
    {
        public override Sums Start(Layout layout) => new(0, 1);

        public override void Add(Block block, Sums reply)
        {
            Span<double> fitted = block.Vector(),
                live = block.Vector();
            block.MvMul(beta, fitted);
            Kernel.VvSub(fitted, MovesOf(block, moves), fitted);
            Kernel.EitherNonZero(block.TrialsOrOnes, block.TrialsOrOnes, live);
            reply.Maxima[0] = Math.Max(reply.Maxima[0], Kernel.MaxProduct(fitted, live));
        }
    }

    /// <summary>Xᵀ·t over the trials, where t is a sum of moves of the rows' levels.</summary>
    private sealed class PullPass(double[] moves) : Pass<Sums>
    {
        public override Sums Start(Layout layout) => new(layout.SlotCount);

        public override void Add(Block block, Sums reply)
        {
            Span<double> t = MovesOf(block, moves);
            Kernel.VvMul(t, block.TrialsOrOnes, t);
            block.SumProd(t, reply.Totals);
        }
    }
}
