namespace VectorEngine.Formats.FileSets;

/// <summary>Reads the keys and values in folder names like <c>year=2024</c>, as Hive and Spark write them.</summary>
internal static class FolderKeys
{
    private const string NoValue = "__HIVE_DEFAULT_PARTITION__";

    /// <summary>The pairs in a file's path, innermost first. A missing value is null.</summary>
    /// <param name="depth">How many of its folders lie below the one that the user named.</param>
    public static IEnumerable<(string Key, string? Value)> In(string file, int depth)
    {
        string folder = Path.GetDirectoryName(Path.GetFullPath(RealPath.ForRuntime(file))) ?? "";
        foreach (string name in RealPath.AndAbove(folder).Select(path => Path.GetFileName(path)))
        {
            if (name.IndexOf('=') is > 0 and int sign)
            {
                string value = Uri.UnescapeDataString(name[(sign + 1)..]);
                yield return (Uri.UnescapeDataString(name[..sign]), value is NoValue or "" ? null : value);
            }
            else if (depth <= 0)
            {
                // From the named folder up, the first plain name is the table's own.
                yield break;
            }

            depth--;
        }
    }

    /// <summary>A column for each key in these files' paths.</summary>
    public static KeyColumn[] Of(IReadOnlyList<(string File, int Depth)> parts)
    {
        OrderedDictionary<string, KeyColumn> columns = new(StringComparer.OrdinalIgnoreCase);
        foreach ((string file, int depth) in parts)
        {
            foreach ((string key, string? value) in In(file, depth).Reverse())
            {
                columns.TryAdd(key, new KeyColumn(key));
                columns[key].Set(file, value);
            }
        }

        return [.. columns.Values];
    }
}
