namespace VectorEngine.Solver.Likelihoods.Counting;

/// <summary>
/// The levels whose rows all fall in the first class or all in the last, which counting finds before any fit. Leaving
/// their rows out can make a level of another factor so, and the count is repeated until it finds no more.
/// </summary>
/// <param name="Mask">Their rows.</param>
/// <param name="Pushes">
/// For each slot, a move of the predictor. Together they move each of those rows its own way by 1 or more.
/// </param>
/// <param name="ByGroup">How many there are in each group.</param>
internal sealed record OneClassLevels(RowMask Mask, double[] Pushes, int[] ByGroup)
{
    // A push must outweigh those of later rounds. Beyond this ratio, the rounding of the largest would swamp the least.
    private const double LargestPush = 1e9;

    /// <summary>Null if there are none.</summary>
    public static OneClassLevels? Find(Design design, int classes, Execution execution)
    {
        Layout layout = design.Layout;
        double[] pushes = new double[layout.SlotCount];
        int[] byGroup = new int[layout.Groups];
        bool[] isOut = new bool[layout.FirstDense];
        List<List<(int Slot, int Sign)>> rounds = [];
        int others = layout.Groups - 1;
        while (rounds.Count == 0 || (others > 0 && Math.Pow(others, rounds.Count) < LargestPush))
        {
            using Sums counts = design.Run(
                new CountPass(classes, [.. isOut], byGroup.Select(count => count > 0).ToArray()),
                execution
            );
            List<(int Slot, int Sign)> found = [];
            for (int g = 0; g < layout.Groups; g++)
            {
                for (int slot = layout.GroupStarts[g]; slot < layout.GroupStarts[g] + layout.GroupWidths[g]; slot++)
                {
                    if (
                        Math.Sign(counts.Totals[2 * slot]) - Math.Sign(counts.Totals[(2 * slot) + 1])
                        is not 0
                            and int sign
                    )
                    {
                        found.Add((slot, sign));
                        isOut[slot] = true;
                        byGroup[g]++;
                    }
                }
            }

            if (found.Count == 0)
            {
                break;
            }

            rounds.Add(found);
        }

        double size = 1;
        foreach (List<(int Slot, int Sign)> round in Enumerable.Reverse(rounds))
        {
            round.ForEach(level => pushes[level.Slot] = level.Sign * size);
            size = (others * size) + 1;
        }

        return rounds.Count == 0
            ? null
            : new(new LevelRows(design, isOut, [.. byGroup.Select(count => count > 0)]), pushes, byGroup);
    }

    /// <summary>
    /// For each slot of a plain factor, the trials above the first class, and then those below the last. The caller
    /// owns them.
    /// </summary>
    public static Sums Count(Design design, int classes, Execution execution) =>
        design.Run(new CountPass(classes, [], []), execution);

    /// <summary>Sets the entries of the rows in a level that is out to 0.</summary>
    [MethodImpl(Compile.Hot)]
    private static void ZeroOut(Block block, bool[] isOut, bool[] groupHasOut, Span<double> live)
    {
        for (int g = 0; g < groupHasOut.Length; g++)
        {
            ReadOnlySpan<int> codes = groupHasOut[g] ? block.Codes[g].Span : [];
            ReadOnlySpan<bool> own = isOut.AsSpan(block.Layout.GroupStarts[g]);
            for (int i = 0; i < codes.Length; i++)
            {
                if (own[codes[i]])
                {
                    live[i] = 0;
                }
            }
        }
    }

    /// <summary>
    /// For each slot of a plain factor, the remaining trials above the first class, and those below the last.
    /// </summary>
    private sealed class CountPass(int classes, bool[] isOut, bool[] groupHasOut) : Pass<Sums>
    {
        public override Sums Start(Layout layout) => new(2 * layout.FirstDense);

        public override void Add(Block block, Sums reply)
        {
            Span<double> live = block.Vector(),
                above = block.Vector(),
                below = block.Vector();
            live.Fill(1);
            ZeroOut(block, isOut, groupHasOut, live);
            Outside(block, 0, live, above);
            Outside(block, classes - 1, live, below);
            for (int g = 0; g < block.Layout.Groups; g++)
            {
                if (block.Values[g].IsEmpty)
                {
                    Scatter.AddPairs(
                        block.Codes[g].Span,
                        above,
                        below,
                        reply.Totals[(2 * block.Layout.GroupStarts[g])..]
                    );
                }
            }
        }

        private void Outside(Block block, int number, ReadOnlySpan<double> live, Span<double> counts)
        {
            block.Count(classes == 2 ? 1 - number : number, classes, counts);
            if (classes > 2)
            {
                Kernel.VvSub(block.TrialsOrOnes, counts, counts);
            }

            Kernel.VvMul(counts, live, counts);
        }
    }

    private sealed class LevelRows(Design design, bool[] isOut, bool[] groupHasOut) : RowMask(design)
    {
        [MethodImpl(Compile.Hot)]
        protected override void Mark(Block block, RowBits bits)
        {
            Span<double> live = block.Vector();
            ReadOnlySpan<double> trials = block.TrialsOrOnes;
            live.Fill(1);
            ZeroOut(block, isOut, groupHasOut, live);
            for (int i = 0; i < live.Length; i++)
            {
                if (live[i] == 0 && trials[i] > 0)
                {
                    bits.Add(block.Start + i);
                }
            }
        }
    }
}
