namespace VectorEngine.Solver.Methods.Penalties;

/// <summary>Chooses how a penalised fit holds its curvature: dense, sparse, or not at all.</summary>
internal static class LargeDesigns
{
    // Conjugate gradients take many passes, so a dense matrix is quicker up to so many times the least large factor.
    private const int DenseAllowance = 8;

    // Each thread sums into a copy of the stored entries, and these take 256 MB.
    private const double MostEntries = 32e6;

    // In cycles. What stored entries add to the implicit kind is an exact factor, and this one takes seconds.
    private const double MostFactorCost = 1e10;

    public static bool IsLarge(Layout layout, SolverOptions options) =>
        layout.IsSparse || layout.FirstDense / DenseAllowance >= options.LeastSparseLevels;

    /// <summary>
    /// The design with sparse curvature, if it is large and that is affordable. Its folds then share the cells.
    /// </summary>
    public static Design Prepare(Design design, SolverOptions options)
    {
        int[] widths = design.Layout.GroupWidths;
        double[] cells = [.. widths.SelectMany((one, g) => widths[..g].Select(other => (double)one * other))];
        double entries =
            cells.Sum(count => Math.Min(count, design.Rows))
            + ((double)design.Layout.FirstDense * SparseEntries.RowLengthFor(design.Layout.Dense));
        if (
            !widths.Any(width => width >= options.LeastSparseLevels)
            || cells.Length > options.MostStoredPairs
            || entries > MostEntries
        )
        {
            return design;
        }

        try
        {
            Design sparse = SparseDesign.Always(design, options);
            return sparse.Layout.Form is { HasCheapSolves: true, FactorCost: <= MostFactorCost } ? sparse : design;
        }
        catch (InputException)
        {
            // The factors cross too much to be eliminated, which the implicit kind does not mind.
            return design;
        }
    }

    public static IObjective LikelihoodOf(ResponseModel model, Design design, SolverOptions options) =>
        design.Layout.IsSparse ? new ReusedCurvature(model.LikelihoodOf(design, options.Execution))
        : IsLarge(design.Layout, options) ? new ReusedCurvature(model.ImplicitLikelihoodOf(design, options.Execution))
        : model.LikelihoodOf(design, options.Execution);
}
