namespace VectorEngine.Cluster;

/// <summary>The paths of the PEM files for mutual TLS.</summary>
public sealed record TlsFiles
{
    /// <summary>This side's certificate. A worker's must serve both as a server's and as a client's.</summary>
    public required string Certificate { get; init; }

    /// <summary>Its private key.</summary>
    public required string Key { get; init; }

    /// <summary>The certificate of the only authority to trust, with any intermediate ones.</summary>
    public required string Authority { get; init; }
}
