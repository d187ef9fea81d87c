namespace VectorEngine.Cluster.Listings;

/// <summary>A path as a client gave it, and as it would be from the client's working folder.</summary>
[Travels]
internal sealed record GivenPath(string Text, string Full)
{
    public static GivenPath Of(string path) =>
        path is "" or "-" || path.Contains('\0', StringComparison.Ordinal)
            ? throw new InputException($"Workers need the path of a file or a folder, not {Show.Quoted(path)}.")
            : new(path, Path.Combine(Environment.CurrentDirectory, path));
}

/// <summary>The folder under which a worker may read and write. Every path from a client goes through here.</summary>
internal sealed class DataRoot
{
    private readonly string root;

    public DataRoot(string folder) =>
        root =
            FileStatus.Of(folder)?.Kind == FileKind.Folder
                ? RealPath.Of(folder)
                : throw new InputException($"There is no folder {Show.Quoted(folder)} (WorkerOptions.Data).");

    /// <summary>
    /// The real path, from the root. A relative one starts at the client's working folder if it then lies under the
    /// root, and otherwise at the root.
    /// </summary>
    public string Locate(GivenPath path)
    {
        string real =
            RealPath.Of(path.Full) is var own && RealPath.IsWithin(own, root)
                ? own
                : RealPath.Of(Path.Combine(root, path.Text));
        return RealPath.IsWithin(real, root) ? Relative(real) : throw Outside(path.Text);
    }

    /// <summary>The full path of one that starts at the root, once it is seen to lead nowhere else.</summary>
    public string Full(string relative) => Checked(relative == "." ? root : Path.Join(root, relative));

    /// <summary>The same without that look, for a name that is not yet to be opened.</summary>
    public string Name(string relative) => Path.Join(root, relative);

    public string Relative(string full) => Path.GetRelativePath(root, full);

    /// <summary>
    /// The runtime drops "link/.." from a path before the system sees it, so both readings must stay inside.
    /// </summary>
    public string Checked(string full) =>
        RealPath.IsWithin(RealPath.Of(full), root) && RealPath.IsWithin(RealPath.Of(Path.GetFullPath(full)), root)
            ? full
            : throw Outside(full);

    private InputException Outside(string path) =>
        new($"{Show.Printable(path)} is, or leads, outside the worker's data folder {Show.Printable(root)}.");
}
