namespace VectorEngine.Solver;

/// <summary>
/// A factor of a <see cref="SparseGram"/>. It takes the groups' levels before the dense columns, whatever their order.
/// </summary>
internal interface ISparseFactor : IFactor
{
    new SparseGram Gram { get; }

    /// <summary>The multiply-adds of a solve.</summary>
    double SolveCost { get; }

    /// <summary>Among the dense columns, since only they can be replaced.</summary>
    double IFactor.LeastRelativePivot =>
        Enumerable
            .Range(0, Gram.Size)
            .Where(CanReplace)
            .Select(j => IsLeftOut(j) ? 0 : Pivots[j] / Diagonal[j])
            .Append(1)
            .Min();

    /// <summary>The weights of a column less its regression.</summary>
    static Dictionary<int, double> RelationOf(int column, double[] coefficients)
    {
        coefficients[column] = -1;
        return Enumerable
            .Range(0, coefficients.Length)
            .Where(j => coefficients[j] != 0)
            .ToDictionary(j => j, j => -coefficients[j]);
    }

    bool IFactor.CanReplace(int column) => !Gram.IsLevel(column);

    /// <summary>Whether a column is kept out of any dense matrix.</summary>
    bool IsSparse(int column);

    /// <summary>Whether the inverse root gives a column's variance, rather than a bound on it.</summary>
    bool HasVariance(int column);

    /// <summary>The same factor for all but some columns that it left out.</summary>
    ISparseFactor Select(int[] columns);

    /// <summary>
    /// For a level that was left out, the weights of the combination of columns that is zero. Its own is 1.
    /// </summary>
    Dictionary<int, double> Relation(int column);
}
