using Apache.Arrow;
using Apache.Arrow.Compression;
using Apache.Arrow.Ipc;
using Apache.Arrow.Types;
using DuckDB.NET.Data;
using Table = VectorEngine.Columnar.Table;

namespace VectorEngine.Tests;

public class ParquetAndArrowTests
{
    [Theory]
    [InlineData("tinyint", "-128", "N")]
    [InlineData("smallint", "32767", "N")]
    [InlineData("integer", "2147483647", "N")]
    [InlineData("bigint", "9007199254740993", "N")]
    [InlineData("utinyint", "255", "N")]
    [InlineData("usmallint", "65535", "N")]
    [InlineData("uinteger", "4294967295", "N")]
    [InlineData("ubigint", "18446744073709551615", "N")]
    [InlineData("float", "0.1", "N")]
    [InlineData("double", "0.1", "N")]
    [InlineData("decimal(4,1)", "-12.3", "N")]
    [InlineData("decimal(18,6)", "123456.000007", "N")]
    [InlineData("decimal(38,25)", "-0.1234567890123", "N")]
    [InlineData("boolean", "TRUE", "B")]
    [InlineData("varchar", "Köln", "T")]
    [InlineData("enum('b', 'a')", "a", "T")]
    [InlineData("date", "2024-02-29", "T")]
    [InlineData("timestamp", "2024-02-29T10:11:12.5", "T")]
    [InlineData("uuid", "00112233-4455-6677-8899-aabbccddeeff", "T")]
    public void Each_type_that_DuckDB_writes_is_read_with_and_without_nulls(string type, string value, string kind)
    {
        using var folder = new Folder();
        using Swap leaks = Swap.NoLeaks();
        Duck(
            $"copy (select '{value}'::{type} a, case when i = 1 then '{value}'::{type} end b from range(3) t(i)) to '{folder["t.parquet"]}'"
        );
        Assert.Equal(
            $"a:{kind}={value}|{value}|{value} b:{kind}=|{value}|",
            DataFiles.Open(folder["t.parquet"]).Dump()
        );
    }

    [Theory]
    [InlineData("snappy")]
    [InlineData("zstd")]
    public void Parquet_in_many_row_groups_gives_the_fit_of_the_CSV_and_unused_columns_are_not_read(string codec)
    {
        using var folder = new Folder();
        Duck(
            $"create table t as select l.* from '{Data.Example("loans.csv")}' l, range(9) order by purpose desc; copy t to '{folder["t.csv"]}';"
                + $"copy (select [1, 2] nested, {{'a': 1, 'b': 2}} record, * from t) to '{folder["t.parquet"]}' (compression {codec}, row_group_size 2048)"
        );
        LogisticFit Fit(string name, string formula = "default ~ age + purpose + guarantor + log(amount)") =>
            LogisticRegression.Fit(DataFiles.Open(folder[name]), formula);
        Assert.Equal(Fit("t.csv").Coefficients, Fit("t.parquet").Coefficients);
        Refused(() => Fit("t.parquet", "default ~ nested"), "'nested'", "neither numbers nor text");
    }

    [Fact]
    public void Scores_written_as_Parquet_are_read_by_DuckDB_with_their_ids_and_nulls()
    {
        using var folder = new Folder();
        Duck(
            $"copy (select 9007199254740993 + i id, '=' || i note, nullif(i, 1) x from range(3) t(i)) to '{folder["in.parquet"]}'"
        );
        LogisticModel model = Data.Fit("y,n,x 1,4,0 3,4,2", "y ~ x", new() { Trials = "n" }).Model;
        DataFiles.Write(
            model.Score(DataFiles.Open(folder["in.parquet"]), new() { Keep = ["id", "note"] }),
            folder["out.parquet"]
        );
        Assert.Equal(
            "9007199254740993 =0 0.25 0;9007199254740994 =1;9007199254740995 =2 0.75 1",
            Duck(
                $"select string_agg(concat_ws(' ', id, note, round(probability, 9), class), ';' order by id) from '{folder["out.parquet"]}'"
            )
        );
    }

    [Theory]
    [InlineData("t.parquet")]
    [InlineData("t.arrow")]
    [InlineData("t.tsv")]
    [InlineData("t.csv.gz")]
    public void What_is_written_reads_back_and_a_file_cut_short_is_an_error(string name)
    {
        using var folder = new Folder();
        using Swap leaks = Swap.NoLeaks(),
            chunks = Swap.ChunkBytes(9000);
        DataSource loans = DataFiles.Open(Data.Example("loans.csv"));
        DataFiles.Write(loans, folder[name]);
        Assert.Equal(loans.Dump(), DataFiles.Open(folder[name]).Dump());
        File.WriteAllBytes(folder[name], File.ReadAllBytes(folder[name])[..^12]);
        Refused(() => DataFiles.Open(folder[name]).Dump(), name, "cut short");
    }

    [Theory]
    [InlineData("t.parquet")]
    [InlineData("t.arrow")]
    public void A_damaged_file_is_read_or_fails_with_our_own_error(string name)
    {
        using var folder = new Folder();
        DataFiles.Write(DataFiles.Open(Data.Example("applications.csv")), folder[name]);
        byte[] whole = File.ReadAllBytes(folder[name]);
        var random = new Random(1);
        for (int i = 0; i < 300; i++)
        {
            byte[] damaged = [.. whole];
            damaged[random.Next(damaged.Length)] ^= (byte)(1 << random.Next(7));
            File.WriteAllBytes(folder[name], damaged);
            Exception error = Record.Exception(() => DataFiles.Open(folder[name]).Dump());
            Assert.True(error is null or InputException, $"case {i}: {error}");
        }
    }

    [Fact]
    public void Record_batches_are_used_in_place_and_slices_nulls_and_dictionaries_are_honoured()
    {
        double[] values = [9, 1, 2, 3];
        using RecordBatch batch = Batch(values);
        using Table table = DataSources.FromArrow(batch.Schema, [batch.Slice(1, 3), batch.Slice(0, 1)]).ToTable();
        Assert.Equal("x:N=1|2|3|9 h:N=0.5||2|7 g:T=b||a|a", table.Dump());

        double[] many = new double[1 << 16];
        var array = new DoubleArray(
            new ArrowBuffer(CommunityToolkit.HighPerformance.MemoryExtensions.AsBytes(many.AsMemory())),
            ArrowBuffer.Empty,
            many.Length,
            0,
            0
        );
        using RecordBatch large = new RecordBatch.Builder().Append("x", false, array).Build();
        using Table view = DataSources.FromArrow(large.Schema, [large]).ToTable();
        many[5] = 42;
        Assert.Equal(42, view["x"][5]);
    }

    [Fact]
    public void A_compressed_Arrow_stream_is_read_from_a_pipe_unless_it_is_cut_short()
    {
        using RecordBatch batch = Batch([9, 1, 2, 3]);
        var stream = new MemoryStream();
        using (
            var writer = new ArrowStreamWriter(
                stream,
                batch.Schema,
                true,
                new IpcOptions
                {
                    CompressionCodec = CompressionCodecType.Lz4Frame,
                    CompressionCodecFactory = new CompressionCodecFactory(),
                }
            )
        )
        {
            writer.WriteRecordBatch(batch);
            writer.WriteRecordBatch(batch);
            writer.WriteEnd();
        }

        Assert.StartsWith("x:N=9|1|2|3|9|1|2|3 ", Data.Source(stream.ToArray()).Dump(), StringComparison.Ordinal);
        Assert.All(Enumerable.Range(9, 150), cut =>
            Refused(() => Data.Source(stream.ToArray()[..^cut]).Dump(), "cut short")
        );
    }

    private static RecordBatch Batch(double[] values) =>
        new RecordBatch.Builder()
            .Append("x", false, new DoubleArray.Builder().AppendRange(values).Build())
            .Append(
                "h",
                true,
                new HalfFloatArray.Builder().Append((Half)7).Append((Half)0.5).AppendNull().Append((Half)2).Build()
            )
            .Append(
                "g",
                true,
                new DictionaryArray(
                    new DictionaryType(Int8Type.Default, StringType.Default, false),
                    new Int8Array.Builder().Append(2).Append(0).AppendNull().Append(2).Build(),
                    new StringArray.Builder().Append("b").Append("unused").Append("a").Build()
                )
            )
            .Build();

    private static string Duck(string sql)
    {
        using var connection = new DuckDBConnection("DataSource=:memory:");
        connection.Open();
        using DuckDBCommand command = connection.CreateCommand();
        command.CommandText = "set autoinstall_known_extensions = false; " + sql;
        return command.ExecuteScalar() as string;
    }
}
