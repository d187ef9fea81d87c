using System.Formats.Tar;
using System.IO.Compression;
using System.Security.Cryptography;

namespace VectorEngine.Benchmarks;

/// <summary>Three million US flights of 2001, from npm's vega-datasets.</summary>
internal static class FlightData
{
    private const string Package = "vega-datasets@3.2.1",
        Member = "package/data/flights-3m.parquet";
    private const string Sha256 = "dbeb920c90f59b6ccaff823dcc3d08f25a97fa1ce128d93f40be4e931f5900b0";
    private const int Rows = 3_000_000,
        Routes = 3399;

    public static Table Load(Scale scale)
    {
        using var race = new Race();
        Write(scale, race["flights.parquet"]);
        return DataFiles.Open(race["flights.parquet"]).ToTable(["late", "hour", "day", "route"]);
    }

    /// <summary>Writes the file's own five columns and the model's four.</summary>
    /// <remarks>A smaller scale keeps the earliest flights of the busiest routes.</remarks>
    public static void Write(Scale scale, string path)
    {
        using var duck = new Duck();
        duck.Run(
            $"""
            create table flights as
                select *, (delay > 15)::integer as late, hour(date)::integer as hour,
                    strftime(date, '%Y-%m-%d') as day, origin || '-' || destination as route
                from read_parquet({Duck.Quoted(Fetch())});
            create table busiest as
                select route from flights group by route order by count(*) desc, route limit {scale.Levels(Routes)};
            copy (
                from flights where route in (from busiest) order by rowid limit {scale.Rows(Rows)}
            ) to {Duck.Quoted(path)} (format parquet)
            """
        );
    }

    /// <summary>The path of the file, which npm fetches once into the build's output.</summary>
    private static string Fetch()
    {
        string path = Path.Join(AppContext.BaseDirectory, Path.GetFileName(Member));
        if (File.Exists(path) && IsWhole(path))
        {
            return path;
        }

        using var race = new Race();
        string archive = Race.Execute("npm", "pack", Package, "--silent", "--pack-destination", race[""]).Trim();
        using var tar = new TarReader(new GZipStream(File.OpenRead(race[archive]), CompressionMode.Decompress));
        while (tar.GetNextEntry() is { } entry)
        {
            if (entry.Name == Member)
            {
                entry.ExtractToFile(path, overwrite: true);
            }
        }

        return IsWhole(path) ? path : throw new InvalidDataException($"{Member} of {Package} has another checksum.");
    }

    private static bool IsWhole(string path) =>
        Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(path))) == Sha256;
}
