namespace VectorEngine.Solver;

/// <summary>
/// Settles a fit whose Newton steps did not prove overlap. A verdict of separation rests on two certificates: a direction
/// checked on every row, and a converged fit to the rows that remain.
/// </summary>
internal static class SeparatedFit
{
    /// <summary>From this many columns on, Newton's guess is tried before the full search, whose cost grows as their cube.</summary>
    internal static int LeastColumnsToGuess { get; set; } = 24;

    public static BinomialSolution Resolve(FiniteFit fit, double trials, SolverOptions options)
    {
        Basis basis = fit.Basis;
        Design searched = basis.Unmixed, independent = new RebasedDesign(basis.Original, basis.Kept, []);
        Remainder? guess = Guess(fit, independent, trials, options);
        (RowSet, double[][])? known = guess is null ? null : (guess.Excluded, [.. guess.Fit.Basis.Aliases.Select(alias => Centred(basis, alias.Relation))]);
        var found = known is null ? null : new SeparationSearch(searched, options.Execution, known).Run();

        // Complete separation gains half of what is left with each step. Anything slower may just be a long climb, as with outliers.
        bool slow = fit.Ascent.Trail.Last.Gain < -fit.Ascent.Last.Value / 4 && !fit.Ascent.Model.IsDamped;
        if (found is null && independent.Columns >= LeastColumnsToGuess && slow && fit.TryLonger())
        {
            return new(basis, fit, fit.Ascent.Converged ? Verdict.Overlap : Verdict.Undecided, fit.Iterations);
        }

        if ((found ?? new SeparationSearch(searched, options.Execution).Run()) is not var (rows, direction))
        {
            // Newton may yet find the proof that the search could not.
            fit.Persist();
            return new(basis, fit, fit.Ascent.Converged && fit.Ascent.ProvesOverlap() ? Verdict.Overlap : Verdict.Undecided, fit.Iterations);
        }

        if (rows.Count == 0)
        {
            fit.Persist();
            return new(basis, fit, fit.Ascent.Converged ? Verdict.Overlap : Verdict.Undecided, fit.Iterations);
        }

        FiniteFit? rest = guess is not null && guess.Excluded.SameAs(rows) ? guess.Fit : Remainder.Of(independent, rows, options)?.Fit;
        rest?.Persist();
        var solution = new BinomialSolution(basis, rest, rest is null ? Verdict.Complete : Verdict.QuasiComplete, fit.Iterations + (rest?.Iterations ?? 0), new(rows, [], 0));

        // The direction's entries for identified columns are rounding; it is checked without them.
        bool[] open = solution.Unidentified();
        direction = [.. searched.CoefficientsFor(basis.Original, direction).Select((d, j) => open[j] ? d : 0)];
        return solution.Converged && Separator.Check(basis.Original, rows, direction, options.Execution) is { } separator
            ? solution with { Separation = separator }
            : new(basis, fit, Verdict.Undecided, solution.Iterations);
    }

    /// <summary>
    /// Once the finite part has settled, Newton's step moves separated rows by 1 or more and the others hardly at all.
    /// If the others then prove to overlap, only the few directions that they leave free need searching.
    /// </summary>
    private static Remainder? Guess(FiniteFit fit, Design independent, double trials, SolverOptions options)
    {
        Ascent ascent = fit.Ascent;
        if (independent.Columns < LeastColumnsToGuess || ascent.Trail.Last.Gain > 1 || -ascent.Last.Value < 1e-6 * trials)
        {
            return null;
        }

        var moving = new RowSet(independent.Rows);
        double[] step = fit.Working.Layout.ToSlots(ascent.Step), beta = fit.Working.Layout.ToSlots(ascent.Last.Beta);
        fit.Working.Fold(options.Execution, () => new Sums(0), (block, _) =>
        {
            Span<double> moves = block.Vector(), t = block.LinearPredictor(beta);
            ReadOnlySpan<double> events = block.Events.Span, n = block.TrialsOrOnes;
            block.MvMul(step, moves);
            for (int i = 0; i < moves.Length; i++)
            {
                int sign = n[i] == 0 ? 0 : events[i] == 0 ? -1 : events[i] == n[i] ? 1 : 0;
                if (sign * moves[i] > 0.25 || (ascent.Model.IsDamped && sign * t[i] > 20))
                {
                    moving.Add(block.Start + i);
                }
            }
        }).Dispose();

        return moving.Count > 0 && Remainder.Of(independent, moving, options with { Inference = true }) is { } rest && rest.Fit.Ascent.ProvesOverlap() ? rest : null;
    }

    /// <summary>Restates a direction over the kept original columns for the centred ones.</summary>
    private static double[] Centred(Basis basis, double[] direction)
    {
        // Centring only moves the intercept, and by as much one way as the other.
        double[] back = basis.Unmixed.CoefficientsFor(basis.Original, direction);
        return [direction[0] + (direction[0] - back[basis.Kept[0]]), .. direction[1..]];
    }

    private sealed record Remainder(RowSet Excluded, FiniteFit Fit)
    {
        /// <summary>Null if no row remains.</summary>
        public static Remainder? Of(Design design, RowSet excluded, SolverOptions options)
        {
            var restricted = new RestrictedDesign(design, excluded);
            return restricted.CountClasses(2, options.Execution).Sum() is > 0 and double trials ? new Remainder(excluded, new FiniteFit(restricted, trials, options)) : null;
        }
    }
}
