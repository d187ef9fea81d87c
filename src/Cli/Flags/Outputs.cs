namespace VectorEngine.Cli.Flags;

/// <summary>All that a command writes. It is checked before any long work, and before anything is written.</summary>
internal sealed class Outputs
{
    private readonly List<OutputFile> files = [];

    /// <summary>Refuses a file that cannot be written, and two outputs that are one file.</summary>
    /// <param name="prints">Whether a result goes to standard output too.</param>
    /// <param name="paths">The files that were asked for, and null for those that were not.</param>
    public static Outputs Of(Terminal terminal, bool prints, params string?[] paths)
    {
        var outputs = new Outputs();
        if (prints && terminal.HasDescriptors && FileStatus.Of(Terminal.OutputPath) is { } redirected)
        {
            outputs.files.Add(new OutputFile("standard output", Terminal.OutputPath, redirected));
        }

        foreach (string path in paths.OfType<string>())
        {
            OutputFile file = OutputFile.Of(path);

            // Any other number belongs to the runtime.
            if (terminal.HasDescriptors && file.Descriptor is int descriptor && !Libc.IsInherited(descriptor))
            {
                throw file.Refusal("it is not open.");
            }

            outputs.Add(file);
        }

        return outputs;
    }

    /// <summary>Refuses an output that would replace one of these.</summary>
    public void KeepOff(InputFiles inputs) => files.ForEach((inputs with { AreKeptWhole = false }).Protect);

    /// <summary>Warns of each output that the next run would find among the data, or refuses it.</summary>
    /// <param name="passesForData">Whether it has all the columns that are read, so that its rows would count.</param>
    public void CheckFolders(InputFiles inputs, Terminal terminal, bool passesForData = false)
    {
        foreach (OutputFile file in files)
        {
            if (inputs.FolderThatWouldRead(file) is not { } folder)
            {
                continue;
            }

            string place = $"is inside the input folder {Show.Printable(folder)}";
            const string Remedy = "Write it elsewhere, or start its name with '_'.";
            if (passesForData)
            {
                throw file.Refusal($"it {place}, so the next run would read it as data. {Remedy}");
            }

            terminal.Warn([$"{Show.Printable(file.Name)} {place}, so the next run will try to read it. {Remedy}"]);
        }
    }

    private void Add(OutputFile file)
    {
        // What is written in place follows what came before, so several outputs may share /dev/stdout.
        if (files.Find(other => !(other.IsInPlace && file.IsInPlace) && other.Identity == file.Identity) is { } same)
        {
            string alias = same.Name == file.Name ? "" : $", as {Show.Printable(same.Name)}";
            throw file.Refusal($"this job also writes another output to it{alias}.");
        }

        files.Add(file);
    }
}
