namespace VectorEngine.Formats.FileSets;

/// <summary>A file in a folder of data.</summary>
internal sealed record FolderEntry(string Path, FileStatus Status, PartRole Role);

/// <summary>The files in and below a folder that may be data, each once, in order of their paths.</summary>
internal sealed class FolderListing
{
    private readonly string realRoot;
    private readonly Action<string>? checkLink;
    private readonly List<FolderEntry> entries = [];
    private readonly HashSet<FileIdentity> searched = [];
    private readonly Dictionary<FileIdentity, string> found = [];
    private readonly Queue<string> links = [];

    private FolderListing(string realRoot, Action<string>? checkLink) =>
        (this.realRoot, this.checkLink) = (realRoot, checkLink);

    public IReadOnlyList<FolderEntry> Entries => entries;

    public IReadOnlySet<FileIdentity> Searched => searched;

    public SkippedFiles Skipped { get; } = new();

    /// <param name="checkLink">May refuse a link before it is followed.</param>
    /// <exception cref="InputException">Some of it cannot be listed, or it is a table with a log.</exception>
    public static FolderListing Of(string folder, Action<string>? checkLink = null)
    {
        var listing = new FolderListing(RealPath.Of(folder), checkLink);
        LakeTables.RefuseInside(listing.realRoot, folder);
        listing.Search(folder, listing.realRoot);

        // Links come last, so that a file keeps its own path, and the values in its own folders' names.
        while (listing.links.TryDequeue(out string? link))
        {
            listing.Follow(link);
        }

        listing.entries.Sort((a, b) => string.CompareOrdinal(a.Path, b.Path));
        return listing;
    }

    private static FileSystemInfo[] List(string folder, string real)
    {
        try
        {
            return [.. new DirectoryInfo(real).EnumerateFileSystemInfos().OrderBy(e => e.Name, StringComparer.Ordinal)];
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            string cause = error is UnauthorizedAccessException ? "permission is denied." : error.Message;
            throw new InputException($"Cannot read the folder {Show.Printable(folder)}: {cause}", error);
        }
    }

    private void Search(string folder, string real)
    {
        if (!searched.Add(FileStatus.IdentityOf(real)))
        {
            return;
        }

        LakeTables.Refuse(real, folder);
        foreach (FileSystemInfo entry in List(folder, real))
        {
            string path = Path.Join(folder, entry.Name);
            if (PartNames.IsHidden(entry.Name))
            {
                NoteHidden(path, entry);
            }
            else if (entry.LinkTarget is not null)
            {
                links.Enqueue(path);
            }
            else if (entry is DirectoryInfo)
            {
                Search(path, entry.FullName);
            }
            else
            {
                Add(path, FileStatus.Of(path), isLink: false);
            }
        }
    }

    private void NoteHidden(string path, FileSystemInfo entry)
    {
        if (entry is DirectoryInfo && entry.Name[0] == '_' && entry.Name.Contains('='))
        {
            Skipped.Add(path, "the name starts with '_'");
        }
    }

    private void Follow(string link)
    {
        checkLink?.Invoke(link);
        FileStatus? status = FileStatus.Of(link);
        if (status?.Kind != FileKind.Folder)
        {
            Add(link, status, isLink: true);
            return;
        }

        // A link to a folder above is a cycle, and following it would bring in the data's neighbours.
        string real = RealPath.Of(link),
            home = RealPath.Of(Path.GetDirectoryName(link)!);
        if (!RealPath.IsWithin(realRoot, real) && !RealPath.IsWithin(home, real))
        {
            LakeTables.RefuseInside(real, link);
            Search(link, real);
        }
    }

    private void Add(string path, FileStatus? status, bool isLink)
    {
        PartRole role = PartNames.RoleOf(Path.GetFileName(path));
        if (role == PartRole.Other)
        {
            return;
        }

        if (status is null)
        {
            string cause = isLink ? "the link leads nowhere" : "it cannot be reached";
            InputException.Require(role != PartRole.Data, $"Cannot read {Show.Printable(path)}: {cause}.");
            Skipped.Add(path, cause);
        }
        else if (status.Kind != FileKind.Regular)
        {
            Skipped.Add(path, "a pipe or a device is read only if it is named");
        }
        else if (role == PartRole.Doubtful || IsNew(path, status, isLink))
        {
            entries.Add(new FolderEntry(path, status, role));
        }
    }

    private bool IsNew(string path, FileStatus status, bool isLink)
    {
        if (found.TryAdd(status.Identity, path))
        {
            return true;
        }

        if (isLink || status.Length == 0)
        {
            return false;
        }

        // Tools that save space make hard links of equal files, and under other keys those are other rows.
        if (!FolderKeys.In(path, 0).SequenceEqual(FolderKeys.In(found[status.Identity], 0)))
        {
            return true;
        }

        Skipped.Add(path, "a hard link to a file that was read");
        return false;
    }
}
