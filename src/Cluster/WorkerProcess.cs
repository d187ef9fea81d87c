using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace VectorEngine.Cluster;

/// <summary>A worker with a host of its own, as the tool runs one.</summary>
internal sealed class WorkerProcess : IDisposable
{
    // Leaving takes a word with the membership's keeper, which may be gone.
    private static readonly TimeSpan LongestStop = TimeSpan.FromSeconds(1.5);

    // So many tries at joining again take half a minute at least.
    private const int MostFailures = 20;

    private readonly TaskCompletionSource expelled = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly IHost host;

    private WorkerProcess(WorkerOptions options) =>
        host = Hosts.Build(services =>
            services.AddVectorEngineWorker(options).AddSingleton<IFatalErrorHandler>(new Handler(expelled))
        );

    public Worker Worker => host.Services.GetRequiredService<Worker>();

    /// <summary>Returns once the worker can take work.</summary>
    public static WorkerProcess Start(WorkerOptions options, CancellationToken cancellation)
    {
        var process = new WorkerProcess(options);
        try
        {
            _ = process.host.Services.GetRequiredService<WorkerSetup>().Seed;
            Task.Run(() => process.host.StartAsync(cancellation), cancellation)
                .WaitAsync(cancellation)
                .GetAwaiter()
                .GetResult();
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

            throw new IOException(
                $"The worker on {Show.Printable(options.Listen)} cannot join its cluster. "
                    + $"{error.GetBaseException().Message}",
                error
            );
        }
    }

    /// <summary>
    /// Serves until it is cancelled. Orleans ends a silo that the others took for dead, or that a new seed does not
    /// know, so then a new one joins in its place.
    /// </summary>
    /// <param name="joined">Told each time that it can take work, with whether that is the first.</param>
    public static void Serve(WorkerOptions options, Action<Greeting, bool> joined, CancellationToken cancellation)
    {
        for (int failures = -1; !cancellation.IsCancellationRequested; cancellation.WaitHandle.WaitOne(LongestStop))
        {
            try
            {
                using WorkerProcess process = Start(options, cancellation);
                Greeting own = process.Worker.Greeting;
                joined(own, failures < 0);
                (options, failures) = (options with { Join = own.Seed }, 0);
                process.expelled.Task.Wait(cancellation);
            }
            catch (IOException) when (failures is >= 0 and < MostFailures)
            {
                // The old silo may still hold the ports, or the seed be on its way back.
                failures++;
            }
            catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
            {
                return;
            }
        }
    }

    public void Dispose() => Hosts.StopAsync(host, LongestStop).GetAwaiter().GetResult();

    /// <summary>Orleans's own would end the process with a stack trace.</summary>
    private sealed class Handler(TaskCompletionSource expelled) : IFatalErrorHandler
    {
        public bool IsUnexpected(Exception exception) => true;

        public void OnFatalException(object? sender = null, string? context = null, Exception? exception = null) =>
            expelled.TrySetResult();
    }
}
