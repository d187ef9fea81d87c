namespace VectorEngine.Cluster;

/// <summary>
/// A folder of scores. Its parts are written into a hidden one beside it, which is renamed when all are there.
/// </summary>
/// <param name="Target">From the root.</param>
/// <param name="Staging">From the root.</param>
/// <param name="Names">Each part's path inside it.</param>
internal sealed record ScoreFolder(string Target, string Staging, string[] Names) : ILasting
{
    /// <summary>Names the parts, after checking that the folder can be made without a loss.</summary>
    public static ScoreFolder Plan(GivenPath given, Listing listing, Guid id, DataRoot root)
    {
        string target = root.Locate(given),
            full = root.Full(target),
            name = Path.GetFileName(full);
        void Require(bool holds, string cause) =>
            InputException.Require(holds, $"Cannot write {Show.Printable(full)}: {cause}");
        Require(
            FileStatus.Of(full) is null
                || (target != "." && Directory.Exists(full) && !Directory.EnumerateFileSystemEntries(full).Any()),
            "workers write a folder of parts, which must be new or empty, so that nothing is replaced."
        );
        Require(Directory.Exists(Path.GetDirectoryName(full)), "its folder does not exist.");
        bool WouldRead(string input) =>
            RealPath.IsWithin(full, input)
            && !Path.GetRelativePath(input, full).Split(Path.DirectorySeparatorChar).Any(PartNames.IsHidden);
        Require(
            !listing.Sets.Any(set => WouldRead(root.Full(set.Path))),
            "it is inside an input folder, so the next run would read it as data. Write it elsewhere, "
                + "or start its name with '_'."
        );
        return new(target, Path.Join(Path.GetDirectoryName(target), $".{name}.{id:N}.tmp"), NamesFor(listing, name));
    }

    public string PathOf(int part, DataRoot root) => root.Full(Path.Join(Staging, Names[part]));

    /// <summary>
    /// The inputs' own paths, with the extension of the folder's name if that has one, or else of their format.
    /// </summary>
    private static string[] NamesFor(Listing listing, string folder)
    {
        static string Stem(string path) => Path.ChangeExtension(DataFiles.IsGzip(path) ? path[..^3] : path, null);
        string Name(ListedSet set, ListedFile file)
        {
            string own =
                file.Path == set.Path ? Path.GetFileName(file.Path) : Path.GetRelativePath(set.Path, file.Path);
            string format =
                file.Format == FileFormat.Csv ? ".csv"
                : file.Format == FileFormat.Parquet ? ".parquet"
                : ".arrow";
            return Stem(own) + (DataFiles.FormatOf(folder) is null ? format : folder[Stem(folder).Length..]);
        }

        string[] names = [.. listing.Sets.SelectMany(set => set.Files.Select(file => Name(set, file)))];
        static string Numbered(string name, int part) =>
            Path.Join(Path.GetDirectoryName(name), $"{part:D5}-{Path.GetFileName(name)}");
        return names.Distinct(StringComparer.OrdinalIgnoreCase).Count() == names.Length
            ? names
            : [.. names.Select(Numbered)];
    }
}

/// <summary>
/// Makes the hidden folder, with all those inside it. Nothing else does, so a late worker cannot bring it back.
/// </summary>
internal sealed class StageOrder(GivenPath output, Listing listing, Guid id) : Order
{
    public override object Run(WorkerJob job)
    {
        var folder = ScoreFolder.Plan(output, listing, id, job.Root);
        for (int part = 0; part < folder.Names.Length; part++)
        {
            Directory.CreateDirectory(Path.GetDirectoryName(folder.PathOf(part, job.Root))!);
        }

        return folder;
    }
}

/// <summary>Scores whole files, each into a part.</summary>
/// <param name="listing">The data.</param>
/// <param name="parts">The files' positions.</param>
/// <param name="model">A model file's bytes.</param>
/// <param name="options">What to write.</param>
/// <param name="folder">Where.</param>
internal sealed class ScoreOrder(Listing listing, int[] parts, byte[] model, ScoreOptions options, ScoreFolder folder)
    : Order
{
    public override object Run(WorkerJob job)
    {
        (LogisticModel loaded, FilePart[] files) = (LogisticModel.Load(new MemoryStream(model)), listing.WholeFiles());
        ScoreTally Score(int part, DataSource source)
        {
            ScoredSource scores = loaded.Score(source, options with { Threads = job.Execution.Threads });
            DataFiles.Write(scores, folder.PathOf(part, job.Root), null, job.Execution.Cancellation);
            return scores.Tally;
        }

        return Array.ConvertAll(parts, part =>
            (part, job.InTurn(part, () => job.SourcesOf(listing).Use(files[part], source => Score(part, source))))
        );
    }
}

/// <summary>Puts the finished folder in its place, or deletes the unfinished one.</summary>
internal sealed class FinishOrder(ScoreFolder folder, bool isWhole) : Order
{
    public override object Run(WorkerJob job)
    {
        (string staging, string target) = (job.Root.Full(folder.Staging), job.Root.Full(folder.Target));
        if (Path.GetFileName(staging) is not ['.', .., '.', 't', 'm', 'p'])
        {
            throw new InvalidDataException("Only a hidden folder of parts can be finished.");
        }

        // A worker that was lost in this very step may have done it.
        bool isStaged = Directory.Exists(staging);
        if (
            isWhole
            && Array.Find(folder.Names, name =>
                !File.Exists(job.Root.Checked(Path.Join(isStaged ? staging : target, name)))
            )
                is { } absent
        )
        {
            throw new IOException(
                $"The part {Show.Printable(absent)} is not there. All workers must share the folder that they write to."
            );
        }

        if (isStaged && isWhole)
        {
            // A lost worker leaves its unfinished part behind, under a hidden name.
            var hidden = new EnumerationOptions
            {
                RecurseSubdirectories = true,
                AttributesToSkip = FileAttributes.ReparsePoint,
            };
            Array.ForEach(Directory.GetFiles(staging, ".*", hidden), File.Delete);
            if (Directory.Exists(target))
            {
                Directory.Delete(target);
            }

            Directory.Move(staging, target);
        }
        else if (isStaged)
        {
            Directory.Delete(staging, recursive: true);
        }

        return isWhole;
    }
}
