namespace VectorEngine.Solver.Curvatures;

/// <summary>A factored <see cref="IGram"/>, which can solve and give variances.</summary>
internal interface IFactor
{
    IGram Gram { get; }

    /// <summary>Whether no column was left out.</summary>
    bool IsComplete { get; }

    /// <summary>The least share of a column's squared length that the columns before it leave unexplained.</summary>
    double LeastRelativePivot { get; }

    double LogDeterminant { get; }

    ReadOnlySpan<double> Diagonal { get; }

    /// <summary>The squared length of what the columns before it leave of each column.</summary>
    ReadOnlySpan<double> Pivots { get; }

    /// <summary>The multiply-adds of a solve.</summary>
    double SolveCost { get; }

    /// <summary>Whether it takes the columns in their own order, so that those it leaves out are the ones that R does.</summary>
    bool KeepsOrder { get; }

    /// <summary>Whether the inner products of the inverse root are all the entries of A⁻¹.</summary>
    bool HasWholeInverse { get; }

    bool IsLeftOut(int column);

    /// <summary>Whether a column is kept out of any dense matrix.</summary>
    bool IsSparse(int column) => false;

    /// <summary>Whether the inverse root gives a column's variance, rather than a bound on it.</summary>
    bool HasVariance(int column) => true;

    /// <summary>Whether a doubtful column may be replaced by its residual. A level of a sparse group may not.</summary>
    bool CanReplace(int column) => true;

    /// <summary>A⁻¹·b, with 0 for a column that was left out.</summary>
    double[] Solve(ReadOnlySpan<double> b);

    /// <summary>
    /// A column's least-squares coefficients on the kept ones before it. Trailing zeros may be left off.
    /// </summary>
    double[] Regress(int column);

    /// <summary>For a column that was left out, the weights of the combination of columns that is zero. Its own is 1.</summary>
    Dictionary<int, double> Relation(int column) => RelationOf(column, Regress(column));

    /// <summary>The same factor for all but some columns that it left out.</summary>
    IFactor Select(int[] columns, Execution execution);

    /// <summary>Vectors whose inner products are the entries of A; null unless it has a whole inverse.</summary>
    double[][]? Root() => null;

    /// <summary>
    /// For each column, a new vector whose length is √A⁻¹[j, j]. A design can restate them as it does coefficients.
    /// </summary>
    double[][] InverseRoot(Execution execution);

    /// <summary>The weights of a column less its regression.</summary>
    static Dictionary<int, double> RelationOf(int column, double[] coefficients)
    {
        Array.Resize(ref coefficients, Math.Max(coefficients.Length, column + 1));
        coefficients[column] = -1;
        return Enumerable
            .Range(0, coefficients.Length)
            .Where(j => coefficients[j] != 0)
            .ToDictionary(j => j, j => -coefficients[j]);
    }
}
