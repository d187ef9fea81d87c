namespace VectorEngine.Solver;

/// <summary>How XᵀWX is stored while a pass adds it up, and what kind of operator it then becomes.</summary>
internal abstract class GramForm
{
    /// <summary>The cycles that a factor takes, if they count beside those of a pass.</summary>
    public virtual double FactorCost => 0;

    /// <summary>Whether a solve costs so much less than a factor that an old one is worth using again.</summary>
    public virtual bool HasCheapSolves => true;

    /// <summary>The length of the buffer that a pass adds to.</summary>
    public abstract int Length(Layout layout);

    /// <summary>About how many of those numbers are in use.</summary>
    public abstract double Entries(Layout layout);

    /// <summary>sums += XᵀWX.</summary>
    public abstract void Add(Block x, ReadOnlySpan<double> w, Span<double> sums);

    /// <summary>
    /// The operator over each equation's columns in turn, and then some more parameters. It keeps nothing of the
    /// buffers.
    /// </summary>
    /// <param name="layout">One equation's.</param>
    /// <param name="equations">How many there are.</param>
    /// <param name="blocks">For equations e ≤ f, the buffer of their block.</param>
    /// <param name="border">For each further parameter, its column down to the diagonal.</param>
    public abstract IGram ReadBlocks(
        Layout layout,
        int equations,
        Func<int, int, Span<double>> blocks,
        double[][] border
    );

    /// <summary>The same for one equation alone.</summary>
    public abstract IGram Read(Layout layout, Span<double> sums);
}

/// <summary>A symmetric matrix A with no negative eigenvalue, such as XᵀWX. It never changes.</summary>
internal interface IGram
{
    int Size { get; }

    /// <summary>The most columns that one row of the design has an entry in.</summary>
    int RowEntries => Size;

    double[] Diagonal();

    /// <summary>A + diag(extra).</summary>
    IGram PlusDiagonal(double[] extra);

    /// <summary>The sum with another of the same layout.</summary>
    IGram Plus(IGram other);

    /// <summary>
    /// Leaves out each column whose pivot is at or below a share of its diagonal, or below its own floor.
    /// </summary>
    IFactor Factor(double relativeFloor, Execution execution, double[]? floors = null);

    /// <summary>A bound on Σ |moves[j]| over the columns in which any one row has an entry.</summary>
    double Reach(ReadOnlySpan<double> moves);

    /// <summary>
    /// What to add to the diagonal so that no level's own step from this gradient is wild; null if none is.
    /// </summary>
    double[]? Restraint(double[] gradient, double[] extents) => null;

    /// <summary>
    /// Every entry, not to be changed, for the methods that are dense by nature: Firth's, and principal components.
    /// </summary>
    Matrix ToDense();
}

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

    bool IsLeftOut(int column);

    /// <summary>Whether a doubtful column may be replaced by its residual. A level of a sparse group may not.</summary>
    bool CanReplace(int column) => true;

    /// <summary>A⁻¹·b, with 0 for a column that was left out.</summary>
    double[] Solve(ReadOnlySpan<double> b);

    /// <summary>
    /// A column's least-squares coefficients on the kept ones before it. Trailing zeros may be left off.
    /// </summary>
    double[] Regress(int column);

    /// <summary>
    /// For each column, a new vector whose length is √A⁻¹[j, j]. A design can restate them as it does coefficients.
    /// </summary>
    double[][] InverseRoot(Execution execution);
}

/// <summary>The covariance V of a fit's parameters.</summary>
internal interface ICovariance
{
    /// <summary>What can be asked of it once the rows are gone.</summary>
    ICovarianceOperator Operator { get; }

    /// <summary>√V[j, j]; NaN for a level whose own would take a dense matrix over its factor.</summary>
    double StdError(int parameter);

    /// <summary>Wald's βᵀV⁻¹β over some of the parameters; null if their covariance is singular.</summary>
    double? Wald(int[] parameters, double[] beta, Execution execution);
}
