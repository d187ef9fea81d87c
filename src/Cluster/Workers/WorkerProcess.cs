using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace VectorEngine.Cluster;

/// <summary>A worker with a host of its own, as the tool runs one.</summary>
internal sealed class WorkerProcess : IDisposable
{
    // Leaving takes a word with the membership's keeper, which may be gone.
    private static readonly TimeSpan LongestStop = TimeSpan.FromSeconds(1.5);

    private readonly TaskCompletionSource expelled = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly IHost host;

    private WorkerProcess(WorkerOptions options) =>
        host = Hosts.Build(services => services.AddVectorEngineWorker(options).AddSingleton<IFatalErrorHandler>(new Handler(expelled)));

    public Worker Worker => host.Services.GetRequiredService<Worker>();

    /// <summary>Returns once the worker can take work.</summary>
    public static WorkerProcess Start(WorkerOptions options, CancellationToken cancellation)
    {
        var process = new WorkerProcess(options);
        try
        {
            _ = process.host.Services.GetRequiredService<WorkerSetup>().Seed;
            Task.Run(() => process.host.StartAsync(cancellation), cancellation).WaitAsync(cancellation).GetAwaiter().GetResult();
            return process;
        }
        catch (Exception error)
        {
            process.Dispose();
            cancellation.ThrowIfCancellationRequested();
            if (error is InputException)
            {
                throw;
            }

            throw new IOException($"The worker on {Show.Printable(options.Listen)} cannot join its cluster. {error.GetBaseException().Message}", error);
        }
    }

    /// <summary>Serves until it is cancelled.</summary>
    /// <exception cref="IOException">The other workers took this one for dead.</exception>
    public void Serve(CancellationToken cancellation)
    {
        ((Task)expelled.Task.WaitAsync(cancellation)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing).GetAwaiter().GetResult();
        if (!cancellation.IsCancellationRequested)
        {
            throw new IOException("This worker is no longer a member, as happens after the others took it for dead. Start it again.");
        }
    }

    public void Dispose() => Hosts.StopAsync(host, LongestStop).GetAwaiter().GetResult();

    /// <summary>Orleans's own would end the process with a stack trace.</summary>
    private sealed class Handler(TaskCompletionSource expelled) : IFatalErrorHandler
    {
        public bool IsUnexpected(Exception exception) => true;

        public void OnFatalException(object? sender = null, string? context = null, Exception? exception = null) => expelled.TrySetResult();
    }
}
