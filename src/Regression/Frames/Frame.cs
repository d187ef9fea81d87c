namespace VectorEngine.Regression.Frames;

/// <summary>
/// The data seen through a formula: the design that the solver fits, and what is known about its rows.
/// </summary>
internal sealed class Frame(Formula formula, Family family, ScanSummary totals, FrameDesign design, Execution execution)
{
    private HashSet<string>? read;

    public Formula Formula => formula;

    public Family Family => family;

    public ScanSummary Summary => totals;

    public FrameDesign Design => design;

    public Roles Roles => Design.Roles;

    public ModelTerms Terms => Design.Terms;

    public int Columns => Design.Columns;

    /// <summary>The response's values. With two, the second is the event.</summary>
    public Levels Classes => Design.Classes;

    /// <summary>The weighted trials that fell in each class.</summary>
    public double[] ClassTotals { get; private set; } = [];

    public ParameterNames ParameterNames => new(Family, Classes, Terms);

    public Clusters? Clusters { get; private set; }

    public Dictionary<string, long> MissingByColumn => totals.MissingByName();

    /// <summary>What the readers knew of each column that is used.</summary>
    public IReadOnlyDictionary<string, ColumnFacts> Facts => Summary.Facts;

    public static Frame Of(Table table, Formula formula, FitOptions options, bool trustNumbers, Execution execution) =>
        Of(LocalExecutor.Of(table), formula, options, trustNumbers, execution);

    public static Frame Of(
        IExecutor executor,
        Formula formula,
        FitOptions options,
        bool trustNumbers,
        Execution execution
    )
    {
        Roles roles = Learnt(formula.Roles, executor, execution);
        var learner = new Learner(executor, execution)
        {
            TrainingRows = new(() => Labelled(roles, executor, options, execution)),
            LevelOrder = options.LevelOrder,
        };
        formula = formula.With(learner.Learn(formula.Variables), roles);
        try
        {
            return OfLearnt(executor, formula, options, trustNumbers, execution);
        }
        catch (InputException) when (trustNumbers)
        {
            // The refusal may be of a row that has a hole in a column that was not looked at, and so takes no part.
            return OfLearnt(executor, formula, options, trustNumbers: false, execution);
        }
    }

    private static Frame OfLearnt(
        IExecutor executor,
        Formula formula,
        FitOptions options,
        bool trustNumbers,
        Execution execution
    )
    {
        (Scan scan, ScanSummary totals, Levels classes, double? samplingScale) = Scanned(
            formula.Variables,
            formula.Roles,
            executor,
            options,
            trustNumbers,
            execution
        );

        Predictor PredictorOf(Variable variable, int v)
        {
            Levels? levels = totals.Factors[v]?.LevelsOf(variable);
            levels = variable.Categories is null
                ? levels?.InOrder(options.LevelOrder, totals.Facts[variable.Columns[0]])
                : levels;
            levels = variable.Reference?.PutFirst(levels!, variable.Label) ?? levels;
            return FrameChecks.NotAnId(new Predictor(variable, levels), totals.Trials, totals.Rows);
        }

        Family family = Family.Of(options).For(classes.Count);
        Cells[] FindCells(Predictor[][] interactions) => OccurringCells.Of(interactions, scan, executor, execution);
        var terms = ModelTerms.Of(
            formula,
            [.. formula.Variables.Select(PredictorOf)],
            family.EquationsFor(classes.Count),
            FindCells
        );
        var design = new FrameDesign(executor, totals.AllRows, scan, terms, classes, samplingScale);
        var frame = new Frame(formula, family, totals, design, execution);
        FrameChecks.NotTooWide(frame, options);
        frame.Clusters = ClusterIds.Find(scan, executor, execution);
        frame.ClassTotals = totals.Response is null
            ? [totals.Trials - totals.Events, totals.Events]
            : Totals.ByClass(frame.WithoutTerms(), classes.Count, execution);
        return frame;
    }

    /// <summary>The rows that have a response and a weight, whatever else they lack.</summary>
    public static TrainingRows Labelled(Roles roles, IExecutor executor, FitOptions options, Execution execution)
    {
        (Scan scan, ScanSummary totals, Levels classes, double? samplingScale) = Scanned(
            [],
            roles,
            executor,
            options,
            trustNumbers: false,
            execution
        );
        var noTerms = new ModelTerms(hasIntercept: true, [], []);
        var design = new FrameDesign(executor, totals.AllRows, scan, noTerms, classes, samplingScale);
        return new(design, classes.Count, samplingScale is not null);
    }

    /// <summary>The same rows and response, with an intercept alone.</summary>
    public FrameDesign WithoutTerms() => With(new ModelTerms(hasIntercept: true, [], [])).Design;

    /// <summary>The same data, with other terms over the same predictors.</summary>
    public Frame With(ModelTerms terms) =>
        new(Formula, Family, Summary, Design.With(terms), execution) { ClassTotals = ClassTotals, Clusters = Clusters };

    /// <summary>
    /// The design, with what its terms learnt from the response learnt again from a part of the rows. It is the same
    /// design if they learnt nothing from it.
    /// </summary>
    /// <param name="part">Makes a view of a design in which only that part has trials.</param>
    public Design LearntFrom(Func<Design, Design> part) =>
        Relearnt(() => part(WithoutTerms()), lesson => lesson.Evidence is not null) is { } again
            ? Design.With(Terms.With(again))
            : Design;

    /// <summary>
    /// The variables, with some lessons learnt again from a design's rows; null if they have no such lesson.
    /// </summary>
    public Variable[]? Relearnt(Func<Design> rows, Func<Lesson, bool> isRedone)
    {
        Variable[] variables = [.. Terms.Predictors.Select(predictor => predictor.Variable)];
        var learner = new Learner(Design.Executor, execution)
        {
            TrainingRows = new(() => new(rows(), Classes.Count, Design.IsSampled)),
            IsSubset = true,
        };
        Variable[] again = learner.Relearn(variables, isRedone);
        return again.SequenceEqual(variables) ? null : again;
    }

    /// <summary>The same terms, on a share of the observations.</summary>
    public Frame In(FoldShare share, ClusterTurns? clusters)
    {
        var part = new Frame(Formula, Family, Summary.Copy(), Design.In(share, clusters), execution);
        Design rows = part.WithoutTerms();
        part.ClassTotals = Totals.ByClass(rows, Classes.Count, execution);
        part.Summary.Narrow(part.ClassTotals.Sum(), Totals.RowsUsed(rows, execution));
        return part;
    }

    /// <summary>The same rows, with a formula from <see cref="Formula.Only"/>.</summary>
    public Frame With(Formula part) =>
        new(part, Family, Summary, Design.With(TermsOf(part)), execution)
        {
            ClassTotals = ClassTotals,
            Clusters = Clusters,
        };

    /// <summary>The terms of a formula from <see cref="Formula.Only"/>, with the levels that were found here.</summary>
    public ModelTerms TermsOf(Formula part)
    {
        var predictors = Formula.Variables.Zip(Terms.Predictors).ToDictionary();
        return ModelTerms.Of(
            part,
            [.. part.Variables.Select(variable => predictors[variable])],
            Family.EquationsFor(Classes.Count),
            interactions => OccurringCells.Of(interactions, Design.Scan, Design.Executor, execution)
        );
    }

    /// <summary>
    /// Whether the terms or the roles use a column. After selection, some that were scanned are not used.
    /// </summary>
    public bool Reads(string column) =>
        (
            read ??= new(
                [.. Terms.Predictors.SelectMany(p => p.Variable.Columns), .. Roles.Columns],
                StringComparer.Ordinal
            )
        ).Contains(column);

    /// <summary>A further fit of these rows, after any recoveries that it needs.</summary>
    /// <exception cref="InputException">Its sums overflow.</exception>
    public Solution Settled(SolverOptions options, Func<SolverOptions, Solution> attempt) =>
        Recovery.Settle(options, attempt, each => each.Verdict) is { Verdict: not Verdict.NotFinite } solution
            ? solution
            : throw FrameChecks.Overflow(this, execution);

    /// <summary>A solution of this frame's design, ready to predict with.</summary>
    public Equations EquationsOf(Solution solution) =>
        new(
            Family,
            Classes.Count,
            Design.Layout,
            solution.Parameters,
            Family.Link is not null && solution.Separation is { } separator
                ? new(separator.Direction, separator.Tolerance)
                : null
        );

    /// <summary>Where each of some rows came from.</summary>
    public IReadOnlyDictionary<long, string> Describe(params IEnumerable<long> rows) =>
        RowPlaces.Of(rows, Design.Executor, execution);

    /// <summary>The roles, ready. They cannot learn from the response.</summary>
    private static Roles Learnt(Roles roles, IExecutor executor, Execution execution) =>
        RoleSyntax.Checked(
            roles.Map((_, role) => role.IsReady ? role : new Learner(executor, execution).Learn([role])[0])
        );

    /// <summary>Scans the rows; and again, if that shows the response to be a share.</summary>
    private static (Scan Scan, ScanSummary Summary, Levels Classes, double? SamplingScale) Scanned(
        IReadOnlyList<Variable> variables,
        Roles roles,
        IExecutor executor,
        FitOptions options,
        bool trustNumbers,
        Execution execution
    )
    {
        var scan = Scan.Of(variables, roles, options, trustNumbers);
        ScanSummary totals = executor.Run(scan, execution);
        if (totals.HasFractionalEvents && !roles.CountsEvents)
        {
            return Scanned(variables, roles.AsShares(), executor, options, trustNumbers, execution);
        }

        double? samplingScale = options.WeightType == WeightType.Sampling ? totals.ScaleWeightsToRows() : null;
        return (scan, totals, FrameChecks.Classes(totals, roles, options), samplingScale);
    }
}
