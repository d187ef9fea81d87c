namespace VectorEngine.Solver.Covariances;

/// <summary>Which cluster each row is in.</summary>
/// <param name="Count">How many there are in all the data.</param>
/// <param name="Numbers">For each of a partition's rows, its cluster's number, or −1 if it takes no part.</param>
internal sealed record Clusters(int Count, Recipe<int[]> Numbers);

/// <summary>
/// Where a cluster's score lies: each equation's levels, of which it has only those that it meets; then a row of each
/// equation's dense slots, and the extra parameters.
/// </summary>
[Travels]
internal sealed record ScoreShape(Layout Layout, RowScores Scores)
{
    public int Levels => Scores.Equations * Layout.FirstDense;

    public int Dense => (Scores.Equations * Layout.Dense) + Scores.Extras;

    /// <summary>The length of the row: whole vectors of four.</summary>
    public int Width => (Dense + 3) & ~3;

    /// <summary>Each parameter's place among the levels and then the row.</summary>
    public int[] Places()
    {
        int PlaceOf(int e, int slot) =>
            slot < Layout.FirstDense
                ? (e * Layout.FirstDense) + slot
                : Levels + (e * Layout.Dense) + slot - Layout.FirstDense;
        return
        [
            .. Enumerable.Range(0, Scores.Equations).SelectMany(e => Layout.Slots.Select(slot => PlaceOf(e, slot))),
            .. Enumerable.Range(Levels + Dense - Scores.Extras, Scores.Extras),
        ];
    }
}

/// <summary>The scores of a range of clusters, each summed over its rows wherever they lie.</summary>
internal sealed class ClusterSums(Sums rows) : ISummary<ClusterSums>
{
    /// <summary>Each cluster's row in turn. The caller disposes it.</summary>
    public Sums Rows => rows;

    /// <summary>The levels' sums, by cluster · levels + level. A key comes again if two partitions met it.</summary>
    public List<(long[] Keys, double[] Values)> Levels { get; } = [];

    public static ClusterSums Of(Design design, ScoreShape shape, Clusters clusters, Range range, Execution execution)
    {
        (int first, int count) = range.GetOffsetAndLength(clusters.Count);
        return design.Executor.Run(new ClusterRequest(design, shape, clusters.Numbers, first, count), execution);
    }

    /// <summary>The later one is used up.</summary>
    public void Merge(ClusterSums later)
    {
        using Sums theirs = later.Rows;
        rows.Merge(theirs);
        Levels.AddRange(later.Levels);
    }

    /// <summary>
    /// A table for each thread would multiply the memory. So threads take turns at two jobs: they score a wave of
    /// blocks, and then each adds up the rows of the clusters that it owns. A cluster's rows are added in their order,
    /// whoever owns it.
    /// </summary>
    private sealed class ClusterRequest(Design design, ScoreShape shape, Recipe<int[]> numbers, int first, int count)
        : IRequest<ClusterSums>
    {
        // A thread's share of a wave stays in its cache, and repays waking it.
        private const int WaveBytes = 1 << 20;

        public ClusterSums Answer(Partition partition, Execution execution)
        {
            int[] clusters = partition.Get(numbers, execution);
            int blockRows = Math.Clamp(clusters.Length, 1, Execution.ForcedBlockRows ?? design.BlockRows);
            int each = Math.Max(1, WaveBytes / (sizeof(double) * design.BlockRows * (shape.Width + 4)));
            var wave = new ScoredBlock?[each * execution.Threads];
            KeySums[] owners =
            [
                .. Enumerable.Range(0, 1 << BitOperations.Log2((uint)execution.Threads)).Select(_ => new KeySums()),
            ];
            Memory<int> At(int block) =>
                clusters.AsMemory(block * blockRows, Math.Min(blockRows, clusters.Length - (block * blockRows)));

            // Clusters are numbered as they appear, so in sorted data a range lies in few blocks.
            IEnumerable<int> wanted = Enumerable
                .Range(0, (int)((clusters.Length + blockRows - 1L) / blockRows))
                .Where(block => At(block).Span.ContainsAnyInRange(first, first + count - 1));
            var reply = new ClusterSums(new Sums(checked(count * shape.Width)));
            try
            {
                foreach (int[] blocks in wanted.Chunk(wave.Length))
                {
                    execution.For(blocks.Length, b =>
                        (wave[b] ??= new(design, shape, partition, blockRows, execution)).Score(
                            blocks[b] * blockRows,
                            At(blocks[b])
                        )
                    );
                    execution.For(owners.Length, owner =>
                    {
                        for (int b = 0; b < blocks.Length; b++)
                        {
                            wave[b]!.AddTo(reply.Rows.Totals, owners[owner], (first, count), (owner, owners.Length));
                        }
                    });
                }

                reply.Levels.AddRange(owners.Select(sums => (sums.Keys.ToArray(), sums.Values.ToArray())));
                return reply;
            }
            catch
            {
                reply.Rows.Dispose();
                throw;
            }
            finally
            {
                Array.ForEach(wave, block => block?.Dispose());
            }
        }
    }

    /// <summary>A block with its rows' scores, the dense part of each lying together.</summary>
    private sealed class ScoredBlock(
        Design design,
        ScoreShape shape,
        Partition partition,
        int blockRows,
        Execution execution
    ) : IDisposable
    {
        // Rows are turned on their side in the L1 cache, so many at a time.
        private const int TileRows = 128;

        // Scattered clusters miss the cache at every row, so their sums are asked for this many rows early.
        private const int Ahead = 24;

        // An owner has runs of 2⁴ clusters, so that owners seldom write to one cache line.
        private const int OwnedBits = 4;

        private readonly Block block = new(design, partition, new Scratch(blockRows), execution);
        private readonly Sums rows = new(checked(blockRows * shape.Width));
        private Memory<double>[] scores = [];
        private ReadOnlyMemory<int> clusters;

        public void Dispose()
        {
            block.Scratch.Dispose();
            rows.Dispose();
        }

        [MethodImpl(Compile.Hot)]
        public void Score(int start, ReadOnlyMemory<int> numbers)
        {
            block.Scratch.Reset();
            block.MoveTo(start, numbers.Length);
            design.Fill(block);
            (scores, clusters) = (shape.Scores.Of(block).ToArray(), numbers);
            int width = shape.Width;
            ReadOnlyMemory<double>[] ones = [block.Scratch.Ones(block.Rows)];
            for (int top = 0; top < block.Rows; top += TileRows)
            {
                for (int e = 0, place = top * width; e < scores.Length; e++)
                {
                    ReadOnlySpan<double> r = scores[e].Span.Slice(top, Math.Min(TileRows, block.Rows - top));
                    foreach (ReadOnlyMemory<double> x in e < shape.Scores.Equations ? block.DenseInUse : ones)
                    {
                        ShortRows.Lay(r, x.Span[top..], rows.Totals[place++..], width);
                    }
                }
            }
        }

        [MethodImpl(Compile.Hot)]
        public void AddTo(Span<double> table, KeySums levels, (int First, int Count) range, (int Own, int All) owner)
        {
            ReadOnlySpan<int> numbers = clusters.Span;
            Span<double> scored = rows.Totals;
            Span<int> picked = stackalloc int[numbers.Length];
            (int first, int width, int count) = (range.First, shape.Width, 0);

            // Without a branch, which would be a coin toss.
            for (int i = 0; i < numbers.Length; i++)
            {
                uint cluster = (uint)(numbers[i] - first);
                picked[count] = i;
                count += (cluster < range.Count) & (((cluster >> OwnedBits) & (owner.All - 1)) == owner.Own) ? 1 : 0;
            }

            for (int k = -Ahead; k < count && width > 0; k++)
            {
                if (k + Ahead < count && picked[k + Ahead] is int next)
                {
                    Access.Prefetch(ref table[(numbers[next] - first) * width]);
                    Access.Prefetch(ref scored[next * width]);
                }

                if (k >= 0 && picked[k] is int i)
                {
                    ShortRows.AddScaled(scored.Slice(i * width, width), 1, table[((numbers[i] - first) * width)..]);
                }
            }

            AddLevels(picked[..count], first, levels);
        }

        [MethodImpl(Compile.Hot)]
        private void AddLevels(ReadOnlySpan<int> picked, int first, KeySums sums)
        {
            ReadOnlySpan<int> numbers = clusters.Span;
            Span<long> keys = stackalloc long[shape.Levels > 0 ? picked.Length : 0];
            for (int e = 0; e < shape.Scores.Equations && !keys.IsEmpty; e++)
            {
                (long levels, int start) = (shape.Levels, e * shape.Layout.FirstDense);
                for (int k = 0; k < keys.Length; k++)
                {
                    keys[k] = ((numbers[picked[k]] - first) * levels) + start;
                }

                foreach (Submatrix part in shape.Layout.Submatrices)
                {
                    part.SumProdByKey(block, scores[e].Span, picked, keys, sums);
                }
            }
        }
    }
}
