using Orleans.Concurrency;

namespace VectorEngine.Cluster.Serving;

/// <summary>Hands each call to this process's worker.</summary>
[StatelessWorker(1), Reentrant]
internal sealed class WorkerGrain(Worker worker) : Grain, IWorkerGrain
{
    public Task<Greeting> Hello() => Task.FromResult(worker.Greeting);

    public Task<bool> Open(Guid job, string build, string backend) => Task.FromResult(worker.Open(job, build, backend));

    public Task<Delivery> Exchange(Guid job, byte[][] pieces, bool endsOrder) =>
        worker.Renew(job)?.Exchange(pieces, endsOrder) ?? Task.FromResult(new Delivery(null, EndsReply: true));

    public Task<bool> Renew(Guid job) => Task.FromResult(worker.Renew(job) is not null);

    public Task<bool> Close(Guid job) => Task.FromResult(worker.Close(job));
}
