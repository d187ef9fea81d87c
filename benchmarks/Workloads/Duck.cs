using DuckDB.NET.Data;

namespace VectorEngine.Benchmarks;

/// <summary>A DuckDB in memory, with as many threads as we have.</summary>
internal sealed class Duck : IDisposable
{
    private readonly DuckDBConnection connection = new("DataSource=:memory:");

    public Duck()
    {
        connection.Open();
        Run($"set threads = {Race.Threads}");
    }

    public static string Quoted(string text) => $"'{text.Replace("'", "''", StringComparison.Ordinal)}'";

    /// <summary>Runs statements, and returns the first value of the result.</summary>
    public object? Run(string sql)
    {
        using DuckDBCommand command = connection.CreateCommand();
        command.CommandText = sql;
        return command.ExecuteScalar();
    }

    public void Dispose() => connection.Dispose();
}
