namespace VectorEngine.Solver.Bases;

/// <summary>
/// Finds a sparse design's aliases. Its factor takes the columns in another order, so what it finds is restated.
/// </summary>
internal static class SparseReduction
{
    public static Basis Run(Basis start, double soundPivot, Execution execution)
    {
        var sizes = new ColumnSizes(start);
        var echelon = new Echelon(sizes.Lengths);
        IGram gram = start.Normal.Gram;
        Basis basis = start;
        while (true)
        {
            Basis refined = new Rebasing(sizes, soundPivot, execution).Run(basis);
            IFactor factor = refined.Factor;
            int[] columns = refined.Kept,
                sound = [.. Enumerable.Range(0, columns.Length).Where(j => !factor.IsLeftOut(j))];
            foreach (int j in Enumerable.Range(0, columns.Length).Where(factor.IsLeftOut))
            {
                execution.Cancellation.ThrowIfCancellationRequested();
                echelon.Add(
                    factor
                        .Relation(j)
                        .ToDictionary(part => columns[part.Key], part => part.Value * sizes.Scale(columns[part.Key]))
                );
            }

            foreach (Alias alias in refined.Aliases)
            {
                echelon.Add(alias.Columns.Zip(alias.Weights).ToDictionary());
            }

            Alias[] aliases = echelon.Aliases();
            int[] places = Vectors.Inverse(Array.ConvertAll(aliases, alias => alias.Column), gram.Size);
            int[] kept = [.. Enumerable.Range(0, gram.Size).Where(j => places[j] < 0)];
            if (sound.Select(j => columns[j]).SequenceEqual(kept))
            {
                return Narrowed(refined, sound, factor.Select(sound, execution)) with { Aliases = aliases };
            }

            basis =
                kept.Length < basis.Kept.Length
                    ? Narrowed(start, kept, gram.Select(kept).Factor(soundPivot, execution))
                    : throw new InputException(
                        "Some columns are so nearly dependent on the factors' levels that rounding decides. "
                            + "Centre or drop them."
                    );
        }
    }

    private static Basis Narrowed(Basis basis, int[] columns, IFactor factor) =>
        basis with
        {
            Working = new RebasedDesign(basis.Working, columns, []),
            Kept = Array.ConvertAll(columns, j => basis.Kept[j]),
            Normal = basis.Normal.Of(columns, factor.Gram),
            Factor = factor,
        };
}
