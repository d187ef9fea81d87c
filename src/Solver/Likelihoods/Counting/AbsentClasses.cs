namespace VectorEngine.Solver.Likelihoods.Counting;

/// <summary>
/// What counting finds in a multinomial model: a class that never wins in some level is ruled out there, and one that
/// never loses there rules out the others. That settles some comparisons, and the count is repeated on those still
/// open.
/// </summary>
/// <param name="Mask">The rows for which some class is ruled out.</param>
/// <param name="Pushes">
/// For each class after the first, a move of its predictor for each slot. Together they open those gaps by 1 or more.
/// </param>
/// <param name="ByGroup">How many levels of each group lack a class.</param>
internal sealed record AbsentClasses(RowMask Mask, double[][] Pushes, int[] ByGroup)
{
    // The fit is made far along the pushes, where a larger one would cost the other rows' predictors their digits.
    private const double LargestPush = 1e4;

    /// <summary>Null if counting finds nothing.</summary>
    public static AbsentClasses? Find(Design design, int classes, Execution execution)
    {
        Layout layout = design.Layout;
        int slots = layout.FirstDense,
            growth = 2 * layout.Groups;
        sbyte[] signs = new sbyte[slots * classes];
        List<int[]> rounds = [];
        while (Math.Pow(growth, rounds.Count) < LargestPush)
        {
            using Sums counts = design.Run(new RivalPass(new Rulings(classes, [.. signs])), execution);
            int SignOf(int cell) => Math.Sign(counts.Totals[2 * cell]) - Math.Sign(counts.Totals[(2 * cell) + 1]);
            int[] found = [.. Enumerable.Range(0, signs.Length).Where(cell => SignOf(cell) != 0)];
            if (found.Length == 0)
            {
                break;
            }

            Array.ForEach(found, cell => signs[cell] = (sbyte)SignOf(cell));
            rounds.Add(found);
        }

        // A push outweighs all the later ones that one comparison can meet.
        double[][] pushes = [.. Enumerable.Range(0, classes).Select(_ => new double[layout.SlotCount])];
        double size = 1;
        foreach (int[] round in Enumerable.Reverse(rounds))
        {
            Array.ForEach(round, cell => pushes[cell % classes][cell / classes] = signs[cell] * size);
            size = (growth * size) + 1;
        }

        int Lacking(int g) =>
            Enumerable
                .Range(layout.GroupStarts[g], layout.GroupWidths[g])
                .Count(slot => signs.AsSpan(slot * classes, classes).ContainsAnyExcept((sbyte)0));
        return rounds.Count == 0
            ? null
            : new(
                new RuledRows(design, new Rulings(classes, signs)),
                [.. pushes[1..].Select(own => Vectors.Plus(own, -1, pushes[0]))],
                [.. Enumerable.Range(0, layout.Groups).Select(Lacking)]
            );
    }

    /// <summary>
    /// For each slot and class: −1 if the class is ruled out there, 1 if it rules out the others, else 0.
    /// </summary>
    [Travels]
    private sealed class Rulings(int classes, sbyte[] signs)
    {
        public int Classes => classes;

        /// <summary>Sets each class's flag to whether it is still a rival in a row, and returns how many are.</summary>
        [MethodImpl(Compile.Inline)]
        public int Rivals(ReadOnlySpan<int> slots, int own, Span<int> isRival)
        {
            isRival.Fill(1);
            isRival[own] = 0;
            int count = 0;
            foreach (int slot in slots)
            {
                ReadOnlySpan<sbyte> ruled = signs.AsSpan(slot * classes, isRival.Length);
                int keeps = ruled[own] > 0 ? 0 : 1;
                for (int k = 0; k < isRival.Length; k++)
                {
                    isRival[k] &= keeps & ~(ruled[k] >> 1);
                }
            }

            foreach (int flag in isRival)
            {
                count += flag;
            }

            return count;
        }

        /// <summary>Each row's slot in each plain factor, row after row, and how many such factors there are.</summary>
        [MethodImpl(Compile.Hot)]
        public static (int[] Slots, int Factors) SlotsOf(Block block)
        {
            int[] plain = [.. Enumerable.Range(0, block.Layout.Groups).Where(g => block.Values[g].IsEmpty)],
                slots = new int[block.Rows * plain.Length];
            for (int f = 0; f < plain.Length; f++)
            {
                ReadOnlySpan<int> codes = block.Codes[plain[f]].Span;
                for (int i = 0, first = block.Layout.GroupStarts[plain[f]]; i < codes.Length; i++)
                {
                    slots[(i * plain.Length) + f] = first + codes[i];
                }
            }

            return (slots, plain.Length);
        }
    }

    /// <summary>For each slot and class, the open comparisons that it wins, and those that it loses.</summary>
    private sealed class RivalPass(Rulings rulings) : Pass<Sums>
    {
        public override Sums Start(Layout layout) => new(2 * layout.FirstDense * rulings.Classes);

        [MethodImpl(Compile.Hot)]
        public override void Add(Block block, Sums reply)
        {
            (int[] all, int factors) = Rulings.SlotsOf(block);
            ReadOnlySpan<double> y = block.Events.Span,
                trials = block.TrialsOrOnes;
            Span<int> isRival = stackalloc int[rulings.Classes];
            Span<double> totals = reply.Totals;
            for (int i = 0; i < y.Length; i++)
            {
                ReadOnlySpan<int> slots = all.AsSpan(i * factors, factors);
                if (trials[i] > 0 && rulings.Rivals(slots, (int)y[i], isRival) > 0)
                {
                    foreach (int slot in slots)
                    {
                        Span<double> counts = totals.Slice(2 * slot * isRival.Length, 2 * isRival.Length);
                        counts[2 * (int)y[i]]++;
                        for (int k = 0; k < isRival.Length; k++)
                        {
                            counts[(2 * k) + 1] += isRival[k];
                        }
                    }
                }
            }
        }
    }

    private sealed class RuledRows(Design design, Rulings rulings) : RowMask(design)
    {
        [MethodImpl(Compile.Hot)]
        protected override void Mark(Block block, RowBits bits)
        {
            (int[] all, int factors) = Rulings.SlotsOf(block);
            ReadOnlySpan<double> y = block.Events.Span,
                trials = block.TrialsOrOnes;
            Span<int> isRival = stackalloc int[rulings.Classes];
            for (int i = 0; i < y.Length; i++)
            {
                if (
                    trials[i] > 0
                    && rulings.Rivals(all.AsSpan(i * factors, factors), (int)y[i], isRival) < isRival.Length - 1
                )
                {
                    bits.Add(block.Start + i);
                }
            }
        }
    }
}
