namespace VectorEngine.Solver.Methods;

/// <summary>Some of the rows' values of each of <see cref="Influence.Names"/>, in runs from the partitions.</summary>
internal sealed class InfluenceRows : ISummary<InfluenceRows>
{
    public List<double[][]> Runs { get; } = [];

    public void Merge(InfluenceRows later) => Runs.AddRange(later.Runs);
}

/// <summary>
/// How well a binomial fit suits each row, and how much the row sways it, as plain data. A value that does not exist
/// is NaN.
/// </summary>
[Travels]
internal sealed class Influence
{
    // A leverage this near 1 is 1: the row has a parameter to itself, and what is left of its residual is rounding.
    private const double MostLeverage = 1 - 1e-9;

    private readonly Design original;
    private readonly Link link;
    private readonly int rank;
    private readonly FittedRows? fitted;
    private readonly bool isSeparated;

    private Influence(Design original, Link link, Solution solution, FittedRows? fitted)
    {
        (this.original, this.link, this.fitted) = (original, link, fitted);
        (rank, isSeparated) = (solution.Rank, solution.Separation is not null);
    }

    public static IReadOnlyList<string> Names { get; } =
    [
        "probability",
        "residual",
        "pearson_residual",
        "deviance_residual",
        "standardized_residual",
        "leverage",
        "cooks_distance",
    ];

    /// <summary>Takes one pass, for the expected information at the estimate.</summary>
    /// <exception cref="InputException">Large factors cross in too many ways to give leverages.</exception>
    public static Influence Of(Design original, Link link, Solution solution, Execution execution)
    {
        if (solution.Fitted is not var (working, beta))
        {
            return new(original, link, solution, null);
        }

        double[] slots = working.Layout.ToSlots(beta);
        using Sums sums = working.Run(new InformationPass(link, slots), execution);
        var variances = RowVariances.OfInverse(working.Layout, working.Layout.ToGram(sums.Totals), execution);
        return new(original, link, solution, new(working, slots, variances));
    }

    public InfluenceRows Rows(long first, int count, Execution execution) =>
        original.Executor.Run(new InfluenceRequest(this, first, count), execution);

    private static Span<double> ExpectedWeights(Link link, Block block, ReadOnlySpan<double> t)
    {
        Span<double> w = block.Vector();
        link.Terms(t, block.Events.Span, block.Trials.Span, block.Vector(), w, expected: true);
        return w;
    }

    /// <summary>
    /// A class's count · log(count / expected), plus the shortfall. The two classes' shortfalls cancel.
    /// </summary>
    private static double HalfDeviance(double count, double expected, double excess)
    {
        // Near a perfect fit the logarithm's terms cancel, and its series keeps the digits.
        double u = excess / expected;
        return count == 0 ? expected
            : Math.Abs(u) < 1e-3 ? excess * u * (0.5 - (u * ((1 / 6.0) - (u * ((1 / 12.0) - (u / 20))))))
            : (count * Math.Log(count / expected)) - excess;
    }

    private static double Finite(double value) => double.IsFinite(value) ? value : double.NaN;

    /// <summary>A separated row is fitted exactly. Those that overlap are then written over.</summary>
    private static void WriteSeparated(Block block, double[][] columns, int at)
    {
        ReadOnlySpan<double> events = block.Events.Span,
            trials = block.TrialsOrOnes;
        for (int i = 0; i < block.Rows; i++)
        {
            if (trials[i] > 0)
            {
                Write(columns, at + i, events[i] / trials[i], 0, 0, 0);
            }
        }
    }

    [MethodImpl(Compile.Inline)]
    private static void Write(double[][] columns, int row, params ReadOnlySpan<double> values)
    {
        for (int c = 0; c < values.Length; c++)
        {
            columns[c][row] = Finite(values[c]);
        }
    }

    [MethodImpl(Compile.Hot)]
    private void WriteFitted(Block block, double[][] columns, int at)
    {
        Span<double> t = block.LinearPredictor(fitted!.Beta),
            p = block.Vector(),
            q = block.Vector(),
            leverages = fitted.Variances.Of(block);
        link.Probabilities(t, p);
        link.Complements(t, q);
        Kernel.VvMul(leverages, ExpectedWeights(link, block, t), leverages);
        ReadOnlySpan<double> events = block.Events.Span,
            trials = block.TrialsOrOnes;
        for (int i = 0; i < t.Length; i++)
        {
            if (!(trials[i] > 0))
            {
                continue;
            }

            (double y, double n) = (events[i], trials[i]);
            double excess = (y * q[i]) - ((n - y) * p[i]);
            double pearson = excess == 0 ? 0 : excess / Math.Sqrt(n * p[i] * q[i]);
            double half = HalfDeviance(y, n * p[i], excess) + HalfDeviance(n - y, n * q[i], -excess);

            // Where the probability of what happened has underflowed, the link still knows its logarithm.
            half = double.IsFinite(half) || (y > 0 && y < n) ? half : -link.Terms([t[i]], [y], [n], [], []);
            double deviance = Math.CopySign(Math.Sqrt(2 * half), excess);
            double h = leverages[i] > MostLeverage ? 1 : Math.Max(0, leverages[i]);
            double cook = pearson * pearson * h / ((1 - h) * (1 - h) * rank);
            Write(columns, at + i, p[i], excess / n, pearson, deviance, deviance / Math.Sqrt(1 - h), h, cook);
        }
    }

    /// <param name="Design">The working design, in which separated rows take no part.</param>
    /// <param name="Beta">The estimate, over its slots.</param>
    /// <param name="Variances">By the inverse of the expected information.</param>
    [Travels]
    private sealed record FittedRows(Design Design, double[] Beta, RowVariances Variances);

    private sealed class InformationPass(Link link, double[] beta) : Pass<Sums>
    {
        public override double Grams => 1;

        public override Sums Start(Layout layout) => new(layout.GramLength);

        public override void Add(Block block, Sums reply) =>
            block.SumProd2(ExpectedWeights(link, block, block.LinearPredictor(beta)), reply.Totals);
    }

    private sealed class InfluenceRequest(Influence influence, long first, int count) : IRequest<InfluenceRows>
    {
        public InfluenceRows Answer(Partition partition, Execution execution)
        {
            long from = Math.Max(first - partition.FirstRow, 0),
                to = Math.Min(first + count - partition.FirstRow, partition.Table.RowCount);
            var reply = new InfluenceRows();
            if (from >= to)
            {
                return reply;
            }

            double[][] columns = [.. Names.Select(_ => Vectors.Filled((int)(to - from), double.NaN))];
            int blockRows = influence.original.BlockRows;
            new RowPlan(to - from, blockRows, blockRows).ForEach(execution, (scratch, _, start, rows) =>
            {
                Block Filled(Design design)
                {
                    var block = new Block(design, partition, scratch, execution);
                    block.MoveTo(from + start, rows);
                    design.Fill(block);
                    return block;
                }

                if (influence.isSeparated)
                {
                    WriteSeparated(Filled(influence.original), columns, (int)start);
                }

                if (influence.fitted is { } fitted)
                {
                    influence.WriteFitted(Filled(fitted.Design), columns, (int)start);
                }
            });
            reply.Runs.Add(columns);
            return reply;
        }
    }
}
