namespace VectorEngine.Regression.Evaluating;

/// <summary>Evaluates a model on a source, a batch at a time.</summary>
internal sealed class Evaluator(ScoringPlan plan, ScoreOptions options, CancellationToken cancellation)
{
    private readonly Execution execution = Execution.Of(options.Checked(plan.Equations.Classes).Threads, cancellation);
    private readonly List<string> warnings = [];

    /// <summary>Where the batches answer the request.</summary>
    public Func<IEnumerable<Table>, IExecutor>? Executor { get; init; }

    public Evaluation Run(DataSource data, IProgress<WorkProgress>? progress)
    {
        ArgumentNullException.ThrowIfNull(data);
        Roles roles = RolesIn(data, "data");
        ColumnRequest[] columns = ColumnsOf(data, roles.Numeric, roles.Response.Columns);
        var reading = new RowReading(columns) { Inputs = plan.Inputs, Where = options.Where };
        Baseline? baseline = options.Baseline is { } earlier ? ReadBaseline(earlier, progress) : null;
        bool byValue =
            options.ForReport
            && plan.Classes.Count == 2
            && plan.Inputs.Names.Count == 1
            && plan.Roles.Offset is null
            && plan.Terms.Predictors.All(p =>
                p is { Levels: null, Variable: { NeedsAll: true, Uses: [Use.Number or Use.Term] } }
            );
        var request = new EvaluationRequest(
            plan,
            roles,
            options with
            {
                Baseline = null,
            },
            byValue,
            IsSampled(roles),
            baseline?.Cuts
        );
        EvaluationTally total = Ask(request, data, reading, "Evaluating", progress);
        warnings.AddRange(total.Scores.ToSummary(options.Unseen).Warnings);
        if (total.Unlabelled > 0)
        {
            warnings.Add(
                $"Left out {Show.Count(total.Unlabelled, "row")} with no value for "
                    + $"{string.Join(" or ", roles.All.Select(role => Show.Quoted(role.Label)))}."
            );
        }

        Evaluation evaluation =
            total.Rows > 0
                ? Describe(total, byValue, IsSampled(roles))
                : throw new InputException(string.Join(' ', warnings.Prepend("There are no rows to evaluate.")));
        return baseline?.Compare(evaluation, total.Binned, IsSampled(roles)) ?? evaluation;
    }

    /// <summary>The model's, without the weights or trials if the data lacks them.</summary>
    private Roles RolesIn(DataSource data, string name)
    {
        Variable? IfPresent(Variable? variable, string role)
        {
            if (variable?.Columns.FirstOrDefault(column => data.Names.Find(column) < 0) is { } absent)
            {
                warnings.Add(
                    $"The {name} has no column {Show.Quoted(absent)}, which held the {role} of the fit, "
                        + "so each row counts once."
                );
                return null;
            }

            return variable;
        }

        return plan.Roles with
        {
            Weights = IfPresent(plan.Roles.Weights, "weights"),
            Trials = IfPresent(plan.Roles.Trials, "trials"),
            Offset = null,
        };
    }

    private bool IsSampled(Roles roles) => roles.Weights is not null && plan.IsSampled;

    private ColumnRequest[] ColumnsOf(
        DataSource data,
        IEnumerable<Variable> numeric,
        params IEnumerable<string> others
    ) =>
        [
            .. numeric
                .Where(role => role.IsColumn)
                .Select(role => plan.Inputs.RequestFor(role.Label) with { As = ReadAs.Number })
                .Concat(
                    others
                        .Concat(numeric.SelectMany(role => role.Columns))
                        .Concat(plan.Inputs.Names)
                        .Select(plan.Inputs.RequestFor)
                )
                .DistinctBy(column => data.Names.Require(column.Source)),
        ];

    private TReply Ask<TReply>(
        IRequest<TReply> request,
        DataSource data,
        RowReading reading,
        string stage,
        IProgress<WorkProgress>? progress
    )
        where TReply : class, ISummary<TReply>
    {
        using HeldRows? read = (data as RemoteSource)?.Hold(reading, execution);
        if ((read ?? data) is HeldRows { AsTable: null } elsewhere)
        {
            return elsewhere.Executor.Run(request, execution);
        }

        IEnumerable<Table> batches = reading
            .Of(data)
            .Read(reading.Request(execution) with { Progress = share => progress?.Report(new(stage, share)) });
        return (Executor?.Invoke(batches) ?? LocalExecutor.Streaming(batches)).Run(request, execution);
    }

    private Baseline ReadBaseline(DataSource data, IProgress<WorkProgress>? progress)
    {
        InputException.Require(
            plan.Classes.Count == 2,
            "A baseline (ScoreOptions.Baseline) is for two classes. With more, no one score orders the rows."
        );
        Roles roles = RolesIn(data, "baseline");
        try
        {
            var request = new BaselineRequest(plan, roles, options with { Baseline = null });
            var reading = new RowReading(ColumnsOf(data, roles.Numeric)) { Inputs = plan.Inputs };
            BaselineScores scores = Ask(request, data, reading, "Reading the baseline", progress);
            string[] notes = [.. scores.Scores.ToSummary(options.Unseen).Warnings];
            InputException.Require(
                scores.Trials > 0,
                string.Join(' ', notes.Prepend("No row has a score and a weight."))
            );
            warnings.AddRange(notes.Select(note => $"In the baseline: {note}"));
            return Baseline.Of(scores, IsSampled(roles), execution);
        }
        catch (InputException error)
        {
            throw new InputException($"Cannot use the baseline (ScoreOptions.Baseline). {error.Message}", error);
        }
    }

    private Evaluation Describe(EvaluationTally total, bool byValue, bool isSampled)
    {
        int classes = plan.Classes.Count;
        double[] cells = total.Confusion;
        double observations =
            cells.Sum() is var sum && double.IsFinite(sum * sum)
                ? sum
                : throw new InputException(
                    $"The weights and trials add up to {Show.Number(sum)}, which is too extreme for counts of rows."
                );
        if (!double.IsFinite(total.Loss))
        {
            warnings.Add("The log-loss is infinite: the model gave no probability to something that happened.");
        }

        var evaluation = new Evaluation
        {
            Rows = total.Rows,
            RowsDropped = total.Scores.Unscored + total.Unlabelled,
            Observations = observations,
            LogLoss = Distributions.Finite((total.Loss / observations) + 0.0),
            Brier = Distributions.Finite(total.SquaredError / observations),
            Accuracy = Enumerable.Range(0, classes).Sum(k => cells[k * (classes + 1)]) / observations,
            Classes = plan.Classes,
            ConfusionMatrix = [.. cells.Chunk(classes)],
            Warnings = warnings,
        };
        if (classes > 2)
        {
            return evaluation;
        }

        Ranking ranking = total.ByScore;
        ranking.MergeRuns(execution);
        total.ByValue.MergeRuns(execution);
        total.BySquaredWeight.MergeRuns(execution);
        Func<double, double> probability = plan.Equations.Family.Link is { } link ? link.Probability : p => p;
        (double? auc, double? ks) = RankStatistics.Discrimination(ranking);
        if (auc is null)
        {
            warnings.Add("The data has only one class, so there is no AUC or KS.");
        }

        double? margin =
            Distributions.Z95
            * (
                auc is not double area ? null
                : isSampled ? DeLong.StdError(ranking, area, total.BySquaredWeight, total.Sampled[1], total.Sampled[0])
                : DeLong.StdError(ranking, area, null, ranking.Events, ranking.Others)
            );
        return evaluation with
        {
            Auc = auc,
            AucLow = auc - margin is double low ? Math.Max(0, low) : null,
            AucHigh = auc + margin is double high ? Math.Min(1, high) : null,
            Ks = ks,
            ObservedEvents = ranking.Events,
            ExpectedEvents = Distributions.Finite(total.Expected),
            Threshold = options.Threshold,
            Confusion = new Confusion
            {
                TrueNegatives = cells[0],
                FalsePositives = cells[1],
                FalseNegatives = cells[2],
                TruePositives = cells[3],
            },
            Precision = Distributions.Finite(cells[3] / (cells[1] + cells[3])),
            Recall = Distributions.Finite(cells[3] / (cells[2] + cells[3])),
            Deciles = RankStatistics.Deciles(ranking, probability),
            Curves = options.ForReport
                ? Curves.Of(ranking, probability, byValue ? PredictorCurve.Of(plan, total.ByValue) : null)
                : null,
        };
    }

    private sealed class EvaluationRequest(
        ScoringPlan plan,
        Roles roles,
        ScoreOptions options,
        bool byValue,
        bool isSampled,
        double[]? cuts
    ) : IRequest<EvaluationTally>
    {
        public EvaluationTally Answer(Partition partition, Execution execution)
        {
            using Table inputs = plan.Inputs.Take(partition.Table, partition.Table.ColumnNames);
            using var evaluator = new BatchEvaluator(plan, roles, inputs, options, byValue, execution.Cancellation)
            {
                IsSampled = isSampled,
                Cuts = cuts,
            };
            EvaluationTally tally = evaluator.Run();
            tally.Scores.Note(partition.Table);
            tally.ByScore.SortRuns(execution);
            tally.ByValue.SortRuns(execution);
            tally.BySquaredWeight.SortRuns(execution);
            return tally;
        }
    }
}
