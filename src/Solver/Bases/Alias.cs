namespace VectorEngine.Solver.Bases;

/// <summary>A column that earlier ones determine: Σ Weights[k]·x[Columns[k]] = 0 on every row.</summary>
/// <param name="Columns">In ascending order. The last is the aliased one, and the others are all kept.</param>
/// <param name="Weights">None is 0, and the last is 1.</param>
internal sealed record Alias(int[] Columns, double[] Weights)
{
    public int Column => Columns[^1];

    public static Alias Of(double[] relation)
    {
        int[] columns = [.. Enumerable.Range(0, relation.Length).Where(k => relation[k] != 0)];
        return new(columns, Array.ConvertAll(columns, k => relation[k]));
    }

    /// <summary>The weights, with one for each of so many columns.</summary>
    public double[] Spread(int columns)
    {
        double[] relation = new double[columns];
        AddTo(relation, 1);
        return relation;
    }

    public void AddTo(double[] vector, double scale)
    {
        for (int k = 0; k < Columns.Length; k++)
        {
            vector[Columns[k]] += scale * Weights[k];
        }
    }
}
