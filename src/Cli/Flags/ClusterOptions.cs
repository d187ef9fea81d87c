using System.CommandLine;

namespace VectorEngine.Cli.Flags;

/// <summary>
/// Sends a command's work to workers. Whatever touches the cluster stays apart, so a local run never loads it.
/// </summary>
internal sealed class ClusterOptions(Verb verb) : IDisposable
{
    public const string Heading = "On several machines";

    private readonly Option<string> workers = verb.Value(
        "--workers",
        "host:port",
        "Any one worker's address. They read the data, which must lie under their --data."
    );
    private readonly TlsOptions tls = new(verb);

    [SuppressMessage("Performance", "CA1859", Justification = "A field of the cluster's own type would load it.")]
    private IDisposable? connection;

    public bool AreGiven(ParseResult parsed)
    {
        bool areGiven = parsed.GetValue(workers) is not null;
        InputException.Require(areGiven || !tls.AreGiven(parsed), "--tls-cert, --tls-key and --tls-ca need --workers.");
        return areGiven;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    public DataSource Open(ParseResult parsed, string[] paths, CsvOptions options, CancellationToken cancellation) =>
        ((WorkerCluster)(connection ??= new WorkerCluster(parsed.GetValue(workers)!, tls.Of(parsed)))).OpenAll(
            paths,
            options,
            cancellation
        );

    [MethodImpl(MethodImplOptions.NoInlining)]
    public ScoreSummary Score(
        LogisticModel model,
        DataSource data,
        string folder,
        ScoreOptions options,
        CancellationToken cancellation
    ) => ((WorkerCluster)connection!).Score(model, data, folder, options, cancellation);

    public void Dispose() => connection?.Dispose();
}
