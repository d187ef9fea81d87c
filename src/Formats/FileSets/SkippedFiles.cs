namespace VectorEngine.Formats.FileSets;

/// <summary>What was left out of a folder although it may hold rows, gathered by reason.</summary>
internal sealed class SkippedFiles
{
    private const int MostNamed = 5;

    private readonly OrderedDictionary<string, List<string>> paths = [];

    public void Add(string path, string reason)
    {
        paths.TryAdd(reason, []);
        paths[reason].Add(path);
    }

    /// <summary>A sentence for each reason.</summary>
    public string[] Warnings(string folder)
    {
        string Name(string path) => Show.Quoted(path[folder.Length..].TrimStart(Path.DirectorySeparatorChar));
        string Names(List<string> all) => Show.List(all.Select(Name), MostNamed);
        return [.. paths.Select(group => $"Skipped {Names(group.Value)} in {Show.Printable(folder)}: {group.Key}.")];
    }
}
