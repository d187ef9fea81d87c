using System.Diagnostics;

namespace VectorEngine.Regression;

/// <summary>One fit from start to end: reads the data, makes its frame, estimates, and explains.</summary>
internal sealed class FitJob
{
    private readonly string text;
    private readonly FitOptions options;
    private readonly IProgress<WorkProgress>? progress;
    private readonly Execution execution;
    private Formula? formula;
    private double readSeconds;

    public FitJob(string formula, FitOptions? options, IProgress<WorkProgress>? progress, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(formula);
        options ??= new FitOptions();

        // No penalty at all is the ordinary fit, with its verdict and its standard errors.
        options = options.Penalty is { Lambda: 0, Alpha: >= 0 and <= 1 } ? options with { Penalty = null } : options;
        OptionChecks.Check(options);
        (text, this.options, this.progress, execution) = (formula, options, progress, Execution.Of(options.Threads, cancellation));
    }

    /// <summary>The columns that the fit uses, and no others.</summary>
    public Table Load(DataSource source)
    {
        long started = Stopwatch.GetTimestamp();
        formula = Parse(source.Names);
        IEnumerable<ColumnRequest> uses =
        [
            .. new[] { options.Weights, options.Trials, options.Offset }.OfType<string>().Select(name => new ColumnRequest(name, ReadAs.Number)),
            .. formula.Variables.Where(v => !v.IsColumn).SelectMany(v => v.Columns).Select(name => new ColumnRequest(name, ReadAs.Number)),
            new(formula.Response, options.Trials is not null ? ReadAs.Number : options.Classes is not null || formula.ResponseIsFactor ? ReadAs.Factor : ReadAs.Infer),
            .. formula.Variables.Where(v => v.IsColumn).OrderBy(v => v.IsDeclaredFactor).Select(v => new ColumnRequest(v.Columns[0], v.IsDeclaredFactor ? ReadAs.Factor : ReadAs.Infer)),
        ];
        Table table = source.Load(new ReadRequest([.. uses.DistinctBy(use => source.Names.Find(use.Source)).Select(use => use with { Name = source.ColumnNames[source.Names.Find(use.Source)] })], execution)
        {
            LimitLevels = true,
            MemoryBudget = options.MemoryBudget,
            Progress = share => progress?.Report(new("Reading", share)),
        });
        readSeconds = Stopwatch.GetElapsedTime(started).TotalSeconds;
        return table;
    }

    public LogisticFit Fit(Table table) => Rehearsal.Beside(execution.Threads, table.ColumnNames.Count, () => FitNow(table));

    public LogisticFit Fit(DataSource source) => Rehearsal.Beside(execution.Threads, source.ColumnNames.Count, () =>
    {
        using Table table = Load(source);
        return FitNow(table);
    });

    public IReadOnlyList<LogisticFit> FitPath(Table table, IReadOnlyList<double>? lambdas) => WithFrame(table, (frame, solver) =>
    {
        var results = new FitResults(frame, options, execution);
        return Array.ConvertAll(new Estimator(frame, options, solver, progress).Path(lambdas), estimate => LogisticModel.Attach(results.Describe(estimate), frame, estimate.Solution));
    });

    private LogisticFit FitNow(Table table)
    {
        long started = Stopwatch.GetTimestamp();
        (Frame frame, Estimate estimate) = WithFrame(table, (frame, solver) => (frame, new Estimator(frame, options, solver, progress).Estimate()));
        LogisticFit fit = new FitResults(frame, options, execution).Describe(estimate);
        fit = fit with { Timing = new Timing { ReadSeconds = readSeconds, FitSeconds = Stopwatch.GetElapsedTime(started).TotalSeconds } };
        if (options.Diagnostics && options.Inference)
        {
            progress?.Report(new("Checking the fit", null));
            fit = FitDiagnostics.Add(fit, frame, estimate, execution);
        }

        return LogisticModel.Attach(fit, frame, estimate.Solution);
    }

    private Formula Parse(ColumnNames columns)
    {
        var parsed = new Formula(text, columns, options.Weights, options.Trials, options.Offset);
        OptionChecks.Check(options, parsed);
        return parsed;
    }

    /// <summary>Tries the quickest way first, and takes more care each time that a value proves not to be finite.</summary>
    private T WithFrame<T>(Table table, Func<Frame, SolverOptions, T> solve)
    {
        formula ??= Parse(table.Names);
        int steps = 0;
        var solver = new SolverOptions(execution)
        {
            Inference = options.Inference,
            Robust = options.IsRobust,
            Shortcuts = options.Shortcuts,
            Progress = progress is null || options.Penalty is not null ? null : _ => progress.Report(new($"Fitting, step {++steps}", null)),
        };
        if (table.RowCount * formula.Variables.Count > 5000)
        {
            try
            {
                return solve(Frame.Of(table, formula, options, trustNumbers: true, execution), solver);
            }
            catch (Exception error) when (error is NonFiniteDesignException or InputException)
            {
                // The careful scan below leaves such rows out, or says what is wrong with them.
            }
        }

        Frame frame = Frame.Of(table, formula, options, trustNumbers: false, execution);
        foreach (SolverOptions attempt in (SolverOptions[])[solver, solver with { Shortcuts = false }])
        {
            try
            {
                return solve(frame, attempt);
            }
            catch (NonFiniteDesignException)
            {
                // A sample can miss a huge value, and so the need to rescale its column.
            }
        }

        throw FrameChecks.Overflow(frame, execution);
    }
}
