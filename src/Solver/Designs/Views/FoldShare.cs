namespace VectorEngine.Solver.Designs.Views;

/// <summary>How observations are dealt out among folds.</summary>
/// <param name="WholeRows">Whether a row is one observation whatever its weight, and so stays in one fold.</param>
[Travels]
internal sealed record Dealing(int Folds, int Seed, bool WholeRows)
{
    /// <summary>Each fold in turn, with the observations to fit on. It tells the share of the folds that are done.</summary>
    public IEnumerable<(FoldShare Training, FoldShare HeldOut)> InTurn(Action<double> progress)
    {
        for (int fold = 0; fold < Folds; fold++)
        {
            progress((double)fold / Folds);
            yield return (new(this, fold, HeldOut: false), new(this, fold, HeldOut: true));
        }
    }
}

/// <summary>
/// The observations in one fold, or all the others. A row that stands for many is dealt out among the folds.
/// </summary>
[Travels]
internal sealed record FoldShare(Dealing Dealing, int Fold, bool HeldOut)
{
    /// <summary>Leaves the block only this share of its trials.</summary>
    /// <param name="block">A filled block.</param>
    /// <param name="given">For each row, a number that decides its fold; empty to go by the row's own.</param>
    [MethodImpl(Compile.Hot)]
    public void Apply(Block block, int classes, ReadOnlySpan<ushort> given)
    {
        // For each row, how many other folds' turns come before this one's.
        Span<double> turns = block.Vector();
        int folds = Dealing.Folds;
        for (int i = 0; i < given.Length; i++)
        {
            turns[i] = (given[i] + Fold) % folds;
        }

        // Each run of as many rows as folds is dealt round from a scrambled start, so the folds are of one size.
        (long run, long place) = Math.DivRem(block.FirstRow, folds);
        for (int i = given.Length; i < turns.Length; run++, place = 0)
        {
            int turn = (int)((Scramble.Of(run, Dealing.Seed) + place + Fold) % folds);
            for (; place < folds && i < turns.Length; place++, turn = turn + 1 == folds ? 0 : turn + 1)
            {
                turns[i++] = turn;
            }
        }

        block.Events = classes > 2 ? block.Events : Dealt(block.Events.Span, turns, block.Scratch);
        block.Trials = Dealt(block.TrialsOrOnes, turns, block.Scratch);
    }

    /// <summary>A count is dealt a unit at a time.</summary>
    [MethodImpl(Compile.Hot)]
    private Memory<double> Dealt(ReadOnlySpan<double> counts, ReadOnlySpan<double> turns, Scratch scratch)
    {
        Memory<double> buffer = scratch.Doubles(counts.Length);
        Span<double> own = buffer.Span;
        if (Dealing.WholeRows || Kernel.MaxProduct(counts, scratch.Ones(counts.Length).Span) <= 1)
        {
            Kernel.Indicate(turns, 0, own);
            Kernel.VvMul(own, counts, own);
        }
        else
        {
            for (int i = 0, folds = Dealing.Folds; i < own.Length; i++)
            {
                double rounds = Math.Floor(counts[i] / folds);
                own[i] = rounds + Math.Clamp(counts[i] - (rounds * folds) - turns[i], 0, 1);
            }
        }

        if (!HeldOut)
        {
            Kernel.VvSub(counts, own, own);
        }

        return buffer;
    }
}
