namespace VectorEngine.Regression.Estimating;

/// <summary>The way from held rows to estimates: the frame, any selection among its terms, and the method.</summary>
/// <param name="Candidates">The frame of all the formula's terms.</param>
/// <param name="Fits">One, or one for each λ of a path.</param>
internal sealed record Estimation(Frame Candidates, Selection? Selection, Fitted[] Fits)
{
    // With no more values than this, a full scan costs too little to be worth the risk of a second attempt.
    private const int MostValuesToScan = 5000;

    private Verdict Worst => Fits.Select(fit => fit.Solution.Verdict).DefaultIfEmpty().Max();

    /// <summary>Tries the quickest way first, and then the recoveries.</summary>
    public static Estimation Of(
        HeldRows rows,
        Formula formula,
        FitOptions options,
        Func<Estimator, Fitted[]> estimate,
        IProgress<WorkProgress>? progress,
        Execution execution
    )
    {
        progress?.Report(new("Preparing the terms", null));
        int steps = 0;
        var quickest = new SolverOptions(execution)
        {
            Link = Family.Of(options).Link ?? Link.Logit,
            Inference = options.Inference,
            Robust = options.IsRobust,

            // A hole in a candidate that is never fitted must still leave its row out. Beside profiles a scan is free.
            TrustsNumbers =
                options is { Select: null, Profile: false }
                && rows.RowCount * formula.Variables.Count > MostValuesToScan,
            Shortcuts = options.Shortcuts,

            // A path and cross-validation report the share of their fits that are done.
            Progress =
                progress is null || options.Penalty is { Lambda: null }
                    ? null
                    : _ => progress.Report(new($"Fitting, step {++steps}", null)),
        };

        (Frame Chosen, Selection Summary)? selected = null;
        Estimation Attempt(SolverOptions solver)
        {
            Frame candidates = Frame.Of(rows.Executor, formula, options, solver.TrustsNumbers, execution);

            // Another attempt need not learn the terms again.
            formula = candidates.Formula;
            selected ??= options.Select is null ? null : new Stepwise(candidates, options, solver, progress).Run();
            Frame frame = selected?.Chosen ?? candidates;
            return new(candidates, selected?.Summary, estimate(new Estimator(frame, options, solver, progress)));
        }

        Estimation last = Recovery.Settle(options.Tuning?.Invoke(quickest) ?? quickest, Attempt, each => each.Worst);
        return last.Worst == Verdict.NotFinite ? throw FrameChecks.Overflow(last.Fits[0].Frame, execution) : last;
    }
}
