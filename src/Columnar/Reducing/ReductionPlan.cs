namespace VectorEngine.Columnar.Reducing;

/// <summary>
/// Shares reductions out among as few accumulators as can serve them, and lists the operands of those.
/// </summary>
internal sealed class ReductionPlan
{
    // Fewer sums of products than this gain nothing from a matrix kernel.
    private const int LeastProducts = 4;

    // The Gram kernel does a product about eight times as fast as a sum of its own would, so it pays to work out a
    // whole triangle of which an eighth is wanted.
    private const int MostEntriesForOne = 16;

    private readonly Dictionary<Node, int> operands = [];
    private readonly List<(Func<Accumulator> Create, int[] Served)> accumulators = [];
    private readonly int count;

    /// <param name="reductions">What is wanted, each of the product of its factors.</param>
    /// <param name="isGrouped">Whether the rows have keys.</param>
    public ReductionPlan((Statistic Statistic, double Probability, Node[] Factors)[] reductions, bool isGrouped)
    {
        Node[][] factors = Array.ConvertAll(reductions, reduction => reduction.Factors);
        count = reductions.Length;
        IEnumerable<int> all = Enumerable.Range(0, count);
        if (!isGrouped)
        {
            Dictionary<Node, int> uses = factors
                .Where(f => f.Length == 2)
                .SelectMany(f => f)
                .CountBy(node => node)
                .ToDictionary();
            Node[][] ordered = Array.ConvertAll(factors, f =>
                f.Length == 2 && uses[f[0]] > uses[f[1]] ? [f[1], f[0]] : f
            );
            foreach (
                var family in all.Where(i => ordered[i].Length > 1).GroupBy(i => (ordered[i].Length, ordered[i][1]))
            )
            {
                AddProducts([.. family], ordered);
            }
        }

        // Every statistic but these three comes from a total.
        static Statistic StateOf(Statistic statistic) =>
            statistic switch
            {
                Statistic.Min or Statistic.Max => Statistic.Min,
                Statistic.Variance or Statistic.Quantile => statistic,
                _ => Statistic.Sum,
            };
        int[] rest = [.. all.Except(accumulators.SelectMany(accumulator => accumulator.Served))];
        foreach (
            var family in rest.GroupBy(i =>
                (
                    Operand: OperandOf(factors[i].Aggregate((x, y) => Node.Call("*", x, y))),
                    State: StateOf(reductions[i].Statistic)
                )
            )
        )
        {
            int operand = family.Key.Operand;
            Statistic[] statistics = [.. family.Select(i => reductions[i].Statistic)];
            double[] probabilities = [.. family.Select(i => reductions[i].Probability)];
            Func<Accumulator> create = family.Key.State switch
            {
                Statistic.Sum => () => new RunningAccumulator<RunningTotal>(operand, statistics),
                Statistic.Min => () => new RunningAccumulator<RunningRange>(operand, statistics),
                Statistic.Variance => () => new RunningAccumulator<RunningSpread>(operand, statistics),
                _ => () => new QuantileAccumulator(operand, probabilities, isGrouped),
            };
            accumulators.Add((create, [.. family]));
        }
    }

    /// <summary>What the accumulators read, by number.</summary>
    public Node[] Operands => [.. operands.OrderBy(operand => operand.Value).Select(operand => operand.Key)];

    public Accumulator[] CreateAccumulators() => [.. accumulators.Select(accumulator => accumulator.Create())];

    /// <summary>For each reduction, a value for each group.</summary>
    public double[][] Finish(GroupSummary total, CancellationToken cancellation)
    {
        double[][] results = new double[count][];
        for (int a = 0; a < accumulators.Count; a++)
        {
            foreach (
                (int i, double[] values) in accumulators[a]
                    .Served.Zip(total.Accumulators[a].Finish(total.GroupCount, cancellation))
            )
            {
                results[i] = values;
            }
        }

        return results;
    }

    private static int NumberIn(Dictionary<Node, int> numbers, Node node) =>
        numbers.TryAdd(node, numbers.Count) ? numbers.Count - 1 : numbers[node];

    private int OperandOf(Node node) => NumberIn(operands, node);

    /// <summary>Gives sums of products with the same second factor to a matrix kernel, if that pays.</summary>
    private void AddProducts(int[] family, Node[][] factors)
    {
        Dictionary<Node, int> x = [];
        (int J, int K)[] wanted = Array.ConvertAll(family, i =>
        {
            int j = NumberIn(x, factors[i][0]),
                k = factors[i].Length == 3 ? NumberIn(x, factors[i][2]) : -1;
            return k >= 0 && k < j ? (k, j) : (j, k);
        });
        if (
            family.Length >= LeastProducts
            && (wanted[0].K < 0 || (long)x.Count * x.Count <= (long)MostEntriesForOne * family.Length)
        )
        {
            int[] columns = [.. x.OrderBy(column => column.Value).Select(column => OperandOf(column.Key))];
            int common = OperandOf(factors[family[0]][1]);
            accumulators.Add((() => new ProductAccumulator(columns, common, wanted), family));
        }
    }
}
