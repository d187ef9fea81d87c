namespace VectorEngine.Regression.Analyses.Validating;

/// <summary>Repeats a whole fit without each fold in turn, and scores that fold.</summary>
/// <param name="candidates">The frame of all the formula's terms.</param>
/// <param name="whole">The fit on all rows.</param>
internal sealed class OutOfFold(Frame candidates, FitOptions options, Fitted whole)
{
    private readonly int folds = options.Validate!.Value;
    private readonly Execution execution = whole.Execution;
    private readonly SolverOptions solver = whole.Solver with
    {
        Inference = false,
        Robust = false,
        Progress = null,
        Clusters = null,
        Near = options.Select is null && whole.Solution.Verdict == Verdict.Overlap ? whole.Solution.Parameters : null,
    };

    // A row that a fold's own bins leave out is no error.
    private readonly FitOptions inFold = options with
    {
        Profile = false,
        ClusterBy = null,
        Missing = MissingValues.Drop,
    };

    private readonly ClusterTurns? clusters = options.ClusterBy is null
        ? null
        : new(options.ClusterBy, options.ValidationSeed);

    public Section<Validation> Run(IProgress<WorkProgress>? progress)
    {
        // The folds that choose λ inside one of these must not coincide with them, although the seeds may be equal.
        var dealing = new Dealing(
            folds,
            ~options.ValidationSeed,
            WholeRows: options.WeightType == WeightType.Sampling || clusters is not null
        );
        var all = new HeldOutScores();
        int unconverged = 0;
        foreach (
            (FoldShare training, FoldShare heldOut) in dealing.InTurn(share =>
                progress?.Report(new("Validating", share))
            )
        )
        {
            try
            {
                (Frame frame, Solution solution) = Fit(training);
                unconverged += solution.Converged ? 0 : 1;
                all.Merge(HeldOutScores.Of(frame.Design.In(heldOut, clusters), frame.EquationsOf(solution), execution));
            }
            catch (InputException error)
            {
                throw new InputException(
                    $"Validation (FitOptions.Validate) cannot fit without fold {training.Fold + 1} of {folds}. {error.Message}",
                    error
                );
            }
        }

        all.ByScore.MergeRuns(execution);
        (double? auc, double? ks) = RankStatistics.Discrimination(all.ByScore);

        // So many observations cannot support a smaller probability than this.
        double oneIn = Math.Ceiling(all.Trials) + 2;
        string?[] warnings =
        [
            unconverged == 0 ? null : $"In validation, {unconverged} of the {folds} fits did not converge.",
            all.Impossible == 0
                ? null
                : $"In validation, {Numbers.Count(all.Impossible)} of the observations had an outcome that the "
                    + "other folds made impossible, "
                    + "as a level with one class does. The log-loss gives each a probability of 1 in "
                    + $"{Numbers.Count(oneIn)}. "
                    + "Pool rare levels with lump(), or use a penalty (FitOptions.Penalty).",
        ];
        return new(
            new Validation
            {
                Folds = folds,
                Auc = auc,
                Ks = ks,
                LogLoss = (all.Loss + (all.Impossible * Math.Log(oneIn))) / all.Trials,
            },
            [.. warnings.OfType<string>()]
        );
    }

    private (Frame Frame, Solution Solution) Fit(FoldShare training)
    {
        Frame frame = candidates.In(training, clusters);
        InputException.Require(
            !frame.ClassTotals.Contains(0),
            $"It holds all the rows of a class of {Show.Quoted(frame.Roles.Response.Label)}."
        );

        // New bins and pools have new levels, so the rows are scanned again.
        if (frame.Relearnt(frame.WithoutTerms, lesson => lesson.IsStatistic) is { } again)
        {
            FitOptions scanned = inFold with { ClusterBy = options.ClusterBy };
            frame = Frame
                .Of(
                    frame.Design.Executor,
                    frame.Formula.With(again),
                    scanned,
                    candidates.Design.Scan.TrustsNumbers,
                    execution
                )
                .In(training, clusters);
        }

        frame = options.Select is null ? frame : new Stepwise(frame, inFold, solver, null).Run().Chosen;
        return (frame, frame.Settled(solver, own => new Estimator(frame, inFold, own, null).Estimate().Solution));
    }
}
