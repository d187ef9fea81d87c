namespace VectorEngine.Cluster.Network;

/// <summary>
/// The way to the worker whose gateway a client is joined to. A job's state is in that worker's process and not in a
/// grain, so nothing depends on where Orleans puts an activation, or for how long.
/// </summary>
[Alias("vengine.worker")]
internal interface IWorkerGrain : IGrainWithIntegerKey
{
    /// <summary>This method and its result must never change, since they are how other versions are refused.</summary>
    [Alias("hello")]
    Task<Greeting> Hello();

    /// <summary>Starts a job. False for another build, or for a backend that the worker does not offer.</summary>
    Task<bool> Open(Guid job, string build, string backend);

    /// <summary>
    /// Sends some pieces of an order, or none, and takes some of its reply if that comes within a second.
    /// </summary>
    Task<Delivery> Exchange(Guid job, [Immutable] byte[][] pieces, bool endsOrder);

    /// <summary>Says that the client is still there.</summary>
    Task<bool> Renew(Guid job);

    /// <summary>False if there was no such job.</summary>
    Task<bool> Close(Guid job);
}

/// <summary>What a worker says of itself.</summary>
/// <param name="Build">Its version.</param>
/// <param name="Backends">Those that it offers, the best first.</param>
/// <param name="Members">The addresses of the workers that it knows to be up, with its own first.</param>
/// <param name="Seed">The address of the one that keeps the membership; null if a server does.</param>
[GenerateSerializer, Immutable, Alias("vengine.greeting")]
internal sealed record Greeting(string Build, string[] Backends, int Threads, string[] Members, string? Seed);

/// <summary>Some pieces of a reply.</summary>
/// <param name="Pieces">Null if the worker does not know the job, as after a restart.</param>
/// <param name="EndsReply">Whether they are the last.</param>
[GenerateSerializer, Immutable]
internal sealed record Delivery(byte[][]? Pieces, bool EndsReply)
{
    /// <summary>Takes enough pieces for one call.</summary>
    public static byte[][] Take(Queue<byte[]> pieces)
    {
        List<byte[]> taken = [];
        for (
            long bytes = 0;
            bytes < WireWriter.PieceBytes && pieces.TryDequeue(out byte[]? piece);
            bytes += piece.Length
        )
        {
            taken.Add(piece);
        }

        return [.. taken];
    }
}
