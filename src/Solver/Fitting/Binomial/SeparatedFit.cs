namespace VectorEngine.Solver.Fitting.Binomial;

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

    /// <summary>Null if the sums over the rows that remain are not finite.</summary>
    public static BinomialFit? Resolve(FiniteFit fit, double trials, SolverOptions options)
    {
        Basis basis = fit.Basis;
        BinomialFit Overlapping(bool isProved) =>
            BinomialFit.Of(
                fit,
                fit.Ascent.Converged && (isProved || fit.Ascent.ProvesOverlap()) ? Verdict.Overlap : Verdict.Undecided
            );

        if (basis.Original.Layout.IsSparse && fit.ClimbIfTamedRowsOverlap())
        {
            return Overlapping(isProved: true);
        }

        if (basis.Original.Layout.IsSparse && Peeling.OfGuess(fit, options) is { } peeled)
        {
            return peeled;
        }

        if (basis.Original.Layout.IsSparse && basis.Kept.Length > MostSparseColumnsToSearch)
        {
            fit.Persist();
            return Overlapping(isProved: false);
        }

        Design searched = basis.Unmixed,
            independent = basis.Independent;
        Remainder? guess = Guess(fit, independent, trials, options);
        (RowMask, double[][])? known = guess is null
            ? null
            : (
                guess.Mask,
                [.. guess.Fit!.Basis.Aliases.Select(alias => Centred(basis, alias.Spread(independent.Columns)))]
            );
        SeparatedRows? found = known is null ? null : SeparationSearch.Run(searched, options.Execution, known);

        // Complete separation gains half of what is left with each step. Anything slower may just be a long climb, as
        // with outliers.
        bool slow = fit.Ascent.History.Last.Gain < -fit.Ascent.Last.Value / 4 && !fit.Ascent.Model.IsDamped;
        if (found is null && independent.Columns >= options.LeastColumnsToGuess && slow && fit.TryLonger())
        {
            return Overlapping(isProved: true);
        }

        if ((found ?? SeparationSearch.Run(searched, options.Execution)) is not var (mask, rows, direction))
        {
            // Newton may yet find the proof that the search could not.
            fit.Persist();
            return Overlapping(isProved: false);
        }

        if (mask is null || rows.Count == 0)
        {
            fit.Persist();
            return Overlapping(isProved: true);
        }

        (_, FiniteFit? rest, bool hasRows) =
            guess is not null && guess.Mask.Gather(options.Execution).SameAs(rows)
                ? guess
                : Remainder.Of(independent, mask, options);
        if (hasRows && rest is null)
        {
            return null;
        }

        rest?.Persist();
        var solution = new BinomialFit(
            basis,
            rest,
            rest is null ? Verdict.Complete : Verdict.QuasiComplete,
            fit.Iterations + (rest?.Iterations ?? 0)
        )
        {
            Unidentified = BinomialFit.UnidentifiedBy(basis, rest?.Basis.Aliases),
            Unseen = BinomialFit.UnseenBy(basis, rest?.Basis.Aliases ?? []),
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

        MovingRows moving = fit.Moving(withSaturated: ascent.Model.IsDamped);
        return
            moving.Gather(options.Execution).Count > 0
            && Remainder.Of(independent, moving, options with { Inference = true }) is { Fit: not null } rest
            && rest.Fit.Ascent.ProvesOverlap()
            ? rest
            : null;
    }

    /// <summary>Restates a direction over the kept original columns for the centred ones.</summary>
    private static double[] Centred(Basis basis, double[] direction)
    {
        // Centring only moves the intercept, and by as much one way as the other.
        double[] back = basis.Unmixed.CoefficientsFor(basis.Original, direction);
        return [direction[0] + (direction[0] - back[basis.Kept[0]]), .. direction[1..]];
    }

    /// <summary>The fit to the rows outside a mask. That is null if none remains, or if their sums are not finite.</summary>
    private sealed record Remainder(RowMask Mask, FiniteFit? Fit, bool HasRows)
    {
        public static Remainder Of(Design design, RowMask excluded, SolverOptions options)
        {
            var restricted = new RestrictedDesign(design, excluded);
            double trials = Totals.ByClass(restricted, 2, options.Execution).Sum();
            return new(excluded, trials > 0 ? FiniteFit.Find(restricted, trials, options) : null, trials > 0);
        }
    }
}
