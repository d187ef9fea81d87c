namespace VectorEngine.Solver;

/// <summary>
/// Settles a fit whose Newton steps did not prove overlap. A verdict of separation rests on two certificates: a
/// direction checked on every row, and a converged fit to the rows that remain.
/// </summary>
internal static class SeparatedFit
{
    // With less log-likelihood than this left for each trial, no rows remain to overlap.
    private const double LeastLoss = 1e-6;

    // The search holds a dense basis of the columns, and at this many it takes minutes.
    private const int MostSparseColumnsToSearch = 4000;

    public static BinomialSolution Resolve(FiniteFit fit, double trials, SolverOptions options)
    {
        Basis basis = fit.Basis;
        if (basis.Original.Layout.IsSparse && fit.ClimbIfTamedRowsOverlap())
        {
            return new(basis, fit, fit.Ascent.Converged ? Verdict.Overlap : Verdict.Undecided, fit.Iterations);
        }

        if (basis.Original.Layout.IsSparse && Peeling.OfGuess(fit, options) is { } peeled)
        {
            return peeled;
        }

        if (basis.Original.Layout.IsSparse && basis.Kept.Length > MostSparseColumnsToSearch)
        {
            fit.Persist();
            return new(
                basis,
                fit,
                fit.Ascent.Converged && fit.Ascent.ProvesOverlap() ? Verdict.Overlap : Verdict.Undecided,
                fit.Iterations
            );
        }

        Design searched = basis.Unmixed,
            independent = basis.Independent;
        Remainder? guess = Guess(fit, independent, trials, options);
        (RowMask, double[][])? known = guess is null
            ? null
            : (
                guess.Mask,
                [.. guess.Fit.Basis.Aliases.Select(alias => Centred(basis, alias.Spread(independent.Columns)))]
            );
        SeparatedRows? found = known is null ? null : SeparationSearch.Run(searched, options.Execution, known);

        // Complete separation gains half of what is left with each step. Anything slower may just be a long climb, as
        // with outliers.
        bool slow = fit.Ascent.History.Last.Gain < -fit.Ascent.Last.Value / 4 && !fit.Ascent.Model.IsDamped;
        if (found is null && independent.Columns >= options.LeastColumnsToGuess && slow && fit.TryLonger())
        {
            return new(basis, fit, fit.Ascent.Converged ? Verdict.Overlap : Verdict.Undecided, fit.Iterations);
        }

        if ((found ?? SeparationSearch.Run(searched, options.Execution)) is not var (mask, rows, direction))
        {
            // Newton may yet find the proof that the search could not.
            fit.Persist();
            return new(
                basis,
                fit,
                fit.Ascent.Converged && fit.Ascent.ProvesOverlap() ? Verdict.Overlap : Verdict.Undecided,
                fit.Iterations
            );
        }

        if (mask is null || rows.Count == 0)
        {
            fit.Persist();
            return new(basis, fit, fit.Ascent.Converged ? Verdict.Overlap : Verdict.Undecided, fit.Iterations);
        }

        FiniteFit? rest =
            guess is not null && guess.Mask.Gather(options.Execution).SameAs(rows)
                ? guess.Fit
                : Remainder.Of(independent, mask, options)?.Fit;
        rest?.Persist();
        var solution = new BinomialSolution(
            basis,
            rest,
            rest is null ? Verdict.Complete : Verdict.QuasiComplete,
            fit.Iterations + (rest?.Iterations ?? 0)
        )
        {
            Unidentified = Unidentified(basis, rest),
            Unseen = BinomialSolution.UnseenBy(basis, rest?.Basis.Aliases ?? []),
        };

        // The direction's entries for identified columns are rounding; it is checked without them.
        bool[] open = solution.Unidentified;
        direction = [.. searched.CoefficientsFor(basis.Original, direction).Select((d, j) => open[j] ? d : 0)];
        return
            solution.Converged
            && Separator.Check(basis.Original, mask, rows, direction, options.Execution) is { } separator
            ? solution with
            {
                Separation = separator,
            }
            : new(basis, fit, Verdict.Undecided, solution.Iterations);
    }

    /// <summary>
    /// Once the finite part has settled, Newton's step moves separated rows by 1 or more and the others hardly at all.
    /// If the others then prove to overlap, only the few directions that they leave free need searching.
    /// </summary>
    private static Remainder? Guess(FiniteFit fit, Design independent, double trials, SolverOptions options)
    {
        Ascent ascent = fit.Ascent;
        if (
            independent.Columns < options.LeastColumnsToGuess
            || ascent.History.Last.Gain > 1
            || -ascent.Last.Value < LeastLoss * trials
        )
        {
            return null;
        }

        var moving = MovingRows.Of(fit, withSaturated: ascent.Model.IsDamped);
        return
            moving.Gather(options.Execution).Count > 0
            && Remainder.Of(independent, moving, options with { Inference = true }) is { } rest
            && rest.Fit.Ascent.ProvesOverlap()
            ? rest
            : null;
    }

    /// <summary>
    /// The remaining rows' relations span the directions that they cannot see; the design's own aliases are not news.
    /// </summary>
    private static bool[] Unidentified(Basis basis, FiniteFit? rest)
    {
        bool[] open = Array.ConvertAll(basis.Kept, _ => rest is null);
        foreach (Alias alias in rest?.Basis.Aliases ?? [])
        {
            Array.ForEach(alias.Columns, k => open[k] = true);
        }

        return basis.Spread(open);
    }

    /// <summary>Restates a direction over the kept original columns for the centred ones.</summary>
    private static double[] Centred(Basis basis, double[] direction)
    {
        // Centring only moves the intercept, and by as much one way as the other.
        double[] back = basis.Unmixed.CoefficientsFor(basis.Original, direction);
        return [direction[0] + (direction[0] - back[basis.Kept[0]]), .. direction[1..]];
    }

    private sealed record Remainder(RowMask Mask, FiniteFit Fit)
    {
        /// <summary>Null if no row remains.</summary>
        public static Remainder? Of(Design design, RowMask excluded, SolverOptions options)
        {
            var restricted = new RestrictedDesign(design, excluded);
            double trials = Totals.ByClass(restricted, 2, options.Execution).Sum();
            return trials > 0 ? new Remainder(excluded, FiniteFit.Of(restricted, trials, options)) : null;
        }
    }
}
