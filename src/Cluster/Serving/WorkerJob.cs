namespace VectorEngine.Cluster.Serving;

/// <summary>
/// One client's job on one worker: the partitions that it holds, and the one order that it is running.
/// </summary>
internal sealed class WorkerJob(Worker worker, Backend backend) : IDisposable
{
    // A call returns this soon, whether or not the reply is ready, so that a silent worker is a lost one.
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(1);

    private readonly CancellationTokenSource stop = new();
    private readonly Definitions definitions = new();
    private readonly Lock gate = new();
    private readonly List<IDisposable> owned = [];

    // Those that are read, and those that have then been settled.
    private readonly Dictionary<int, Table> tables = [];
    private readonly Dictionary<int, Partition> partitions = [];
    private List<byte[]> incoming = [];
    private Task<Queue<byte[]>> reply = Task.FromResult(new Queue<byte[]>());
    private ListedSources? sources;
    private int reached;

    public long LastHeard { get; set; } = Environment.TickCount64;

    public DataRoot Root => worker.Root;

    public Execution Execution => new(worker.Threads, stop.Token);

    public async Task<Delivery> Exchange(byte[][] pieces, bool endsOrder)
    {
        lock (gate)
        {
            if (stop.IsCancellationRequested || (pieces.Length > 0 && !reply.IsCompleted))
            {
                return new(null, EndsReply: true);
            }

            incoming.AddRange(pieces);
            if (endsOrder)
            {
                // Orleans's own threads must stay free, and could not see a cancellation.
                (List<byte[]> order, incoming) = (incoming, []);
                reply = OwnThread.Run(() => new Queue<byte[]>(Answer(order)), CancellationToken.None);
            }
            else if (pieces.Length > 0)
            {
                return new([], EndsReply: false);
            }
        }

        await ((Task)reply.WaitAsync(LongestWait)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return stop.IsCancellationRequested ? new(null, EndsReply: true)
            : reply.IsCompleted ? new(Delivery.Take(reply.Result), reply.Result.Count == 0)
            : new([], EndsReply: false);
    }

    public T InTurn<T>(int part, Func<T> work)
    {
        reached = part;
        return Worker.InTurn(backend, work, stop.Token);
    }

    /// <summary>Keeps something until the order's reply has been written.</summary>
    public T Own<T>(T value)
        where T : IDisposable
    {
        owned.Add(value);
        return value;
    }

    public ListedSources SourcesOf(Listing listing) => sources ??= new(listing, Root);

    public PartFinding Load(Loading loading, int part)
    {
        tables.GetValueOrDefault(part)?.Dispose();
        (tables[part], PartFinding finding) = loading.Read(part, SourcesOf(loading.Listing), Execution);
        return finding;
    }

    public Partition Hold(Partitioning partitioning, int part)
    {
        if (!partitions.TryGetValue(part, out Partition? partition))
        {
            if (!tables.ContainsKey(part))
            {
                Load(partitioning.Loading, part);
            }

            tables.Remove(part, out Table? table);
            partitions[part] = partition = partitioning.Settle(part, table!);
        }

        return partition;
    }

    /// <summary>Stops the order that is running, and then lets go of the rows.</summary>
    public void Dispose()
    {
        lock (gate)
        {
            stop.Cancel();
            reply.ContinueWith(_ => Release(), TaskScheduler.Default);
        }
    }

    private List<byte[]> Answer(List<byte[]> message)
    {
        using ExecutionSettings.Scope scope = worker.Settings.Enter();
        reached = 0;
        try
        {
            return definitions.WriteReply(((IWorkOrder<object>)definitions.ReadRequest(message)!).Run(this));
        }
        catch (Exception error)
        {
            string cause = error switch
            {
                InputException or IOException or UnauthorizedAccessException => error.Message,
                OutOfMemoryException => "Out of memory. Give it a budget (WorkerOptions.MemoryBudget), or add workers.",
                _ => $"It has a fault, and could not finish ({error.GetType().Name}: {error.Message})",
            };
            return definitions.WriteReply(new OrderFailure(reached, error is InputException, cause));
        }
        finally
        {
            owned.ForEach(each => each.Dispose());
            owned.Clear();
        }
    }

    private void Release()
    {
        foreach (Table table in tables.Values.Concat(partitions.Values.Select(partition => partition.Table)))
        {
            table.Dispose();
        }

        tables.Clear();
        partitions.Clear();
    }
}
