using System.Net;

namespace VectorEngine.Cluster.Serving;

/// <summary>A worker's options, checked.</summary>
internal sealed class WorkerSetup
{
    // Workers are often started together, so the one to join may not be up yet.
    private static readonly TimeSpan JoinPatience = TimeSpan.FromSeconds(20);

    private readonly IPEndPoint? join;

    public WorkerSetup(WorkerOptions options)
    {
        InputException.Require(
            options.Join is null || options.Membership is null,
            "A worker joins another (WorkerOptions.Join) or uses Redis (WorkerOptions.Membership), not both."
        );
        InputException.Require(
            options.MemoryBudget is null or > 0,
            "The budget (WorkerOptions.MemoryBudget) must be positive."
        );
        (Options, Address) = (options, Addresses.Parse(options.Listen));
        InputException.Require(
            IPAddress.IsLoopback(Address.Address) || options.Tls is not null,
            "Without mutual TLS (WorkerOptions.Tls) a worker listens only on loopback, "
                + $"and {Show.Quoted(options.Listen)} is not that."
        );
        InputException.Require(
            !Address.Address.Equals(IPAddress.Any) && !Address.Address.Equals(IPAddress.IPv6Any),
            "Give the one address at which others reach the worker (WorkerOptions.Listen), "
                + $"not {Show.Quoted(options.Listen)}."
        );
        join = options.Join is null ? null : Addresses.Parse(options.Join);
        (Root, Threads) = (new DataRoot(options.Data), Execution.Of(options.Threads).Threads);
        Tls = options.Tls is null ? null : new MutualTls(options.Tls);
    }

    public WorkerOptions Options { get; }

    public IPEndPoint Address { get; }

    public DataRoot Root { get; }

    public int Threads { get; }

    public MutualTls? Tls { get; }

    /// <summary>The worker that keeps the membership; null if Redis does. The first use asks the one to join.</summary>
    public IPEndPoint? Seed =>
        Options.Membership is not null
            ? null
            : field ??= join is null || join.Equals(Address) ? Address : AskForSeed(join);

    private IPEndPoint AskForSeed(IPEndPoint other)
    {
        for (long end = Environment.TickCount64 + (long)JoinPatience.TotalMilliseconds; ; Thread.Sleep(500))
        {
            try
            {
                using WorkerLink link = Task.Run(() => WorkerLink.ConnectAsync(other, Tls, default))
                    .GetAwaiter()
                    .GetResult();
                WorkerLink.RequireBuild(other, link.Greeting, Options.Build);
                return Addresses.Parse(
                    link.Greeting.Seed
                        ?? throw new InputException(
                            $"The worker at {other} keeps its membership in Redis, "
                                + "so give this one the same (WorkerOptions.Membership)."
                        )
                );
            }
            catch (WorkerLostException) when (Environment.TickCount64 < end)
            {
                // It is asked again.
            }
        }
    }
}
