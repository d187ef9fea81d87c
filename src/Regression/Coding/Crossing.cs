namespace VectorEngine.Regression.Coding;

/// <summary>
/// A term's parts joined to their predictors: the combinations of its levels, and which of them get a column.
/// </summary>
/// <remarks>A combination's key is its place among all of them, the first factor varying fastest.</remarks>
internal sealed class Crossing(TermPart[] parts, IReadOnlyList<Predictor> predictors)
{
    public string Label => string.Join(':', Array.ConvertAll(parts, part => predictors[part.Predictor].Variable.Label));

    public Predictor[] Factors { get; } =
    [.. parts.Select(part => predictors[part.Predictor]).Where(predictor => predictor.Levels is not null)];

    /// <summary>How many products of its numbers there are: 1, unless a part has several, as a spline does.</summary>
    public double Width { get; } =
        parts.Aggregate(1.0, (width, part) => width * predictors[part.Predictor].Variable.Width);

    /// <summary>How many combinations there are, which may be more than any integer holds.</summary>
    public double Combinations => Count(withReferences: true);

    /// <summary>How many columns they get.</summary>
    public double Columns => Width * Count(withReferences: false);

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

    /// <summary>
    /// Given the slots of the first product, those of all, in R's order: whichever part comes first varies fastest.
    /// Each product has a group of its own.
    /// </summary>
    public IEnumerable<int> ForEachProduct(List<int> slots, int firstSlot, int groupWidth, Cells? cells)
    {
        Int128 Rank(int slot, int product)
        {
            (long key, Int128 rank, Int128 stride) = (cells?.Keys[slot - firstSlot] ?? slot - firstSlot, 0, 1);
            foreach ((Variable variable, Levels? levels) in parts.Select(part => predictors[part.Predictor]))
            {
                (key, long level) = Math.DivRem(key, levels?.Count ?? 1);
                (product, int number) = Math.DivRem(product, variable.Width);
                (rank, stride) = (rank + (stride * (level + number)), stride * (levels?.Count ?? variable.Width));
            }

            return rank;
        }

        return Enumerable
            .Range(0, (int)Width)
            .SelectMany(product =>
                slots.Select(slot => (Slot: slot + (product * groupWidth), Rank: Rank(slot, product)))
            )
            .OrderBy(column => column.Rank)
            .Select(column => column.Slot);
    }

    public static string NameOf(long key, int product, TermPart[] parts, IReadOnlyList<Predictor> predictors)
    {
        string? name = null;
        foreach (TermPart part in parts)
        {
            (Variable variable, Levels? levels) = predictors[part.Predictor];
            (key, long level) = Math.DivRem(key, levels?.Count ?? 1);
            (product, int number) = Math.DivRem(product, variable.Width);
            string own = levels is null ? variable.LabelOf(number) : $"{variable.Label}[{levels.NameOf((int)level)}]";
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
