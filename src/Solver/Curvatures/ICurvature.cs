namespace VectorEngine.Solver.Curvatures;

/// <summary>A symmetric matrix A with no negative eigenvalue, such as XᵀWX, which can multiply. It never changes.</summary>
internal interface ICurvature
{
    int Size { get; }

    /// <summary>The most columns that one row of the design has an entry in.</summary>
    int RowEntries => Size;

    double[] Diagonal();

    /// <summary>A·x.</summary>
    double[] Times(ReadOnlySpan<double> x);

    /// <summary>The same into a buffer, for iterations.</summary>
    void Times(ReadOnlySpan<double> x, Span<double> product) => Times(x).CopyTo(product);

    /// <summary>A bound on Σ |moves[j]| over the columns in which any one row has an entry.</summary>
    double Reach(ReadOnlySpan<double> moves);

    /// <summary>What to add to the diagonal so that no level's own step from this gradient is wild; null if none is.</summary>
    double[]? Restraint(double[] gradient, double[] extents) => null;

    /// <summary>What to precondition iterations with; null if it is quicker to work on every entry.</summary>
    Outline? ToOutline(bool hasIntercept) => null;
}
