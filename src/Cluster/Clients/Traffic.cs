namespace VectorEngine.Cluster.Clients;

/// <summary>What a client's jobs have cost, and the means by which tests and benchmarks disturb them.</summary>
internal sealed class Traffic
{
    public int Rounds { get; set; }

    public long Sent { get; set; }

    public long Received { get; set; }

    public int Losses { get; set; }

    /// <summary>Added to each call, as distance would.</summary>
    public TimeSpan Delay { get; set; }

    /// <summary>Told each round's number before it starts.</summary>
    public Action<int>? BeforeRound { get; set; }
}
