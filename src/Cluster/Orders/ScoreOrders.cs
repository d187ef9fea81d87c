namespace VectorEngine.Cluster.Orders;

/// <summary>
/// Makes the hidden folder, with all those inside it. Nothing else does, so a late worker cannot bring it back.
/// </summary>
internal sealed class StageOrder(GivenPath output, Listing listing, Guid id) : IWorkOrder<ScoreFolder>
{
    public ScoreFolder Run(WorkerJob job)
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
/// <param name="parts">The files' positions.</param>
/// <param name="model">A model file's bytes.</param>
internal sealed class ScoreOrder(Listing listing, int[] parts, byte[] model, ScoreOptions options, ScoreFolder folder)
    : IWorkOrder<(int, ScoreTally)[]>
{
    public (int, ScoreTally)[] Run(WorkerJob job)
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
internal sealed class FinishOrder(ScoreFolder folder, bool isWhole) : IWorkOrder<ScoreFolder>
{
    public ScoreFolder Run(WorkerJob job)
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

        return folder;
    }
}
