namespace VectorEngine.Solver.Covariances;

/// <summary>
/// M = G/(G − 1) · Σ s·sᵀ, where s is the sum of the scores in one of the G clusters. The clusters are taken a range at
/// a time, so that their sums need not fit in memory together.
/// </summary>
internal sealed class ClusteredMeat : IMeat
{
    // A range's sums may take this much for each row of the data, if that is more than the least.
    private const int BytesForEachRow = 8;

    // A cluster's sum for one level, in a hash table and then in order.
    private const int LevelBytes = 64;

    private const int BlockClusters = 512;

    private readonly int[] places;
    private readonly int levels,
        width;
    private readonly double scale;

    // Among the dense slots; between each level and those; and among the levels.
    private readonly Matrix corner;
    private readonly double[] border;
    private readonly LevelProducts products;

    private ClusteredMeat(ScoreShape shape, int clusters)
    {
        (places, levels, width) = (shape.Places(), shape.Levels, shape.Width);
        scale = clusters / (clusters - 1.0);
        corner = new Matrix(shape.Dense);
        border = new double[checked(levels * width)];
        products = new LevelProducts(levels, shape.Layout.IsSparse);
    }

    public double ProductCost => (2.0 * border.Length) + products.Cost;

    public static ClusteredMeat Of(
        Design design,
        RowScores scores,
        Clusters clusters,
        (long Least, long Most) memory,
        Execution execution
    )
    {
        var shape = new ScoreShape(design.Layout, scores);
        double met = Math.Min(
            (double)design.Rows * design.Layout.Groups * scores.Equations,
            (double)clusters.Count * shape.Levels
        );
        double bytes = ((double)clusters.Count * shape.Width * sizeof(double)) + (met * LevelBytes);
        double room = Math.Clamp(BytesForEachRow * design.Rows, memory.Least, memory.Most);
        int size = (int)Math.Ceiling(clusters.Count / Math.Ceiling(bytes / room));
        var meat = new ClusteredMeat(shape, clusters.Count);
        for (int first = 0, count; first < clusters.Count; first += count)
        {
            count = Math.Min(size, clusters.Count - first);
            var sums = ClusterSums.Of(design, shape, clusters, first..(first + count), execution);
            using Sums rows = sums.Rows;
            meat.AddRows(rows, count, execution);
            meat.AddLevels(sums, count, execution.Cancellation);
        }

        return meat;
    }

    [MethodImpl(Compile.Hot)]
    public double[] Times(double[] x)
    {
        double[] spread = Vectors.Spread(Vectors.Times(x, scale), places, levels + width),
            y = new double[levels + width];

        corner.SymmetricTimes(spread.AsSpan(levels, corner.Size)).CopyTo(y, levels);

        for (int level = 0; level < levels; level++)
        {
            ReadOnlySpan<double> row = border.AsSpan(level * width, width);
            y[level] = ShortRows.Dot(row, spread.AsSpan(levels));
            ShortRows.AddScaled(row, spread[level], y.AsSpan(levels));
        }

        products.AddProduct(spread, y);
        return Vectors.Pick(y, places);
    }

    public Matrix ToDense()
    {
        Matrix among = products.ToDense();
        double Sum(int a, int b) =>
            b < levels ? among[a, b]
            : a < levels ? border[(a * width) + b - levels]
            : corner[a - levels, b - levels];
        return Matrix.Of(places.Length, (j, k) =>
            scale * Sum(Math.Min(places[j], places[k]), Math.Max(places[j], places[k]))
        );
    }

    [MethodImpl(Compile.Hot)]
    private static void Gather(ReadOnlySpan<double> rows, int stride, Span<double> column)
    {
        for (int i = 0; i < column.Length; i++)
        {
            column[i] = rows[i * stride];
        }
    }

    private void AddRows(Sums rows, int count, Execution execution)
    {
        if (corner.Size == 0)
        {
            return;
        }

        var plan = new RowPlan(count, BlockClusters, 16 * BlockClusters);
        Sums Start() => new(corner.Size * corner.Stride);
        using Sums total = plan.Fold(execution, execution.Threads, Start, (scratch, _, start, length, sums) =>
        {
            var columns = new ReadOnlyMemory<double>[corner.Size];
            for (int j = 0; j < columns.Length; j++)
            {
                Memory<double> column = scratch.Doubles(length);
                Gather(rows.Totals[(((int)start * width) + j)..], width, column.Span);
                columns[j] = column;
            }

            Span<double> workspace = scratch.Workspace(Kernel.WorkspaceFor(columns.Length));
            Kernel.SumProd2(columns, scratch.Ones(length).Span, sums.Totals, corner.Stride, workspace);
        });
        Kernel.AddScaled(total.Totals, 1, corner.From(0, 0));
    }

    /// <summary>Sorts the levels' sums by cluster, and takes each cluster's together.</summary>
    [MethodImpl(Compile.Hot)]
    private void AddLevels(ClusterSums sums, int count, CancellationToken cancellation)
    {
        if (levels == 0)
        {
            return;
        }

        int[] starts = new int[count + 2];
        foreach ((long[] keys, _) in sums.Levels)
        {
            foreach (long key in keys)
            {
                starts[(key / levels) + 2]++;
            }
        }

        Vectors.Accumulate(starts);
        var sorted = new (int Level, double Sum)[starts[^1]];
        foreach ((long[] keys, double[] values) in sums.Levels)
        {
            cancellation.ThrowIfCancellationRequested();
            for (int i = 0; i < keys.Length; i++)
            {
                (long cluster, long level) = Math.DivRem(keys[i], levels);
                sorted[starts[cluster + 1]++] = ((int)level, values[i]);
            }
        }

        ReadOnlySpan<double> rows = sums.Rows.Totals;
        for (int cluster = 0; cluster < count; cluster++)
        {
            cancellation.ThrowIfCancellationRequested();
            ReadOnlySpan<(int Level, double Sum)> met = sorted.AsSpan(starts[cluster]..starts[cluster + 1]);
            foreach ((int level, double sum) in met)
            {
                ShortRows.AddScaled(rows.Slice(cluster * width, width), sum, border.AsSpan(level * width, width));
            }

            products.Add(met);
        }
    }
}
