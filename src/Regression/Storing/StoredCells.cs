using static VectorEngine.Columnar.InputException;

namespace VectorEngine.Regression.Storing;

/// <summary>
/// An interaction's cells in a model file: for each of its factors, each cell's level. Keys could outgrow JSON's
/// numbers.
/// </summary>
internal static class StoredCells
{
    /// <summary>For each term, its cells or null; null if no term has any.</summary>
    public static int[][]?[]? Of(ModelTerms terms) =>
        terms.Terms.All(term => term.Cells is null)
            ? null
            : [.. terms.Plans.Select(term => term.Cells is null ? null : Split(term, terms))];

    public static Cells?[]? Restore(StoredModel model, Predictor[] predictors)
    {
        Require(model.Cells is null || model.Cells.Length == model.Terms.Length, "its cells do not match its terms.");
        Cells? CellsOf(int[][]? levels, TermPart[] parts) =>
            levels is null ? null : Join(levels, new(parts, predictors));
        return model.Cells?.Zip(model.Terms, CellsOf).ToArray();
    }

    private static int[][] Split(TermPlan term, ModelTerms terms) =>
        Array.ConvertAll(term.Factors, factor =>
            Array.ConvertAll(term.Cells!.Keys, key =>
                (int)(key / factor.Stride % terms.Predictors[factor.Predictor].Levels!.Count)
            )
        );

    private static Cells Join(int[][] levels, Crossing crossing)
    {
        const string NotValid = "a list of cells is not valid.";
        Require(crossing.HasKeys && levels is [not null, ..] && levels.Length == crossing.Factors.Length, NotValid);
        long[] keys = new long[levels[0].Length];
        long stride = 1;
        foreach ((int[] own, Predictor factor) in levels.Zip(crossing.Factors))
        {
            int count = factor.Levels!.Count;
            Require(own?.Length == keys.Length && !own.ContainsAnyExceptInRange(0, count - 1), NotValid);
            Cells.AddLevels(keys, own, stride);
            stride *= count;
        }

        Require(keys.Skip(1).Zip(keys).All(pair => pair.First > pair.Second), NotValid);
        return new Cells(keys);
    }
}
