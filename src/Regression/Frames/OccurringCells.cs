namespace VectorEngine.Regression.Frames;

/// <summary>For each of some interactions, the combinations of levels that the rows of a fit have.</summary>
internal sealed class OccurringCells : ISummary<OccurringCells>
{
    private const int PartRows = 50_000;

    private readonly long[][] keys;

    private OccurringCells(int interactions) => keys = [.. Enumerable.Repeat<long[]>([], interactions)];

    /// <summary>
    /// Each interaction is given by its factors. One with more cells than a design may have is cut short.
    /// </summary>
    public static Cells[] Of(Predictor[][] interactions, Scan scan, IExecutor executor, Execution execution) =>
        Array.ConvertAll(executor.Run(new CellRequest(interactions, scan), execution).keys, found => new Cells(found));

    public void Merge(OccurringCells later)
    {
        for (int t = 0; t < keys.Length; t++)
        {
            Add(t, later.keys[t]);
        }
    }

    private void Add(int interaction, long[] sorted)
    {
        if (keys[interaction].Length <= Limits.Levels)
        {
            keys[interaction] = SortedSets.Union(keys[interaction], sorted);
        }
    }

    private sealed class CellRequest(Predictor[][] interactions, Scan scan) : IRequest<OccurringCells>
    {
        public OccurringCells Answer(Partition partition, Execution execution)
        {
            var reply = new OccurringCells(interactions.Length);
            RowBits? excluded = partition.Get(scan, execution).Excluded;
            for (int t = 0; t < interactions.Length; t++)
            {
                foreach (KeyIndex met in Collect(interactions[t], partition.Table, excluded, execution))
                {
                    long[] sorted = [.. met.Keys];
                    Array.Sort(sorted);
                    reply.Add(t, sorted);
                }
            }

            return reply;
        }

        /// <summary>The keys that each thread met.</summary>
        private static IEnumerable<KeyIndex> Collect(
            Predictor[] factors,
            Table table,
            RowBits? excluded,
            Execution execution
        )
        {
            BoundVariable[] bound = Array.ConvertAll(factors, p => new BoundVariable(p.Variable, table, p.Levels));
            var met = new KeyIndex?[execution.Threads];
            new RowPlan(table.RowCount, Scratch.BlockRows, PartRows).ForEach(
                execution,
                (scratch, worker, start, count) =>
                {
                    Span<long> rowKeys = Cells.NewKeys(scratch, count);
                    long stride = 1;
                    for (int f = 0; f < factors.Length; f++)
                    {
                        Cells.AddLevels(rowKeys, bound[f].Codes(start, count, scratch).Span, stride);
                        stride *= factors[f].Levels!.Count;
                    }

                    Note(rowKeys, start, excluded, met[worker] ??= new());
                }
            );
            return met.OfType<KeyIndex>();
        }

        [MethodImpl(Compile.Hot)]
        private static void Note(ReadOnlySpan<long> rowKeys, long start, RowBits? excluded, KeyIndex met)
        {
            for (int i = 0; i < rowKeys.Length && met.Count <= Limits.Levels; i++)
            {
                if (excluded?.Contains(start + i) != true)
                {
                    met.Add(rowKeys[i]);
                }
            }
        }
    }
}
