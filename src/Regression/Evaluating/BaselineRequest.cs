namespace VectorEngine.Regression.Evaluating;

/// <summary>Scores a baseline, which needs no response.</summary>
internal sealed class BaselineRequest(ScoringPlan plan, Roles roles, ScoreOptions options) : IRequest<BaselineScores>
{
    public BaselineScores Answer(Partition partition, Execution execution)
    {
        using Table inputs = plan.Inputs.Take(partition.Table, partition.Table.ColumnNames);
        var rowSizes = new RowSizes(roles, inputs);
        using var scorer = new BatchScorer(plan, inputs, options, execution.Cancellation);
        void Add(Block block, BaselineScores part)
        {
            ReadOnlySpan<Memory<double>> t = scorer.Design.Predict(block, part.Scores, bounded: true);
            ReadOnlySpan<double> p = scorer.Probabilities(block, t, part.Scores)[1].Span;
            (ReadOnlyMemory<double> buffer, double trials) = rowSizes.Of(block, p);
            ReadOnlySpan<double> sizes = buffer.Span;
            for (int i = 0; i < sizes.Length; i++)
            {
                part.Probabilities.Add(p[i], sizes[i], 0);
            }

            part.Trials += trials;
        }

        BaselineScores reply = scorer.Design.Fold(scorer.Execution, () => new BaselineScores(), Add);
        reply.Scores.Note(partition.Table);
        reply.Probabilities.SortRuns(execution);
        return reply;
    }
}

/// <summary>The probabilities of some of a baseline's rows.</summary>
internal sealed class BaselineScores : ISummary<BaselineScores>
{
    public ScoreTally Scores { get; } = new();

    /// <summary>With every observation as an event.</summary>
    public Ranking Probabilities { get; } = new();

    /// <summary>The observations, unweighted.</summary>
    public double Trials { get; set; }

    public void Merge(BaselineScores later)
    {
        Scores.Merge(later.Scores);
        Probabilities.Merge(later.Probabilities);
        Trials += later.Trials;
    }
}
