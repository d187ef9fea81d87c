using System.Diagnostics;

namespace VectorEngine.Regression;

/// <summary>One fit from start to end: reads the data, makes its frame, estimates, and explains.</summary>
internal sealed class FitJob
{
    // With no more values than this, a full scan costs too little to be worth the risk of a second attempt.
    private const int MostValuesToScan = 5000;

    private readonly string text;
    private readonly FitOptions options;
    private readonly IProgress<WorkProgress>? progress;
    private readonly Execution execution;
    private Formula? formula;
    private SolverOptions? lastAttempt;

    // The frame of all the formula's terms, before any selection.
    private Frame? candidates;
    private (Frame Chosen, Selection Summary)? selected;
    private double readSeconds;
    private (Frame Frame, Solution Solution) last;

    public FitJob(
        string formula,
        FitOptions? options,
        IProgress<WorkProgress>? progress,
        CancellationToken cancellation
    )
    {
        ArgumentNullException.ThrowIfNull(formula);
        options ??= new FitOptions();

        // No penalty at all is the ordinary fit, with its verdict and its standard errors.
        options = options.Penalty is { Lambda: 0, Alpha: >= 0 and <= 1 } ? options with { Penalty = null } : options;
        OptionChecks.Check(options);
        (text, this.options, this.progress, execution) = (
            formula,
            options,
            progress,
            Execution.Of(options.Threads, cancellation)
        );
    }

    /// <summary>The columns that the fit uses, and no others.</summary>
    public HeldRows Load(DataSource source)
    {
        long started = Stopwatch.GetTimestamp();
        formula = Parse(source.Names);
        HeldRows rows = FitColumns.Load(source, formula, options, progress, execution);
        readSeconds = Stopwatch.GetElapsedTime(started).TotalSeconds;
        return rows;
    }

    /// <summary>The table's rows that are wanted. The caller owns the result.</summary>
    public HeldRows Hold(Table table) => options.Where is null ? HeldRows.Of(table.Share(), options) : Load(table);

    public LogisticFit Fit(DataSource source)
    {
        using HeldRows rows = Load(source);
        return Fit(rows);
    }

    public LogisticFit Fit(HeldRows rows)
    {
        long started = Stopwatch.GetTimestamp();
        bool isOneFit = options.Penalty is not { Lambda: null };
        (Frame frame, Estimate[] estimates) = Estimate(rows, estimator => [estimator.Estimate()], isOneFit);
        LogisticFit fit = new FitResults(frame, options, execution).Describe(estimates[0]);
        fit = fit with
        {
            Backend = rows.BackendName,
            Selection = selected?.Summary,
            TermTests = options.TermTests ? TermTests.Of(frame, estimates[0].Solution, lastAttempt!, progress) : null,
            Sample = CellSample.Of(frame, execution),
        };
        fit =
            selected is null && !options.TermTests
                ? fit
                : fit with
                {
                    Warnings = [.. fit.Warnings, .. SelectionText.Warnings(fit, frame, options)],
                };
        fit = fit with
        {
            Timing = new Timing
            {
                ReadSeconds = readSeconds,
                FitSeconds = Stopwatch.GetElapsedTime(started).TotalSeconds,
            },
        };
        if (options.Diagnostics && options.Inference)
        {
            progress?.Report(new("Checking the fit", null));
            fit = FitDiagnostics.Add(fit, frame, estimates[0], execution);
        }

        fit = WithQuestions(fit, frame, estimates[0].Solution);
        if (options.Where is not null && fit.Separation is { } verdict)
        {
            fit = fit with { Separation = verdict with { Chosen = rows.Origins } };
        }

        last = (frame, estimates[0].Solution);
        return LogisticModel.Attach(fit, frame, estimates[0].Solution);
    }

    /// <summary>The rows of the fit that was just made. It takes them over.</summary>
    public InfluenceSource Influence(LogisticFit fit, HeldRows rows, InputFiles files) =>
        new(fit, rows, last.Frame, last.Solution, files, options.Threads) { AreChosen = options.Where is not null };

    public IReadOnlyList<LogisticFit> FitPath(HeldRows rows, IReadOnlyList<double>? lambdas)
    {
        (Frame frame, Estimate[] estimates) = Estimate(rows, estimator => estimator.Path(lambdas), isOneFit: false);
        var results = new FitResults(frame, options, execution);
        return Array.ConvertAll(estimates, estimate =>
            LogisticModel.Attach(results.Describe(estimate), frame, estimate.Solution)
        );
    }

    /// <summary>Adds the answers that take further passes or fits.</summary>
    private LogisticFit WithQuestions(LogisticFit fit, Frame frame, Solution solution)
    {
        if (options.Margins)
        {
            progress?.Report(new("Finding the marginal effects", null));
            fit = MarginalEffects.Add(fit, new Counterfactuals(frame, solution, execution));
        }

        if (options.ForReport && frame.Family.Link is not null && solution.Converged)
        {
            fit = fit with { EffectCurves = EffectCurve.Of(fit, new Counterfactuals(frame, solution, execution)) };
        }

        double[]? near = options.Select is null && solution.Verdict == Verdict.Overlap ? solution.Parameters : null;
        return options.Validate is null
            ? fit
            : new OutOfFold(candidates!, options, lastAttempt! with { Near = near }).AddTo(fit, progress);
    }

    private Formula Parse(ColumnNames columns)
    {
        var parsed = new Formula(text, columns, options);
        OptionChecks.Check(options, parsed);
        return parsed;
    }

    /// <summary>Tries the quickest way first, and then the recoveries.</summary>
    private (Frame Frame, Estimate[] Estimates) Estimate(
        HeldRows rows,
        Func<Estimator, Estimate[]> estimate,
        bool isOneFit
    )
    {
        Formula parsed = formula ??= Parse(rows.Names);
        progress?.Report(new("Preparing the terms", null));
        int steps = 0;
        selected = null;
        var quickest = new SolverOptions(execution)
        {
            Link = options.Family.Link ?? Link.Logit,
            Inference = options.Inference,
            Robust = options.IsRobust,

            // A hole in a candidate that is never fitted must still leave its row out.
            TrustsNumbers = options.Select is null && rows.RowCount * parsed.Variables.Count > MostValuesToScan,
            Shortcuts = options.Shortcuts,

            // A path and cross-validation report the share of their fits that are done.
            Progress =
                progress is null || !isOneFit ? null : _ => progress.Report(new($"Fitting, step {++steps}", null)),
        };

        Frame? frame = null;
        (Frame, Estimate[] Estimates) Attempt(SolverOptions solver)
        {
            candidates = frame = Frame.Of(rows.Executor, parsed, options, solver.TrustsNumbers, execution);

            // Another attempt need not learn the terms again.
            parsed = frame.Formula;
            lastAttempt = solver;
            if (options.Select is not null)
            {
                selected ??= new Stepwise(frame, options, solver, progress).Run();
                frame = selected.Value.Chosen;
            }

            return (frame, estimate(new Estimator(frame, options, solver, progress)));
        }

        try
        {
            return Recovery.Run(options.Tuning?.Invoke(quickest) ?? quickest, Attempt, result =>
                result.Estimates.Select(e => e.Solution)
            );
        }
        catch (NonFiniteDesignException)
        {
            throw FrameChecks.Overflow(frame!, execution);
        }
    }
}
