namespace VectorEngine.Solver.Curvatures;

/// <summary>A curvature whose entries are stored, so that it can be factored.</summary>
internal interface IGram : ICurvature
{
    /// <summary>Roughly how many products cost as much as a factor.</summary>
    double ProductsInFactor { get; }

    /// <summary>Many columns of which no two meet in a row, so that their block is diagonal; none if not known.</summary>
    int[] DisjointColumns => [];

    /// <summary>A + diag(extra).</summary>
    IGram PlusDiagonal(double[] extra);

    /// <summary>The sum with another of the same layout.</summary>
    IGram Plus(IGram other);

    /// <summary>The matrix of some of the columns.</summary>
    IGram Select(IReadOnlyList<int> columns);

    /// <summary>Leaves out each column whose pivot is at or below a share of its diagonal, or below its own floor.</summary>
    IFactor Factor(double relativeFloor, Execution execution, double[]? floors = null);

    /// <summary>
    /// As much of A⁻¹ as the rows that A was summed from meet. That is an inverse root, and where that is not whole,
    /// what it leaves out at the cells that occur. The last entry of each vector then counts on the diagonal alone.
    /// </summary>
    (double[][] Root, double[]? Cells) InverseAtRows(double relativeFloor, Execution execution);

    /// <summary>
    /// Every entry, not to be changed, for the methods that are dense by nature: Firth's, and principal components.
    /// </summary>
    Matrix ToDense();
}
