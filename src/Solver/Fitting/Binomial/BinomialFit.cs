namespace VectorEngine.Solver.Fitting.Binomial;

/// <summary>The maximum-likelihood binomial fit of a design, or its limit where the data is separated.</summary>
/// <param name="Basis">The basis of the whole design, which says what is aliased.</param>
/// <param name="Finite">The fit to the rows that overlap; null where none does.</param>
/// <param name="Verdict">Whether the classes overlap.</param>
/// <param name="Iterations">Steps taken on all rows.</param>
/// <param name="Separation">The separated rows and their direction, if there are any.</param>
internal sealed record BinomialFit(
    Basis Basis,
    FiniteFit? Finite,
    Verdict Verdict,
    int Iterations,
    Separator? Separation = null
)
{
    public bool Converged => Verdict != Verdict.Undecided && (Finite?.Ascent.Converged ?? true);

    /// <summary>The supremum of the log-likelihood, less its constant. Separated rows add nothing to it.</summary>
    public double LogLikelihood => Finite?.Ascent.Last.Value ?? 0;

    /// <summary>The finite part of the estimate, with 0 for a column that was dropped.</summary>
    public double[] Beta =>
        Finite?.Working.CoefficientsFor(Basis.Original, Finite.Ascent.Beta) ?? new double[Basis.Original.Columns];

    /// <summary>For each column, whether the rows that overlap leave its coefficient undetermined.</summary>
    public bool[] Unidentified { get; init; } = new bool[Basis.Original.Columns];

    /// <inheritdoc cref="Solution.Unseen"/>
    public double[]? Unseen { get; init; }

    /// <summary>A fit to all the rows.</summary>
    public static BinomialFit Of(FiniteFit fit, Verdict verdict) => new(fit.Basis, fit, verdict, fit.Iterations);

    /// <summary>Marks the columns that take part in relations on the rows that remain, among the original's.</summary>
    /// <param name="basis">The basis of all the rows.</param>
    /// <param name="relations">Those among its kept columns; null if no row remains.</param>
    /// <param name="within">What those rows leave undetermined, if more of them are separated.</param>
    public static bool[] UnidentifiedBy(Basis basis, IReadOnlyList<Alias>? relations, bool[]? within = null)
    {
        bool[] open = [.. basis.Kept.Select((_, k) => relations is null || within?[k] == true)];
        foreach (Alias alias in relations ?? [])
        {
            Array.ForEach(alias.Columns, k => open[k] = true);
        }

        return basis.Spread(open);
    }

    /// <summary>That direction for a basis's original columns.</summary>
    /// <param name="basis">The basis of all the rows.</param>
    /// <param name="relations">Those among its kept columns, on the rows that remain.</param>
    /// <param name="within">The direction for those rows, if more of them are separated.</param>
    public static double[] UnseenBy(Basis basis, IReadOnlyList<Alias> relations, double[]? within = null)
    {
        // Another seed at each depth, so that the parts cannot cancel.
        double[] direction = [.. within ?? new double[basis.Kept.Length]],
            weights = Vectors.Generic(relations.Count, seed: basis.Kept.Length);
        for (int k = 0; k < weights.Length; k++)
        {
            relations[k].AddTo(direction, weights[k]);
        }

        return basis.Spread(direction);
    }

    /// <summary>Null if the design is not finite.</summary>
    public static BinomialFit? Find(Design design, double trials, SolverOptions options)
    {
        design = SparseDesign.Of(design, options);
        options = design.Layout.Form.HasCheapSolves ? options : options with { Shortcuts = false };
        OneClassLevels? levels =
            design.Layout.FirstDense >= options.LeastLevelsToCount
                ? OneClassLevels.Find(design, 2, options.Execution)
                : null;
        return (levels is null ? null : Peeling.OfLevels(design, levels, options)) ?? OnRows(design, trials, options);
    }

    /// <summary>The same without counting levels first.</summary>
    public static BinomialFit? OnRows(Design design, double trials, SolverOptions options)
    {
        var fit = FiniteFit.Find(design, trials, options);
        return fit is null ? null
            : fit.Ascent.Converged && fit.Ascent.ProvesOverlap() ? Of(fit, Verdict.Overlap)
            : fit.Ascent.Converged && !options.Inference && !fit.Ascent.Model.IsExact ? Of(fit, Verdict.NotTested)
            : SeparatedFit.Resolve(fit, trials, options);
    }

    /// <summary>The result, with the covariance if it is asked for and exists; HC0 if robust.</summary>
    public Solution ToSolution(SolverOptions options)
    {
        bool hasHessian = options.Inference && Converged && Finite is { Ascent.Model.IsExact: true };
        Information? exact = hasHessian ? Information.Of(Finite!, options) : null;
        return new Solution(Beta, LogLikelihood, Basis.Kept.Length, Converged, Iterations)
        {
            Basis = Basis,
            Covariance = exact is null
                ? null
                : options.CovarianceOf(
                    new(options.Binomial, exact.Design, Basis.Original),
                    exact.Factor,
                    exact.InverseRoot,
                    exact.Beta
                ),
            Verdict = Verdict,
            Separation = Separation,
            Unidentified = Unidentified,
            Unseen = Unseen,
            Fitted =
                exact is not null ? (exact.Design, exact.Beta)
                : Converged && Finite is not null ? (Finite.Working, Finite.Ascent.Beta)
                : null,
            Information = Separation is null && exact is not null ? (exact.Design, exact.Factor) : null,
            HasSingularInformation = hasHessian && exact is null,
            SaturatedRows = Finite?.Ascent.Last.Curvature?.SaturatedRows,
        };
    }
}
