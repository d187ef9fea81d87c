using System.Runtime.CompilerServices;

namespace VectorEngine.Regression;

/// <summary>
/// A term's parts joined to their predictors: the combinations of its levels, and which of them get a column.
/// </summary>
/// <remarks>A combination's key is its place among all of them, the first factor varying fastest.</remarks>
internal sealed class Crossing(TermPart[] parts, IReadOnlyList<Predictor> predictors)
{
    public string Label => string.Join(':', Array.ConvertAll(parts, part => predictors[part.Predictor].Variable.Label));

    public Predictor[] Factors { get; } =
    [.. parts.Select(part => predictors[part.Predictor]).Where(predictor => predictor.Levels is not null)];

    /// <summary>How many combinations there are, which may be more than any integer holds.</summary>
    public double Combinations => Count(withReferences: true);

    /// <summary>How many of them get a column.</summary>
    public double Columns => Count(withReferences: false);

    /// <summary>Whether every key fits a long, with room for rounding.</summary>
    public bool HasKeys => Combinations < 9e18;

    /// <summary>Adds the slot of each combination that gets a column: of all of them, or of some cells.</summary>
    [MethodImpl(Compile.Hot)]
    public void AddSlots(List<int> slots, int firstSlot, Cells? cells)
    {
        int[] counts = Array.ConvertAll(parts, part => predictors[part.Predictor].Levels?.Count ?? 1);
        bool[] dropsFirst = Array.ConvertAll(parts, part =>
            part.Contrast && predictors[part.Predictor].Levels is not null
        );
        for (int slot = 0, count = cells?.Keys.Length ?? (int)Combinations; slot < count; slot++)
        {
            long key = cells is null ? slot : cells.Keys[slot];
            bool hasColumn = true;
            for (int i = 0; i < counts.Length; i++)
            {
                (key, long level) = Math.DivRem(key, counts[i]);
                hasColumn &= level > 0 || !dropsFirst[i];
            }

            if (hasColumn)
            {
                slots.Add(firstSlot + slot);
            }
        }
    }

    public static string NameOf(long key, TermPart[] parts, IReadOnlyList<Predictor> predictors)
    {
        string? name = null;
        foreach (TermPart part in parts)
        {
            (Variable variable, Levels? levels) = predictors[part.Predictor];
            (key, long level) = Math.DivRem(key, levels?.Count ?? 1);
            string own = levels is null ? variable.Label : $"{variable.Label}[{levels.NameOf((int)level)}]";
            name = name is null ? own : $"{name}:{own}";
        }

        return name!;
    }

    private double Count(bool withReferences)
    {
        double count = 1;
        foreach (TermPart part in parts)
        {
            count *= predictors[part.Predictor].Levels?.Count - (part.Contrast && !withReferences ? 1 : 0) ?? 1;
        }

        return count;
    }
}
