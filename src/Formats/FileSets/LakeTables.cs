using System.Text.RegularExpressions;

namespace VectorEngine.Formats.FileSets;

/// <summary>Knows the tables whose folders also keep deleted and replaced rows, told apart only by a log.</summary>
internal static partial class LakeTables
{
    /// <summary>Refuses a folder that is such a table.</summary>
    public static void Refuse(string real, string name)
    {
        if (KindOf(real) is { } kind)
        {
            throw Refusal($"{Show.Printable(name)} is {kind} table");
        }
    }

    /// <summary>Refuses a folder that lies in such a table.</summary>
    public static void RefuseInside(string real, string name)
    {
        if (Around(real) is { } table)
        {
            throw Refusal($"{Show.Printable(name)} is part of {table}");
        }
    }

    /// <summary>Describes the table that a real path lies in, if there is one.</summary>
    public static string? Around(string real) =>
        RealPath
            .AndAbove(real)
            .Skip(1)
            .Select(folder => KindOf(folder) is { } kind ? $"{kind} table ({Show.Printable(folder)})" : null)
            .FirstOrDefault(table => table is not null);

    private static InputException Refusal(string what) =>
        new(
            $"{what}, which cannot be read as a folder: its files also hold rows that were deleted or replaced. "
                + "Export the table to Parquet or CSV with a tool that reads its log."
        );

    private static string? KindOf(string folder) =>
        Directory.Exists(Path.Join(folder, "_delta_log")) ? "a Delta Lake"
        : Directory.Exists(Path.Join(folder, ".hoodie")) ? "a Hudi"
        : HoldsIcebergLog(Path.Join(folder, "metadata")) ? "an Iceberg"
        : null;

    private static bool HoldsIcebergLog(string metadata) =>
        Directory.Exists(metadata)
        && Directory
            .EnumerateFiles(metadata, "*", new EnumerationOptions { IgnoreInaccessible = true })
            .Any(file => IcebergLog().IsMatch(Path.GetFileName(file)));

    [GeneratedRegex(@"^(?:v?[0-9]+[-.](?:.*\.)?metadata\.json(?:\.gz)?|version-hint\.text|snap-.*\.avro)$")]
    private static partial Regex IcebergLog();
}
