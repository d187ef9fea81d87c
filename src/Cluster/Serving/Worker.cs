using System.Collections.Concurrent;
using System.Net;

namespace VectorEngine.Cluster.Serving;

/// <summary>The jobs of one silo, which share its threads and its memory.</summary>
internal sealed class Worker : IDisposable
{
    /// <summary>A job whose client has been silent for this long is dropped.</summary>
    public static readonly TimeSpan Lease = TimeSpan.FromSeconds(10);

    // The backend is the process's, so two workers in one process must take turns too.
    private static readonly SemaphoreSlim Turn = new(1);

    private readonly ConcurrentDictionary<Guid, WorkerJob> jobs = new();
    private readonly WorkerSetup setup;
    private readonly IClusterMembershipService membership;
    private readonly Backend[] backends =
    [
        .. Backend.All.SkipWhile(each => each != Backend.Current).Where(each => each.IsSupported),
    ];
    private readonly Timer sweeper;

    public Worker(WorkerSetup setup, IClusterMembershipService membership)
    {
        (this.setup, this.membership) = (setup, membership);
        Settings = setup.Options.MemoryBudget is long budget
            ? ExecutionSettings.Current with
            {
                Account = MemoryAccount.Fixed(budget),
            }
            : ExecutionSettings.Current;
        sweeper = new(_ => DropSilent(), null, Lease / 10, Lease / 10);

        // A pass borrows threads from the pool, which must still have some for Orleans's pings.
        ThreadPool.GetMinThreads(out int least, out int ports);
        ThreadPool.SetMinThreads(Math.Max(least, Environment.ProcessorCount + Threads), ports);
    }

    public DataRoot Root => setup.Root;

    public int Threads => setup.Threads;

    public ExecutionSettings Settings { get; }

    public int JobCount => jobs.Count;

    public Greeting Greeting
    {
        get
        {
            IEnumerable<IPEndPoint> others = membership
                .CurrentSnapshot.Members.Values.Where(member =>
                    member.Status is SiloStatus.Active or SiloStatus.Joining
                )
                .Select(member => Addresses.GatewayOf(member.SiloAddress.Endpoint));
            string[] members = [.. others.Prepend(setup.Address).Select(address => address.ToString()).Distinct()];
            return new(
                setup.Options.Build,
                Array.ConvertAll(backends, each => each.Name),
                Threads,
                members,
                setup.Seed?.ToString()
            );
        }
    }

    /// <summary>
    /// Jobs take turns a partition at a time, in the order of asking, each with all the threads and its own backend.
    /// </summary>
    public static T InTurn<T>(Backend backend, Func<T> work, CancellationToken cancellation)
    {
        Turn.WaitAsync(cancellation).GetAwaiter().GetResult();
        Backend own = Backend.Current;
        try
        {
            Backend.Current = backend;
            return work();
        }
        finally
        {
            Backend.Current = own;
            Turn.Release();
        }
    }

    public bool Open(Guid id, string build, string backend) =>
        build == setup.Options.Build
        && Array.Find(backends, each => each.Name == backend) is { } offered
        && jobs.TryAdd(id, new(this, offered));

    /// <summary>Null if there is no such job.</summary>
    public WorkerJob? Renew(Guid id)
    {
        WorkerJob? job = jobs.GetValueOrDefault(id);
        job?.LastHeard = Environment.TickCount64;
        return job;
    }

    public bool Close(Guid id)
    {
        jobs.TryRemove(id, out WorkerJob? job);
        job?.Dispose();
        return job is not null;
    }

    public void Dispose()
    {
        sweeper.Dispose();
        jobs.Keys.ToList().ForEach(id => Close(id));
    }

    private void DropSilent()
    {
        foreach ((Guid id, WorkerJob job) in jobs)
        {
            if (Environment.TickCount64 - job.LastHeard > Lease.TotalMilliseconds)
            {
                Close(id);
            }
        }
    }
}
