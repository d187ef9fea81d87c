using System.Collections.Concurrent;
using System.Net;

namespace VectorEngine.Cluster.Clients;

/// <summary>Finds the workers from the address of any one, and keeps a link to each.</summary>
internal sealed class WorkerDirectory(IPEndPoint[] given, MutualTls? tls) : IDisposable
{
    // A frozen worker is a member for a while yet, and each job should not wait for it afresh.
    private const int ShunMilliseconds = 20_000;

    private readonly ConcurrentDictionary<IPEndPoint, WorkerLink> links = new();
    private readonly ConcurrentDictionary<IPEndPoint, long> shunned = new();
    private readonly HashSet<IPEndPoint> known = [.. given];
    private readonly SemaphoreSlim gate = new(1);

    public bool HasFoundAny => !links.IsEmpty;

    /// <summary>Those that answer now, in order of address.</summary>
    /// <exception cref="WorkerLostException">None does.</exception>
    /// <exception cref="InputException">One is of another version.</exception>
    public async Task<WorkerLink[]> FindAsync(CancellationToken cancellation)
    {
        await gate.WaitAsync(cancellation).ConfigureAwait(false);
        try
        {
            bool IsShunned(IPEndPoint address) => Environment.TickCount64 < shunned.GetValueOrDefault(address);
            Dictionary<IPEndPoint, Task<WorkerLink>> tried = [];
            bool isDesperate = false;
            while (true)
            {
                IPEndPoint[] next =
                [
                    .. known.Where(address => !tried.ContainsKey(address) && (isDesperate || !IsShunned(address))),
                ];
                Array.ForEach(next, address =>
                    tried[address] = Task.Run(() => ReachAsync(address, cancellation), cancellation)
                );
                await ((Task)Task.WhenAll(tried.Values)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
                cancellation.ThrowIfCancellationRequested();
                WorkerLink[] found =
                [
                    .. tried.Values.Where(task => task.IsCompletedSuccessfully).Select(task => task.Result),
                ];
                Array.ForEach(found, link => WorkerLink.RequireBuild(link.Address, link.Greeting, KnownTypes.Build));
                known.UnionWith(found.SelectMany(link => link.Greeting.Members).Select(IPEndPoint.Parse));
                if (next.Length == 0 && (found.Length > 0 || isDesperate))
                {
                    return found.Length > 0
                        ?
                        [
                            .. found
                                .DistinctBy(link => link.Greeting.Members[0])
                                .OrderBy(link => link.Greeting.Members[0], StringComparer.Ordinal),
                        ]
                        : throw tried[given[0]].Exception!.InnerException!;
                }

                isDesperate |= next.Length == 0;
            }
        }
        finally
        {
            gate.Release();
        }
    }

    public void Dispose() => Task.WhenAll(links.Values.Select(link => link.StopAsync())).GetAwaiter().GetResult();

    private async Task<WorkerLink> ReachAsync(IPEndPoint address, CancellationToken cancellation)
    {
        try
        {
            if (links.TryGetValue(address, out WorkerLink? link) && !link.IsBroken)
            {
                await link.GreetAsync(cancellation).ConfigureAwait(false);
                return link;
            }

            _ = link?.StopAsync();
            return links[address] = await WorkerLink.ConnectAsync(address, tls, cancellation).ConfigureAwait(false);
        }
        catch (WorkerLostException)
        {
            shunned[address] = Environment.TickCount64 + ShunMilliseconds;
            throw;
        }
    }
}
