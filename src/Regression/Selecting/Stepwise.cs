namespace VectorEngine.Regression.Selecting;

/// <summary>
/// R's <c>step</c> among a frame's terms, on the frame's rows. A candidate goes unfitted only where a bound shows that
/// it cannot win.
/// </summary>
internal sealed class Stepwise(Frame frame, FitOptions options, SolverOptions solver, IProgress<WorkProgress>? progress)
{
    // Criteria this close are equal: R's own allowance, and the rounding of a sum over the rows.
    private const double Tie = 1e-7,
        RelativeTie = 1e-12;

    // A bound must miss by this much log-likelihood, which is far more than its own error.
    private const double Margin = 1e-3;

    private readonly Hierarchy hierarchy = new(frame.Formula);
    private readonly double price = options.Criterion == Criterion.Aic ? 2 : Math.Log(frame.Summary.Observations);
    private readonly List<SelectionStep> steps = [];
    private readonly List<string> separating = [],
        unsettled = [];

    // For a term, the last fit without it. No model of those terms or fewer has a greater likelihood.
    private readonly Dictionary<int, (HashSet<string> Keys, double LogLikelihood)> fitsWithout = [];

    /// <summary>The same rows with the chosen terms, and how those were chosen.</summary>
    public (Frame Chosen, Selection Summary) Run()
    {
        InputException.Require(
            price > 0,
            "BIC (FitOptions.Criterion) charges the logarithm of the observations for a parameter, "
                + "so the weights must add up to more than 1."
        );
        Report(null);
        Submodel first = options.Select == SelectionDirection.Backward ? Submodel.Whole(frame) : new(frame, []);
        var current = SubmodelFit.Of(first, frame, solver);
        separating.AddRange(Unidentified(current));
        Record(SelectionAction.Start, null, current, current);
        HashSet<string> visited = [];
        while (visited.Add(string.Join(' ', Places(current).Order())) && Choose(current) is var (move, fit))
        {
            // Without an intercept or a margin, a factor's columns depend on which other terms there are.
            var recoded = Submodel.Of(frame, Places(fit));
            SubmodelFit next = recoded.IsCodedAs(fit.Model) ? fit : SubmodelFit.Of(recoded, frame, solver);
            Record(move.IsAdded ? SelectionAction.Add : SelectionAction.Drop, move.Term, current, next);
            (SubmodelFit last, current) = (current, next);
            if (CriterionOf(next) >= CriterionOf(last) + TieAt(last))
            {
                break;
            }

            if (move.IsAdded)
            {
                Remember(move.Term, last);
            }
        }

        InputException.Require(
            current.Model.Columns > 0,
            "Selection (FitOptions.Select) kept no term, and the formula has no intercept, so there is nothing to fit."
        );
        Frame chosen = frame.With(frame.Formula.Only(Places(current)));
        var summary = new Selection
        {
            Direction = options.Select!.Value,
            Criterion = options.Criterion,
            Scope = frame.Formula.Text,
            Candidates = frame.Terms.Terms.Count,
            Terms = [.. chosen.Terms.Terms.Select(term => term.Label)],
            Steps = steps,
            Separating = [.. separating.Distinct()],
            NotConverged = [.. unsettled.Distinct()],
        };
        return (chosen, summary);
    }

    private static IEnumerable<int> Places(SubmodelFit fit) => fit.Model.Terms.Select(term => term.Place);

    private static double TieAt(SubmodelFit fit) => Tie + (RelativeTie * Math.Abs(fit.LogLikelihood));

    /// <summary>The terms of a separated fit that have a parameter with no finite estimate.</summary>
    private IEnumerable<string> Unidentified(SubmodelFit fit)
    {
        if (fit.Solution is not { Separation: not null, Unidentified: { } open })
        {
            return [];
        }

        var names = frame.ParameterNames;
        return frame.Terms.Terms.Where(term => Array.Exists(names.Of(term), i => open[i])).Select(term => term.Label);
    }

    private double CriterionOf(SubmodelFit fit) =>
        (price * fit.Rank) - (2 * (fit.LogLikelihood + frame.Summary.LogBinomial));

    /// <summary>The next step; null if none lowers the criterion.</summary>
    private (Neighbour Move, SubmodelFit Fit)? Choose(SubmodelFit current)
    {
        var near = Neighbours.Of(current, frame, solver);
        List<Neighbour> moves =
            options.Select == SelectionDirection.Forward
                ? []
                : [.. hierarchy.Droppable(current.Model).Select(near.Without)];

        // A term that adds no parameter goes first, whatever the criterion says, and the last such before the others.
        foreach (Neighbour move in Enumerable.Reverse(moves))
        {
            if (
                move.Forecast is null
                && MostOf(move) >= current.LogLikelihood - Margin - TieAt(current)
                && Fit(move, double.NegativeInfinity) is { } fit
                && fit.Rank == current.Rank
            )
            {
                return (move, fit);
            }
        }

        if (options.Select != SelectionDirection.Backward && hierarchy.Addable(current.Model) is [_, ..] addable)
        {
            // As in R, every candidate is coded as it would be beside all the others.
            HashSet<int> present = [.. Places(current)];
            var all = Submodel.Of(frame, [.. Places(current), .. addable]);
            Submodel basis = all.Where(term => present.Contains(term.Place));
            near = basis.IsCodedAs(current.Model)
                ? near
                : Neighbours.Of(SubmodelFit.Of(basis, frame, solver), frame, solver);
            moves.AddRange(near.WithEach(all.Where(term => !present.Contains(term.Place)).Terms));
        }

        return Best(moves, TieAt(current));
    }

    /// <summary>
    /// Fits the likeliest first, since each fit raises the floor for the rest. A tie goes to the earliest.
    /// </summary>
    private (Neighbour Move, SubmodelFit Fit)? Best(List<Neighbour> moves, double tie)
    {
        // The change in the criterion at a log-likelihood, if the term has a parameter for each of its columns.
        double Change(Neighbour move, double logLikelihood) =>
            (price * (move.IsAdded ? 1 : -1) * move.Term.Term.Columns)
            - (2 * (logLikelihood - move.From.LogLikelihood));
        double Promise(int i) =>
            moves[i].Forecast is { } forecast ? Change(moves[i], forecast.Likely) : double.PositiveInfinity;

        List<(int Index, SubmodelFit Fit, double Change)> leaders = [];
        double best = -tie;
        int done = 0;
        foreach (int i in Enumerable.Range(0, moves.Count).OrderBy(Promise))
        {
            Neighbour move = moves[i];
            double floor =
                move.From.LogLikelihood + ((Change(move, move.From.LogLikelihood) - best) / 2) - Margin - tie;
            if (MostOf(move) >= floor)
            {
                Report(done / (double)moves.Count);
                if (Fit(move, floor) is { } fit && fit.Rank != move.From.Rank)
                {
                    double change = CriterionOf(fit) - CriterionOf(move.From);
                    best = Math.Min(best, change);
                    leaders.Add((i, fit, change));
                    leaders.RemoveAll(other => other.Change > best + tie || other.Change >= -tie);
                }
            }

            done++;
        }

        return leaders.Count > 0 && leaders.MinBy(leader => leader.Index) is var (index, chosen, _)
            ? (moves[index], chosen)
            : null;
    }

    /// <summary>A bound on the candidate's log-likelihood.</summary>
    private double MostOf(Neighbour move)
    {
        double most = move.Forecast?.Most ?? double.PositiveInfinity;
        return
            !move.IsAdded
            && solver.Shortcuts
            && fitsWithout.TryGetValue(move.Term.Place, out (HashSet<string> Keys, double LogLikelihood) earlier)
            && move.From.Model.Terms.All(term => term.Place == move.Term.Place || earlier.Keys.Contains(term.Key))
            ? Math.Min(most, earlier.LogLikelihood)
            : most;
    }

    private SubmodelFit? Fit(Neighbour move, double floor)
    {
        SubmodelFit? fit = move.Fit(floor);
        if (fit is { Converged: false })
        {
            unsettled.Add(LabelOf(move.Term));
        }

        if (move.IsAdded && fit?.SeparatedRows > move.From.SeparatedRows)
        {
            separating.Add(LabelOf(move.Term));
        }

        if (!move.IsAdded)
        {
            Remember(move.Term, fit!);
        }

        return fit;
    }

    private void Remember(CodedTerm absent, SubmodelFit fit)
    {
        if (fit.Converged)
        {
            fitsWithout[absent.Place] = ([.. fit.Model.Terms.Select(term => term.Key)], fit.LogLikelihood);
        }
    }

    /// <summary>As the formula of all the candidates spells it.</summary>
    private string LabelOf(CodedTerm term) => frame.Terms.Terms[term.Place].Label;

    private void Record(SelectionAction action, CodedTerm? term, SubmodelFit before, SubmodelFit after)
    {
        steps.Add(
            new SelectionStep
            {
                Action = action,
                Term = action == SelectionAction.Add ? LabelOf(term!) : term?.Term.Label,
                Df = term is null ? null : Math.Abs(after.Rank - before.Rank),
                Deviance = frame.Summary.DevianceAt(after.LogLikelihood),
                Criterion = CriterionOf(after),
            }
        );
        Report(null);
    }

    private void Report(double? share) =>
        progress?.Report(new($"Selecting terms, step {Math.Max(1, steps.Count)}", share));
}
