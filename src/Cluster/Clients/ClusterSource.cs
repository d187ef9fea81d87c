namespace VectorEngine.Cluster.Clients;

/// <summary>Files that the workers can reach.</summary>
internal sealed class ClusterSource(WorkerDirectory directory, Listing listing, Traffic traffic) : RemoteSource
{
    public WorkerDirectory Directory => directory;

    internal override ColumnNames Names => listing.Names;

    /// <summary>Those that this process can see too, which its own outputs must keep off.</summary>
    internal override InputFiles Files =>
        InputFiles.Join([
            .. listing
                .Sets.SelectMany(set => set.Files)
                .Select(file => InputFiles.Of(Path.Join(listing.Root, file.Path))),
        ]);

    public override HeldRows Hold(RowReading reading, Execution execution)
    {
        // A condition that makes no sense is refused before anything is read.
        reading.Of(this);
        FilePart[] parts = listing.Partitions();
        var crew = new Crew(directory, Array.ConvertAll(parts, part => part.Bytes), traffic, execution.Cancellation);
        try
        {
            var loading = new Loading(listing, parts, reading);
            while (true)
            {
                PartFinding[] findings = InOrder(crew.Run(own => new LoadOrder(loading, own), default));
                if (loading.Revised(findings) is not { } revised)
                {
                    return new OnWorkers(
                        crew,
                        Partitioning.Of(loading, findings),
                        Array.ConvertAll(findings, part => part.Seen)
                    );
                }

                loading = revised;
            }
        }
        catch
        {
            crew.Dispose();
            throw;
        }
    }

    public ScoreSummary Score(
        LogisticModel model,
        GivenPath output,
        ScoreOptions options,
        CancellationToken cancellation
    )
    {
        // So are a missing column and an option that does not suit the model.
        model.Score(this, options);
        using var saved = new MemoryStream();
        model.Save(saved);
        (byte[] bytes, ScoreOptions plain) = (saved.ToArray(), options with { Keep = options.Keep.ToArray() });
        var folder = Crew.RunOnce(directory, new StageOrder(output, listing, Guid.NewGuid()), traffic, cancellation);
        try
        {
            using var crew = new Crew(
                directory,
                [.. listing.WholeFiles().Select(file => file.Bytes)],
                traffic,
                cancellation
            );
            ScoreTally[] tallies = InOrder(
                crew.Run(own => new ScoreOrder(listing, own, bytes, plain, folder), default)
            );
            Crew.RunOnce(directory, new FinishOrder(folder, isWhole: true), traffic, cancellation);
            return LocalExecutor.Merge(tallies).ToSummary(options.Unseen);
        }
        catch
        {
            Abandon(folder);
            throw;
        }
    }

    private static T[] InOrder<T>(List<(int Part, T Result)[]> results) =>
        [.. results.SelectMany(some => some).OrderBy(each => each.Part).Select(each => each.Result)];

    private void Abandon(ScoreFolder folder)
    {
        using var soon = new CancellationTokenSource(TimeSpan.FromSeconds(1));
        try
        {
            Crew.RunOnce(directory, new FinishOrder(folder, isWhole: false), traffic, soon.Token);
        }
        catch (Exception error) when (error is IOException or InputException or OperationCanceledException)
        {
            // The folder is hidden, and the first failure is the one to report.
        }
    }

    private sealed class OnWorkers(Crew crew, Partitioning partitioning, long[] seen) : HeldRows, IExecutor
    {
        public override long RowCount => partitioning.Starts[^1];

        public override IExecutor Executor => this;

        public override string BackendName => crew.BackendName!;

        /// <summary>They are fetched when first wanted.</summary>
        public override RowOrigins Origins =>
            field ??= Run(new OriginsOfParts(), new(Threads: 1)).Joined(partitioning.Starts, seen);

        internal override ColumnNames Names { get; } =
            new([.. partitioning.Loading.Reading.Columns.Select(column => column.Name)]);

        public TReply Run<TReply>(IRequest<TReply> request, Execution execution)
            where TReply : class, ISummary<TReply>
        {
            using var tree = new MergeTree<TReply>();
            var replies = crew.Run(own => new AskOrder<TReply>(partitioning, own, request), execution.Cancellation);
            replies.SelectMany(some => some).OrderBy(branch => branch.First).ToList().ForEach(tree.Add);
            return tree.Total(seen.Length, RowCount);
        }

        public override void Dispose() => crew.Dispose();

        internal override IEnumerable<Table> Read(ReadRequest request) => throw StaysThere;
    }

    /// <summary>The request for each partition's origins, and its reply.</summary>
    private sealed class OriginsOfParts(params List<RowOrigins> each)
        : IRequest<OriginsOfParts>,
            ISummary<OriginsOfParts>
    {
        private List<RowOrigins> Each => each;

        public OriginsOfParts Answer(Partition partition, Execution execution) => new(partition.Table.Origins);

        public void Merge(OriginsOfParts later) => each.AddRange(later.Each);

        public RowOrigins Joined(long[] starts, long[] seen)
        {
            (var all, long before) = (new RowOrigins(), 0);
            for (int part = 0; part < each.Count; before += seen[part++])
            {
                all.Append(each[part], starts[part], before);
            }

            return all;
        }
    }
}
