namespace VectorEngine.Solver;

/// <summary>The maximum-likelihood binomial fit of a design, or its limit where the data is separated.</summary>
/// <param name="Basis">The basis of the whole design, which says what is aliased.</param>
/// <param name="Finite">The fit to the rows that overlap; null where none does.</param>
/// <param name="Verdict">Whether the classes overlap.</param>
/// <param name="Iterations">Steps taken on all rows.</param>
/// <param name="Separation">The separated rows and their direction, if there are any.</param>
internal sealed record BinomialSolution(Basis Basis, FiniteFit? Finite, Verdict Verdict, int Iterations, Separator? Separation = null)
{
    public bool Converged => Verdict != Verdict.Undecided && (Finite?.Ascent.Converged ?? true);

    /// <summary>The supremum of the log-likelihood, less its constant. Separated rows add nothing to it.</summary>
    public double LogLikelihood => Finite?.Ascent.Last.Value ?? 0;

    /// <summary>The finite part of the estimate, with 0 for a column that was dropped.</summary>
    public double[] Beta => Finite?.Working.CoefficientsFor(Basis.Original, Finite.Ascent.Beta) ?? new double[Basis.Original.Columns];

    /// <exception cref="NonFiniteDesignException">The design holds NaN or an infinity.</exception>
    public static BinomialSolution Find(Design design, double trials, SolverOptions options)
    {
        // The samples' starts and corrections are derived for the logit.
        options = options.Link is LogitLink ? options : options with { Shortcuts = false };
        var fit = FiniteFit.Of(design, trials, options);
        return fit.Ascent.Converged && fit.Ascent.ProvesOverlap() ? new(fit.Basis, fit, Verdict.Overlap, fit.Iterations)
            : fit.Ascent.Converged && !options.Inference && !fit.Ascent.Model.IsExact ? new(fit.Basis, fit, Verdict.NotTested, fit.Iterations)
            : SeparatedFit.Resolve(fit, trials, options);
    }

    /// <summary>For each column, whether the rows that overlap leave its coefficient undetermined.</summary>
    public bool[] Unidentified()
    {
        bool[] open = new bool[Basis.Original.Columns];
        if (Separation is not null)
        {
            // The remaining rows' relations span the directions that they cannot see; the design's own aliases are not news.
            foreach (int j in Basis.Kept)
            {
                open[j] = Finite is null;
            }

            foreach (Alias alias in Finite?.Basis.Aliases ?? [])
            {
                Array.ForEach(alias.Columns, k => open[Basis.Kept[k]] = true);
            }
        }

        return open;
    }

    /// <summary>The result, with the covariance if it is asked for and exists; HC0 if robust.</summary>
    public Solution ToSolution(SolverOptions options)
    {
        double[][]? root = null;
        if (options.Inference && Converged && Finite is { Ascent.Model.IsExact: true })
        {
            // Restating the root overwrites it.
            root = options.Robust ? Sandwich.Root(Sandwich.Meat(Finite.Working, Finite.Ascent.Beta, options), Finite.Ascent.InverseRoot, options.Execution) : Finite.Working == Basis.Original ? Finite.Ascent.InverseRoot : Vectors.Copy(Finite.Ascent.InverseRoot);
            root = Finite.Working.CoefficientsFor(Basis.Original, root, root.Length);
        }

        return new Solution(Beta, LogLikelihood, Basis.Kept.Length, Converged, Iterations)
        {
            Basis = Basis,
            Covariance = root is null ? null : new RootCovariance(root),
            Verdict = Verdict,
            Separation = Separation,
            Unidentified = Unidentified(),
            Information = Separation is null && root is not null ? (Finite!.Working, Finite.Ascent.Model.Factor) : null,
            SaturatedRows = Finite?.Ascent.Last.Curvature?.SaturatedRows,
        };
    }
}
