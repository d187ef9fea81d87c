using System.Data.Common;
using Apache.Arrow;
using Apache.Arrow.Ipc;
using DuckDB.NET.Data;
using Table = VectorEngine.Columnar.Table;

namespace VectorEngine.Tests;

/// <summary>Data in the formats that have types.</summary>
internal static class Typed
{
    public static T Duck<T>(string sql, Func<DbDataReader, T> use)
    {
        using var connection = new DuckDBConnection("DataSource=:memory:");
        connection.Open();
        using DuckDBCommand command = connection.CreateCommand();
        command.CommandText = "set autoinstall_known_extensions = false";
        command.ExecuteNonQuery();
        command.CommandText = sql;
        using DbDataReader reader = command.ExecuteReader();
        return use(reader);
    }

    /// <summary>Has DuckDB write a query's rows as Parquet, and returns the path.</summary>
    public static string Parquet(this Folder folder, string query, string name = "t.parquet")
    {
        Duck($"copy ({query}) to '{folder[name]}'", _ => 0);
        return folder[name];
    }

    public static RecordBatch Batch(IArrowArray array) =>
        new(new Schema([new Field("a", array.Data.DataType, true)], null), [array], array.Length);

    public static DataSource Source(IArrowArray array) => DataSources.FromArrow(Batch(array).Schema, [Batch(array)]);

    public static byte[] Ipc(RecordBatch batch, bool file)
    {
        var bytes = new MemoryStream();
        using ArrowStreamWriter writer = file ? new ArrowFileWriter(bytes, batch.Schema) : new(bytes, batch.Schema);
        writer.WriteRecordBatch(batch);
        writer.WriteEnd();
        return bytes.ToArray();
    }

    public static Table Load(this DataSource source, ReadAs how) =>
        source.Load(
            new([.. source.ColumnNames.Select(name => new ColumnRequest(name, how))], Execution.Of(1, default))
        );

    public static string Dump(this DataSource source, ReadAs how)
    {
        using Table table = source.Load(how);
        return table.Dump();
    }

    /// <summary>The probabilities to three places, with nothing for a row that gets none.</summary>
    public static string Rounded(this LogisticModel model, DataSource data)
    {
        using Table scores = model.Score(data).ToTable(["probability"]);
        IEnumerable<string> each = scores["probability"]
            .Values()
            .Select(p => double.IsNaN(p) ? "" : Show.Number(Math.Round(p, 3)));
        return string.Join('|', each);
    }
}
