namespace VectorEngine.Columnar.Quantiles;

/// <summary>
/// The quantiles of a run of groups, whose values come mixed. A small group's are sorted, and a large one's go to a
/// <see cref="QuantileSearch"/> a block at a time.
/// </summary>
internal sealed class GroupQuantiles
{
    private const int MostSorted = 4096,
        BlockRows = 1024;

    // 64 MB for the groups of one run.
    private const int MostWords = 1 << 23;

    private readonly double[] shares;
    private readonly double[][] results;
    private readonly int first;
    private readonly Scratch scratch;
    private readonly Large?[] large;

    // Each group has a part of the room, and the place of its next value there, or −1 once it is done.
    private readonly double[] room;
    private readonly int[] starts,
        next;

    private GroupQuantiles(long[] counts, int first, double[] shares, double[][] results, Scratch scratch)
    {
        (this.first, this.shares, this.results, this.scratch) = (first, shares, results, scratch);
        large = Array.ConvertAll(counts, count => count > MostSorted ? new Large(count, shares) : null);
        starts = new int[counts.Length + 1];
        for (int g = 0; g < counts.Length; g++)
        {
            starts[g + 1] = starts[g] + (large[g] is null ? (int)counts[g] : BlockRows);
        }

        (room, next) = (new double[starts[^1]], starts[..^1]);
    }

    /// <summary>Takes some values that are not missing, and their groups unless there is only group 0.</summary>
    public delegate void Visitor(ReadOnlySpan<double> values, ReadOnlySpan<int> groups);

    /// <summary>For each share, the quantile of each group.</summary>
    public static double[][] Find(Action<Visitor> visit, int groupCount, double[] shares)
    {
        long[] counts = new long[groupCount];
        visit((values, groups) => Count(values.Length, groups, counts));
        double[][] results = Array.ConvertAll(shares, _ => Enumerable.Repeat(double.NaN, groupCount).ToArray());
        using var scratch = new Scratch(BlockRows);
        for (int from = 0, to = 0; from < groupCount; from = to)
        {
            for (long words = 0; to < groupCount && words < MostWords; to++)
            {
                words += counts[to] > MostSorted ? Large.Words(counts[to], shares.Length) : counts[to] + 3;
            }

            var run = new GroupQuantiles(counts[from..to], from, shares, results, scratch);
            do
            {
                visit(run.Deal);
            } while (run.Advance());
        }

        return results;
    }

    private static void Count(int values, ReadOnlySpan<int> groups, long[] counts)
    {
        if (groups.IsEmpty && values > 0)
        {
            counts[0] += values;
        }

        foreach (int group in groups)
        {
            counts[group]++;
        }
    }

    [MethodImpl(Compile.Hot)]
    private void Deal(ReadOnlySpan<double> values, ReadOnlySpan<int> groups)
    {
        if (groups.IsEmpty && large[0] is { } only)
        {
            only.Add(values, scratch);
            return;
        }

        (double[] all, int[] places, int[] ends) = (room, next, starts);
        for (int i = 0; i < values.Length; i++)
        {
            int g = groups.IsEmpty ? 0 : groups[i] - first;
            if ((uint)g < (uint)places.Length && places[g] is >= 0 and int place)
            {
                all[place] = values[i];
                if ((places[g] = place + 1) == ends[g + 1])
                {
                    Flush(g);
                }
            }
        }
    }

    private void Flush(int g)
    {
        Span<double> values = room.AsSpan(starts[g]..next[g]);
        next[g] = large[g] is null ? -1 : starts[g];
        if (large[g] is { } group)
        {
            group.Add(values, scratch);
            return;
        }

        values.Sort();
        for (int q = 0; q < shares.Length; q++)
        {
            results[q][first + g] = QuantileRank.In(values, shares[q]);
        }
    }

    /// <summary>Ends a visit to all the values, and says whether another is needed.</summary>
    private bool Advance()
    {
        for (int g = 0; g < large.Length; g++)
        {
            if (large[g] is not { } group)
            {
                continue;
            }

            Flush(g);
            if (!group.Advance())
            {
                (large[g], next[g]) = (null, -1);
                for (int q = 0; q < shares.Length; q++)
                {
                    results[q][first + g] = group.Quantile(q);
                }
            }
        }

        return Array.Exists(large, group => group is not null);
    }

    /// <summary>One group's search, with the infinities that it leaves out.</summary>
    private sealed class Large
    {
        private readonly QuantileRank[] ranks;
        private readonly QuantileSearch search;
        private Look look;
        private Haul haul = new(0);
        private long seen,
            lowest;

        public Large(long count, double[] shares)
        {
            ranks = Array.ConvertAll(shares, share => QuantileRank.Of(count, share));
            search = new(count, SampleFor(count));
            look = search.Next([0])!;
        }

        /// <summary>About what it takes: its tables, and nine for each value in two cells, of twice the mean, for a share.</summary>
        public static long Words(long count, int shares) =>
            (8 * BlockRows)
            + (32 * SampleFor(count))
            + (9 * Math.Min(Math.Min(count, QuantileSearch.MostRowsGathered), 4 * count / SampleFor(count) * shares));

        public void Add(ReadOnlySpan<double> values, Scratch scratch)
        {
            lowest += look.Tallies > 0 ? values.Count(double.NegativeInfinity) : 0;
            for (int count; !values.IsEmpty; values = values[count..], seen += count)
            {
                scratch.Reset();
                count = Math.Min(BlockRows, values.Length);
                ReadOnlySpan<double> ones = scratch.Ones(count).Span;
                look.Add(seen, values[..count], new CountedBlock(seen, scratch, ones, ones), haul);
            }
        }

        /// <summary>Whether there is another look to take.</summary>
        public bool Advance()
        {
            search.Take(look, haul);
            if (
                search.Next(ranks.SelectMany(rank => new[] { PositionOf(rank.Below), PositionOf(rank.Above) }))
                is not { } more
            )
            {
                return false;
            }

            (look, haul, lowest) = (more, new(more.Tallies), more.Tallies > 0 ? 0 : lowest);
            return true;
        }

        public double Quantile(int q) => ranks[q].Between(ValueOf(ranks[q].Below), ValueOf(ranks[q].Above));

        private static int SampleFor(long count) => (int)Math.Min(Math.Sqrt(count), QuantileSearch.FullSample);

        private double PositionOf(double rank) => rank - lowest + 0.5;

        private double ValueOf(double rank) =>
            rank < lowest ? double.NegativeInfinity
            : PositionOf(rank) > search.Total.Rows ? double.PositiveInfinity
            : search.ValueAt(PositionOf(rank));
    }
}
