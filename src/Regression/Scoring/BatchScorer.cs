namespace VectorEngine.Regression.Scoring;

/// <summary>Scores a table a block at a time, on the kernels and in parallel.</summary>
internal sealed class BatchScorer : IDisposable
{
    private readonly Table inputs;
    private readonly Equations equations;
    private readonly ScoreOptions options;

    public BatchScorer(ScoringPlan plan, Table table, ScoreOptions? options, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(table);
        (equations, this.options) = (plan.Equations, (options ?? new()).Checked(plan.Equations.Classes));
        Execution = Execution.Of(this.options.Threads, cancellation);
        using var made = new Unfinished();
        inputs = made.Add(plan.Inputs.Take(table, plan.Inputs.Names));
        Design = made.Finish(new ScoringDesign(plan, inputs, this.options.Unseen));
    }

    public void Dispose() => inputs.Dispose();

    public ScoringDesign Design { get; }

    public Execution Execution { get; }

    public ScoreSummary Probabilities(Span<double> target)
    {
        int width = equations.Classes == 2 ? 1 : equations.Classes;
        return Into(target, width, (block, tally, output) =>
        {
            ReadOnlySpan<Memory<double>> t = Design.Predict(block, tally, bounded: true);
            if (equations.Family.Link is { } link)
            {
                link.Probabilities(t[1].Span, output.Span);
            }
            else
            {
                Interleave(Probabilities(block, t, tally)[^width..], output.Span);
            }
        });
    }

    public ScoreSummary Predictors(Span<double> target) =>
        Into(target, equations.Count, (block, tally, output) =>
            Interleave(Design.Predict(block, tally, bounded: false).Slice(1, equations.Count), output.Span)
        );

    public ScoreSummary Classes(Span<int> target) =>
        Into(target, 1, (block, tally, output) =>
            Classify(Probabilities(block, Design.Predict(block, tally, bounded: true), tally), output.Span)
        );

    /// <summary>
    /// Each class's probability. Rows to which a linear-probability model gives one outside [0, 1] are counted, and
    /// flagged with 1.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    public ReadOnlySpan<Memory<double>> Probabilities(
        Block block,
        ReadOnlySpan<Memory<double>> t,
        ScoreTally tally,
        Span<sbyte> flags = default
    )
    {
        ReadOnlySpan<Memory<double>> p = equations.Probabilities(block, t);
        for (int i = 0; !equations.Family.IsBounded && i < block.Rows; i++)
        {
            // The probabilities add up to 1, so if one is above 1, another is negative.
            double least = 0;
            foreach (Memory<double> probabilities in p)
            {
                least = Math.Min(least, probabilities.Span[i]);
            }

            tally.OutOfRange += least < 0 ? 1 : 0;
            if (!flags.IsEmpty)
            {
                flags[i] = (sbyte)(
                    double.IsNaN(least) ? -1
                    : least < 0 ? 1
                    : 0
                );
            }
        }

        return p;
    }

    [MethodImpl(Compile.Hot)]
    public void Classify(ReadOnlySpan<Memory<double>> p, Span<int> classes)
    {
        ReadOnlySpan<double> last = p[^1].Span;
        for (int i = 0; i < classes.Length; i++)
        {
            int best = p.Length == 2 && last[i] >= options.Threshold ? 1 : 0;
            for (int k = 1; p.Length > 2 && k < p.Length; k++)
            {
                best = p[k].Span[i] > p[best].Span[i] ? k : best;
            }

            classes[i] = double.IsNaN(last[i]) ? -1 : best;
        }
    }

    [MethodImpl(Compile.Hot)]
    private static void Interleave(ReadOnlySpan<Memory<double>> columns, Span<double> output)
    {
        for (int k = 0; k < columns.Length; k++)
        {
            ReadOnlySpan<double> column = columns[k].Span;
            for (int i = 0; i < column.Length; i++)
            {
                output[(i * columns.Length) + k] = column[i];
            }
        }
    }

    private ScoreSummary Into<T>(Span<T> target, int width, Action<Block, ScoreTally, Memory<T>> write)
        where T : unmanaged =>
        target.Length != Design.Rows * width
            ? throw new ArgumentException(
                $"The span has {Show.Count(target.Length, "place")}, but {Show.Count(Design.Rows, "row")} need "
                    + $"{Show.Count(Design.Rows * width)}."
            )
            : Borrowed<T>
                .Use(target, output =>
                    Design.Fold(
                        Execution,
                        () => new ScoreTally(),
                        (block, tally) =>
                            write(block, tally, output.Slice((int)block.Start * width, block.Rows * width))
                    )
                )
                .ToSummary(options.Unseen);
}
