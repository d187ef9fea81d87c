namespace VectorEngine.Regression;

/// <summary>Evaluates a model on a source, a batch at a time.</summary>
internal sealed class Evaluator(LogisticModel model, ScoreOptions options, CancellationToken cancellation)
{
    private readonly Execution execution = Execution.Of(options.Checked(model).Threads, cancellation);
    private readonly List<string> warnings = [];

    /// <summary>Whether to keep what a report draws.</summary>
    public bool WithCurves { get; init; }

    /// <summary>Where the batches answer the request.</summary>
    public Func<IEnumerable<Table>, IExecutor>? Executor { get; init; }

    public Evaluation Run(DataSource data, IProgress<WorkProgress>? progress)
    {
        ArgumentNullException.ThrowIfNull(data);
        string? IfPresent(string? column, string role)
        {
            if (column is not null && data.Names.Find(column) < 0)
            {
                warnings.Add(
                    $"The data has no column {Show.Quoted(column)}, which held the {role} of the fit, "
                        + "so each row counts once."
                );
                return null;
            }

            return column;
        }

        var roles = new Roles(
            model.Roles.Response,
            IfPresent(model.Roles.Weights, "weights"),
            IfPresent(model.Roles.Trials, "trials"),
            null
        );
        ColumnRequest[] columns =
        [
            .. roles
                .Numeric.Select(name => model.Inputs.RequestFor(name) with { As = ReadAs.Number })
                .Concat(model.Inputs.Names.Prepend(roles.Response).Select(model.Inputs.RequestFor))
                .DistinctBy(column => data.Names.Require(column.Source)),
        ];
        bool byValue =
            WithCurves
            && model.Classes.Count == 2
            && model.Inputs.Names.Count == 1
            && model.Roles.Offset is null
            && model.Terms.Predictors.All(p => p is { Levels: null, Variable: { NeedsAll: true, Uses: [Use.Number or Use.Term] } });
        IEnumerable<Table> batches = data.Read(
            new ReadRequest(columns, execution) { Progress = share => progress?.Report(new("Evaluating", share)) }
        );
        IExecutor executor = Executor?.Invoke(batches) ?? LocalExecutor.Streaming(batches);
        EvaluationTally total = executor.Run(new Request(model, roles, options, byValue), execution);
        warnings.AddRange(total.Scores.ToSummary(options.Unseen).Warnings);
        if (total.Unlabelled > 0)
        {
            warnings.Add(
                $"Left out {Show.Count(total.Unlabelled, "row")} with no value for "
                    + $"{string.Join(" or ", roles.Numeric.Prepend(roles.Response).Select(Show.Quoted))}."
            );
        }

        return total.Rows > 0
            ? Describe(total, byValue)
            : throw new InputException(string.Join(' ', warnings.Prepend("There are no rows to evaluate.")));
    }

    private Evaluation Describe(EvaluationTally total, bool byValue)
    {
        int classes = model.Classes.Count;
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
            Classes = model.Classes,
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
        Func<double, double> probability = model.Equations.Family.Link is { } link ? link.Probability : p => p;
        (double? auc, double? ks) = RankStatistics.Discrimination(ranking);
        if (auc is null)
        {
            warnings.Add("The data has only one class, so there is no AUC or KS.");
        }

        return evaluation with
        {
            Auc = auc,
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
            Curves = WithCurves
                ? Curves.Of(ranking, probability, byValue ? PredictorCurve.Of(model, total.ByValue) : null)
                : null,
        };
    }

    private sealed class Request(LogisticModel model, Roles roles, ScoreOptions options, bool byValue)
        : IRequest<EvaluationTally>
    {
        public EvaluationTally Answer(Partition partition, Execution execution)
        {
            using Table inputs = model.Inputs.Take(partition.Table, partition.Table.ColumnNames);
            using var evaluator = new BatchEvaluator(model, roles, inputs, options, byValue, execution.Cancellation);
            EvaluationTally tally = evaluator.Run();
            tally.Scores.Note(partition.Table);
            tally.ByScore.SortRuns(execution);
            tally.ByValue.SortRuns(execution);
            return tally;
        }
    }
}
