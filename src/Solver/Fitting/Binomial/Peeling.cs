namespace VectorEngine.Solver.Fitting.Binomial;

/// <summary>
/// Settles separation without a search, by peeling off rows for which a direction is at hand and fitting the rest
/// afresh. The direction is checked on every row, and the rest gets a verdict of its own, so nothing is taken on trust.
/// </summary>
internal static class Peeling
{
    // An entry of a direction, or a row's margin, below this share of a unit move is rounding.
    private const double Rounding = 1e-6;

    // Newton's guess is tried so many times, with a few more steps before each new try.
    private const int MostGuesses = 4;

    /// <summary>Null if the design's columns cannot move those levels apart from the others.</summary>
    public static BinomialFit? OfLevels(Design design, OneClassLevels levels, SolverOptions options)
    {
        if (Basis.Find(design, options.Execution) is not { } basis)
        {
            return null;
        }

        double[] direction = LevelMoves.Express(basis, levels.Pushes, options.Execution);
        BinomialFit? solution = Peel(basis, levels.Mask, direction, options, BinomialFit.OnRows);
        return solution?.Separation is { } separator
            ? solution with
            {
                Separation = separator with { OneClassLevels = levels.ByGroup },
            }
            : solution;
    }

    /// <summary>Takes the rows that Newton's steps are running away with. Null if no guess stands the check.</summary>
    public static BinomialFit? OfGuess(FiniteFit fit, SolverOptions options)
    {
        Basis basis = fit.Basis;
        Design independent = basis.Independent;
        for (int guess = 0; guess < MostGuesses; guess++)
        {
            if (guess > 0 && fit.ClimbOn())
            {
                return BinomialFit.Of(fit, Verdict.Overlap);
            }

            // The separating part of a step, or of the estimate, is the part that the other rows cannot see.
            var rest = new RestrictedDesign(independent, fit.Moving(withSaturated: true));
            IReadOnlyList<Alias> free = Basis.Find(rest, options.Execution)?.Aliases ?? [];
            foreach (double[] way in free.Count == 0 ? [] : (double[][])[fit.Ascent.Step, fit.Ascent.Last.Beta])
            {
                double[] original = fit.Working.CoefficientsFor(basis.Original, way);
                double[] direction = independent.CoefficientsFor(
                    basis.Original,
                    Along(free, Array.ConvertAll(basis.Kept, j => original[j]))
                );
                var mask = new MovingRows(basis.Original, basis.Original.Layout.ToSlots(direction), Rounding);
                if (Peel(basis, mask, direction, options, BinomialFit.Find) is { } solution)
                {
                    return solution with { Iterations = solution.Iterations + fit.Iterations };
                }
            }
        }

        return null;
    }

    /// <summary>The combination of the relations that agrees with a direction on their aliased columns.</summary>
    private static double[] Along(IReadOnlyList<Alias> relations, double[] direction)
    {
        double[] combined = new double[direction.Length],
            sizes = new double[direction.Length];
        foreach (Alias relation in relations)
        {
            relation.AddTo(combined, direction[relation.Column]);
            for (int k = 0; k < relation.Columns.Length; k++)
            {
                sizes[relation.Columns[k]] += Math.Abs(direction[relation.Column] * relation.Weights[k]);
            }
        }

        return [.. combined.Select((d, j) => Math.Abs(d) > Rounding * Rounding * sizes[j] ? d : 0)];
    }

    private static BinomialFit? Peel(
        Basis basis,
        RowMask mask,
        double[] direction,
        SolverOptions options,
        Func<Design, double, SolverOptions, BinomialFit?> solve
    )
    {
        Execution execution = options.Execution;
        if (
            Separator.Check(basis.Original, mask, mask.Gather(execution), direction, execution)
            is not { Rows.Count: > 0 } outer
        )
        {
            return null;
        }

        Design independent = basis.Independent;
        var rest = new RestrictedDesign(independent, mask);
        double trials = Totals.ByClass(rest, 2, execution).Sum();
        BinomialFit? inner = trials > 0 ? solve(rest, trials, options with { Inference = true }) : null;
        // Rows that remain but cannot be fitted prove nothing.
        if (trials > 0 && inner is null)
        {
            return null;
        }

        if (inner is { Converged: false })
        {
            return new(basis, inner.Finite, Verdict.Undecided, inner.Iterations);
        }

        bool[] unidentified = BinomialFit.UnidentifiedBy(
            basis,
            inner?.Finite is null ? null : inner.Basis.Aliases,
            inner?.Unidentified
        );
        Separator? all = inner?.Separation is not { } within
            ? outer
            : outer.Around(
                within with
                {
                    Direction = independent.CoefficientsFor(basis.Original, within.Direction),
                },
                basis.Original,
                execution
            );

        // The direction's entries for identified columns are rounding; it is checked without them.
        if (all is not null && all.Direction.Where((d, j) => d != 0 && !unidentified[j]).Any())
        {
            all = Separator.Check(
                basis.Original,
                all.Mask!,
                all.Rows,
                [.. all.Direction.Select((d, j) => unidentified[j] ? d : 0)],
                execution
            );
        }

        Verdict verdict = inner?.Finite is null ? Verdict.Complete : Verdict.QuasiComplete;
        return all is null
            ? null
            : new(basis, inner?.Finite, verdict, inner?.Iterations ?? 0, all)
            {
                Unidentified = unidentified,
                Unseen = BinomialFit.UnseenBy(basis, inner?.Basis.Aliases ?? [], inner?.Unseen),
            };
    }
}
