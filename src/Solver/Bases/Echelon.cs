namespace VectorEngine.Solver.Bases;

/// <summary>
/// Restates relations among columns so that each determines the latest column that it can, from columns that are kept.
/// That is the choice of aliased columns that R makes by going from left to right.
/// </summary>
/// <param name="lengths">Each column's length, which says when a weight is only rounding.</param>
internal sealed class Echelon(double[] lengths)
{
    // A difference below this share of its terms is rounding, and so is a part below this share of its relation's
    // largest.
    private const double Rounding = 1e-9;

    private readonly Dictionary<int, Dictionary<int, double>> byLast = [];

    public void Add(Dictionary<int, double> relation)
    {
        double largest = relation.Max(part => Math.Abs(part.Value) * lengths[part.Key]);
        foreach ((int column, double weight) in relation)
        {
            if (Math.Abs(weight) * lengths[column] < Rounding * largest)
            {
                relation.Remove(column);
            }
        }

        while (relation.Count > 0 && relation.Keys.Max() is int last && !byLast.TryAdd(last, relation))
        {
            // The shorter of two relations stays, which keeps the fill small.
            if (relation.Count < byLast[last].Count)
            {
                (relation, byLast[last]) = (byLast[last], relation);
            }

            TakeOut(relation, last);
        }
    }

    /// <summary>The aliases so far, in the order of their columns.</summary>
    public Alias[] Aliases() => [.. byLast.Keys.Order().Select(Reduced)];

    /// <summary>
    /// Every earlier relation has been reduced, so one substitution for each aliased column is enough.
    /// </summary>
    private Alias Reduced(int last)
    {
        Dictionary<int, double> relation = byLast[last];
        if (relation.Count == 1)
        {
            return new([last], [1]);
        }

        Array.ForEach([.. relation.Keys.Where(column => column != last && byLast.ContainsKey(column))], column =>
            TakeOut(relation, column)
        );
        int[] columns = [.. relation.Keys.Order()];
        return new(columns, Array.ConvertAll(columns, column => relation[column] / relation[last]));
    }

    private void TakeOut(Dictionary<int, double> relation, int last)
    {
        double scale = relation[last] / byLast[last][last];
        foreach ((int column, double weight) in byLast[last])
        {
            double own = relation.GetValueOrDefault(column),
                left = own - (scale * weight);
            if (column == last || Math.Abs(left) <= Rounding * Math.Abs(own))
            {
                relation.Remove(column);
            }
            else
            {
                relation[column] = left;
            }
        }
    }
}
