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
    public Table Load(DataSource source)
    {
        long started = Stopwatch.GetTimestamp();
        formula = Parse(source.Names);
        IEnumerable<ColumnRequest> Uses(Func<Use, bool> which) =>
            formula
                .Variables.SelectMany(v => v.Columns.Zip(v.Uses, (Column, Use) => (Column, Use)))
                .Where(each => which(each.Use))
                .OrderBy(each => each.Use)
                .Select(each => ColumnUses.RequestFor(each.Column, each.Use));
        IEnumerable<ColumnRequest> uses =
        [
            .. new[] { options.Weights, options.Trials, options.Offset }
                .OfType<string>()
                .Select(name => new ColumnRequest(name, ReadAs.Number)),
            .. Uses(use => use == Use.Number),
            new(
                formula.Response,
                options.Trials is not null ? ReadAs.Number
                    : options.Classes is not null || formula.ResponseIsFactor ? ReadAs.Factor
                    : ReadAs.Infer
            ),
            .. Uses(use => use != Use.Number),
            .. new[] { options.ClusterBy }
                .OfType<string>()
                .Select(name => new ColumnRequest(name, ReadAs.Factor) { IsId = true }),
        ];
        Table table = (uses.Any(use => use.WantsTimes) ? new TimesSource(source) : source).Load(
            new ReadRequest(
                [
                    .. uses.DistinctBy(use => source.Names.Find(use.Source))
                        .Select(use => use with { Name = source.Names[source.Names.Find(use.Source)] }),
                ],
                execution
            )
            {
                LimitLevels = true,
                KeepEmptyRows = options.ForInfluence,
                MemoryBudget = options.MemoryBudget,
                Progress = share => progress?.Report(new("Reading", share)),
            }
        );
        readSeconds = Stopwatch.GetElapsedTime(started).TotalSeconds;
        return table;
    }

    public LogisticFit Fit(DataSource source)
    {
        using Table table = Load(source);
        return Fit(table);
    }

    public LogisticFit Fit(Table table)
    {
        long started = Stopwatch.GetTimestamp();
        bool isOneFit = options.Penalty is not { Lambda: null };
        (Frame frame, Estimate[] estimates) = Estimate(table, estimator => [estimator.Estimate()], isOneFit);
        LogisticFit fit = new FitResults(frame, options, execution).Describe(estimates[0]);
        fit = fit with
        {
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

        last = (frame, estimates[0].Solution);
        return LogisticModel.Attach(fit, frame, estimates[0].Solution);
    }

    /// <summary>The rows of the fit that was just made. It takes over their table.</summary>
    public InfluenceSource Influence(LogisticFit fit, Table table, InputFiles files) =>
        new(fit, table, last.Frame, last.Solution, files, options.Threads);

    public IReadOnlyList<LogisticFit> FitPath(Table table, IReadOnlyList<double>? lambdas)
    {
        (Frame frame, Estimate[] estimates) = Estimate(table, estimator => estimator.Path(lambdas), isOneFit: false);
        var results = new FitResults(frame, options, execution);
        return Array.ConvertAll(estimates, estimate =>
            LogisticModel.Attach(results.Describe(estimate), frame, estimate.Solution)
        );
    }

    private Formula Parse(ColumnNames columns)
    {
        var parsed = new Formula(text, columns, options.Weights, options.Trials, options.Offset, options.ClusterBy);
        OptionChecks.Check(options, parsed);
        return parsed;
    }

    /// <summary>Tries the quickest way first, and then the recoveries.</summary>
    private (Frame Frame, Estimate[] Estimates) Estimate(
        Table table,
        Func<Estimator, Estimate[]> estimate,
        bool isOneFit
    )
    {
        Formula parsed = formula ??= Parse(table.Names);
        IExecutor executor = options.Executor?.Invoke(table) ?? LocalExecutor.Of(table);
        progress?.Report(new("Preparing the terms", null));
        int steps = 0;
        selected = null;
        var quickest = new SolverOptions(execution)
        {
            Link = options.Family.Link ?? Link.Logit,
            Inference = options.Inference,
            Robust = options.IsRobust,

            // A hole in a candidate that is never fitted must still leave its row out.
            TrustsNumbers = options.Select is null && table.RowCount * parsed.Variables.Count > MostValuesToScan,
            Shortcuts = options.Shortcuts,

            // A path and cross-validation report the share of their fits that are done.
            Progress =
                progress is null || !isOneFit ? null : _ => progress.Report(new($"Fitting, step {++steps}", null)),
        };

        Frame? frame = null;
        (Frame, Estimate[] Estimates) Attempt(SolverOptions solver)
        {
            frame = Frame.Of(executor, parsed, options, solver.TrustsNumbers, execution);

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
