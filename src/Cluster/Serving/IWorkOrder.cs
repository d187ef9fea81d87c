namespace VectorEngine.Cluster.Serving;

/// <summary>All that a worker can be told to do, as plain data. Each may be given again, to any worker.</summary>
[Travels]
internal interface IWorkOrder<out TReply>
{
    TReply Run(WorkerJob job);
}

/// <summary>Why an order failed. An exception could not cross to the client.</summary>
/// <param name="Part">The partition that it had reached.</param>
/// <param name="IsInput">Whether the data or the options are to blame, rather than the worker.</param>
[Travels]
internal sealed record OrderFailure(int Part, bool IsInput, string Message);
