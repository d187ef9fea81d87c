namespace VectorEngine.Regression.Evaluating;

/// <summary>Compares one table's scores with its response.</summary>
internal sealed class BatchEvaluator : IDisposable
{
    private readonly ScoringPlan plan;
    private readonly Table table;
    private readonly BatchScorer scorer;
    private readonly BoundRoles roles;
    private readonly BoundVariable? response;
    private readonly Column? onlyInput;
    private readonly RowSizes sizes;
    private readonly int classes;

    public BatchEvaluator(
        ScoringPlan plan,
        Roles names,
        Table table,
        ScoreOptions options,
        bool byValue,
        CancellationToken cancellation
    )
    {
        (this.plan, this.table, classes) = (plan, table, plan.Classes.Count);
        roles = new BoundRoles(names, table);
        sizes = new RowSizes(names, table);
        response = names.CountsEvents ? null : new BoundVariable(names.Response, table, plan.ClassLevels);
        onlyInput = byValue ? table[plan.Inputs.Names[0]] : null;
        scorer = new BatchScorer(plan, table, options, cancellation);
    }

    /// <summary>Whether the weights are sampling weights.</summary>
    public bool IsSampled { get; init; }

    /// <summary>The cuts between a baseline's bins, if there is one.</summary>
    public double[]? Cuts { get; init; }

    public void Dispose() => scorer.Dispose();

    public EvaluationTally Run() =>
        scorer.Design.Fold(scorer.Execution, () => new EvaluationTally(classes, (Cuts?.Length ?? 0) + 1), Add);

    [MethodImpl(Compile.Hot)]
    private void Add(Block block, EvaluationTally tally)
    {
        Link? link = plan.Equations.Family.Link;
        ReadOnlySpan<Memory<double>> t = scorer.Design.Predict(block, tally.Scores, bounded: true),
            p = scorer.Probabilities(block, t, tally.Scores);
        Span<int> predicted = block.Scratch.Integers(block.Rows).Span;
        scorer.Classify(p, predicted);
        ReadSides(block, predicted, tally);

        Span<double> counts = block.Vector();
        ReadOnlySpan<double> trials = block.Trials.Span,
            events = block.Events.Span,
            scores = (link is null ? p[1] : t[1]).Span;
        for (int k = 0; k < classes; k++)
        {
            ReadOnlySpan<double> probabilities = p[k].Span;
            block.Count(k, classes, counts);
            for (int i = 0; i < counts.Length; i++)
            {
                double count = counts[i],
                    probability = probabilities[i];
                if (count > 0)
                {
                    tally.Confusion[(k * classes) + predicted[i]] += count;

                    // Where a probability underflows, the link still has its logarithm.
                    tally.Loss -=
                        count
                        * (
                            link is not null && probability < 1e-300
                                ? link.Terms([scores[i]], [k], [], [], [])
                                : Math.Log(probability)
                        );
                }

                if (trials[i] > 0 && (k > 0 || classes > 2))
                {
                    tally.SquaredError +=
                        (count * (1 - probability) * (1 - probability))
                        + ((trials[i] - count) * probability * probability);
                    tally.Expected += trials[i] * probability;
                }
            }
        }

        ReadOnlySpan<double> values = onlyInput is null
            ? []
            : onlyInput.Numbers(block.Start, block.Rows, block.Scratch).Span;
        for (int i = 0; classes == 2 && i < trials.Length; i++)
        {
            tally.ByScore.Add(scores[i], events[i], trials[i] - events[i]);
            if (!values.IsEmpty)
            {
                tally.ByValue.Add(values[i], events[i], trials[i] - events[i]);
            }
        }

        if (IsSampled && classes == 2)
        {
            AddSquaredWeights(block, scores, tally);
        }

        if (Cuts is not null)
        {
            Baseline.Count(Cuts, p[1].Span, sizes.Of(block, p[1].Span), tally.Binned);
        }
    }

    private void AddSquaredWeights(Block block, ReadOnlySpan<double> scores, EvaluationTally tally)
    {
        ReadOnlySpan<double> weights = roles.Weights!.Numbers(block.Start, block.Rows, block.Scratch).Span,
            events = block.Events.Span,
            trials = block.Trials.Span;
        for (int i = 0; i < trials.Length; i++)
        {
            if (trials[i] > 0)
            {
                double others = trials[i] - events[i];
                tally.BySquaredWeight.Add(scores[i], weights[i] * events[i], weights[i] * others);
                tally.Sampled[0] += others / weights[i];
                tally.Sampled[1] += events[i] / weights[i];
            }
        }
    }

    /// <summary>Sets the block's events and trials as a fit would, with none for a row that takes no part.</summary>
    [MethodImpl(Compile.Hot)]
    private void ReadSides(Block block, ReadOnlySpan<int> predicted, EvaluationTally tally)
    {
        ReadOnlySpan<double> Read(BoundVariable? role) =>
            block.OrOnes(role?.Numbers(block.Start, block.Rows, block.Scratch) ?? default);
        ReadOnlySpan<double> weights = Read(roles.Weights),
            trials = Read(roles.Trials),
            counts = response is null ? roles.Events(block.Start, block.Rows, block.Scratch).Span : [];
        ReadOnlySpan<int> codes = response is null ? [] : response.Codes(block.Start, block.Rows, block.Scratch).Span;
        ReadOnlySpan<Memory<double>> sides = block.Vectors(2);
        Span<double> allEvents = sides[0].Span,
            allTrials = sides[1].Span;
        for (int i = 0; i < predicted.Length; i++)
        {
            long row = block.Start + i;
            double y =
                response is null ? counts[i]
                : codes[i] >= 0 ? codes[i]
                : codes[i] == Levels.Missing ? double.NaN
                : throw NotAClass(row);
            (allEvents[i], allTrials[i]) = (0, 0);
            if (double.IsNaN(y) || double.IsNaN(weights[i]) || double.IsNaN(trials[i]))
            {
                tally.Unlabelled += predicted[i] >= 0 ? 1 : 0;
                continue;
            }

            roles.CheckWeight(weights[i], row);
            if (response is null)
            {
                roles.CheckCounts(y, trials[i], row);
            }

            if (predicted[i] >= 0 && weights[i] * trials[i] > 0)
            {
                (allEvents[i], allTrials[i]) = (classes == 2 ? weights[i] * y : y, weights[i] * trials[i]);
                tally.Rows++;
            }
        }

        (block.Events, block.Trials) = (sides[0], sides[1]);
    }

    private InputException NotAClass(long row) =>
        new(
            $"The response {Show.Quoted(plan.Roles.Response.Label)} is {Show.Quoted(response!.TextAt(row))} in "
                + $"{table.Origins.Describe(row)}, but the model's classes are "
                + $"{Show.List(plan.Classes.Select(Show.Quoted))}."
                + (
                    plan.Roles.Trials is null
                        ? ""
                        : " For counts of events, the data needs the column "
                            + $"{Show.Quoted(plan.Roles.Trials.Columns[^1])}."
                )
        );
}
