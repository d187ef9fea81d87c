namespace VectorEngine.Cluster;

/// <summary>
/// The client of some workers. It is safe to share between threads, and connects when it is first used.
/// </summary>
public sealed class WorkerCluster : IDisposable
{
    private readonly WorkerDirectory directory;

    /// <summary>Takes the address of any one worker, which finds the rest.</summary>
    /// <param name="workers">HOST:PORT, or several with commas between, in case one is down.</param>
    /// <param name="tls">Needed if the workers have it.</param>
    /// <exception cref="InputException">An address or a certificate is not usable.</exception>
    public WorkerCluster(string workers, TlsFiles? tls = null)
    {
        ArgumentNullException.ThrowIfNull(workers);
        directory = new(
            [.. workers.Split(',', StringSplitOptions.TrimEntries).Select(Addresses.Parse)],
            tls is null ? null : new(tls)
        );
    }

    internal Traffic Traffic { get; } = new();

    /// <summary>
    /// A folder or a file under the workers' data folder, to fit, screen or evaluate as any other source. Its rows
    /// never come to this process. Its files are listed now, and it is an error if one changes.
    /// </summary>
    /// <exception cref="InputException">The path is not usable, or a worker is of another version.</exception>
    /// <exception cref="IOException">No worker answers.</exception>
    public DataSource Open(string path, CsvOptions? options = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(path);
        return OpenAll([path], options ?? new(), cancellation);
    }

    /// <summary>
    /// Has the workers write one file of scores for each file of the data, into a folder that is new or empty.
    /// </summary>
    /// <param name="model">The model.</param>
    /// <param name="data">From <see cref="Open"/>.</param>
    /// <param name="folder">
    /// It appears whole or not at all. An extension on its name, like .parquet, sets the files' format.
    /// </param>
    /// <param name="options">What to write.</param>
    /// <param name="cancellation">Stops the workers.</param>
    /// <exception cref="InputException">The data is not well formed, or the folder cannot be used.</exception>
    /// <exception cref="IOException">No worker answers, or one cannot write.</exception>
    public ScoreSummary Score(
        LogisticModel model,
        DataSource data,
        string folder,
        ScoreOptions? options = null,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(folder);
        return data is ClusterSource source && source.Directory == directory
            ? source.Score(model, GivenPath.Of(folder), options ?? new(), cancellation)
            : throw new InputException("Workers score only what they have opened, with WorkerCluster.Open.");
    }

    /// <summary>Closes the connections.</summary>
    public void Dispose() => directory.Dispose();

    internal DataSource OpenAll(string[] paths, CsvOptions options, CancellationToken cancellation)
    {
        var order = new ListOrder(Array.ConvertAll(paths, GivenPath.Of), new(options));
        return new ClusterSource(directory, Crew.RunOnce(directory, order, Traffic, cancellation), Traffic);
    }
}
