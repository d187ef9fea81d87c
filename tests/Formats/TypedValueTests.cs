using System.Buffers.Binary;
using Apache.Arrow;
using Apache.Arrow.Types;
using CsCheck;
using ParquetSharp;

namespace VectorEngine.Tests;

public class TypedValueTests
{
    [Fact]
    public void Moments_within_the_range_of_DateTime_are_spelt_as_it_spells_them() =>
        ForAll(Gen.Long[0, DateTime.MaxValue.Ticks], 500, ticks =>
            Assert.Equal(
                Values.Text(new DateTime(ticks)),
                IsoText.Timestamp(0, ticks - DateTime.UnixEpoch.Ticks, TimeSpan.TicksPerSecond, "")
            )
        );

    [Theory]
    [InlineData("date", "infinity")]
    [InlineData("date", "-infinity")]
    [InlineData("timestamp", "infinity")]
    [InlineData("timestamp", "-infinity")]
    public void Infinite_dates_are_read_from_Parquet_and_from_DuckDB(string type, string value)
    {
        using var folder = new Folder();
        string query = $"select '{value}'::{type} a";
        Assert.Equal($"a:T={value}", DataFiles.Open(folder.Parquet(query)).Dump());
        Assert.Equal($"a:T={value}", Typed.Duck(query, reader => DataSources.FromReader(reader).Dump()));
    }

    [Theory]
    [InlineData("timestamp_ns", "2024-02-29T10:11:12.123456789")]
    [InlineData("timestamp_ns", "1969-12-31T23:59:59.999999999")]
    [InlineData("timestamp_ms", "0001-01-01T00:00:00")]
    [InlineData("date", "12345-06-07")]
    [InlineData("timestamp", "12345-06-07T01:02:03.000004")]
    [InlineData("time", "24:00:00")]
    [InlineData("time_ns", "01:02:03.000000001")]
    public void Times_keep_all_their_digits(string type, string value)
    {
        using var folder = new Folder();
        Assert.Equal($"a:T={value}", DataFiles.Open(folder.Parquet($"select '{value}'::{type} a")).Dump());
    }

    [Fact]
    public void Spark_time_stamps_are_read_in_any_year_and_to_the_nanosecond()
    {
        using var folder = new Folder();
        using (var writer = new ParquetFileWriter(folder["t.parquet"], [new Column<Int96?>("a")]))
        {
            using LogicalColumnWriter<Int96?> column = writer.AppendRowGroup().NextColumn().LogicalWriter<Int96?>();
            const long Last = 86_399_999_999_999;
            column.WriteBatch([
                new Int96(unchecked((int)Last), (int)(Last >> 32), 5_373_484),
                null,
                new Int96(0, 0, 1_721_426),
            ]);
            writer.Close();
        }

        Assert.Equal(
            "a:T=9999-12-31T23:59:59.999999999||0001-01-01T00:00:00",
            DataFiles.Open(folder["t.parquet"]).Dump()
        );
    }

    [Fact]
    public void An_interval_is_refused_by_name_only_if_it_is_used()
    {
        using var folder = new Folder();
        DataSource source = DataFiles.Open(folder.Parquet("select interval 3 day a, 1 b"));
        Refused(() => source.Dump(), "'a'", "interval");
        source.ToTable(["b"]).Dispose();
    }

    [Fact]
    public void A_dictionary_of_any_type_reads_as_its_values_would()
    {
        static string Decoded(IArrowArray entries, ReadAs how = ReadAs.Infer) =>
            Typed
                .Source(
                    new DictionaryArray(
                        new DictionaryType(UInt8Type.Default, entries.Data.DataType, false),
                        new UInt8Array.Builder().Append(2).AppendNull().Append(0).Append(1).Build(),
                        entries
                    )
                )
                .Dump(how);
        UInt64Array ids = new UInt64Array.Builder()
            .Append(7)
            .AppendNull()
            .Append(1UL << 63)
            .Append(ulong.MaxValue)
            .Build();
        Assert.Equal("a:N=18446744073709551615|||9223372036854775808", Decoded(ids.Slice(1, 3)));
        Assert.Equal("a:T=9223372036854775808||7|", Decoded(ids, ReadAs.Text));
        Assert.Equal("a:N=0.1||2|", Decoded(new FloatArray.Builder().Append(2).AppendNull().Append(0.1f).Build()));
        Assert.Equal(
            "a:B=TRUE||FALSE|",
            Decoded(new BooleanArray.Builder().Append(false).AppendNull().Append(true).Build())
        );
        Assert.Equal(
            "a:N=1.25||3|",
            Decoded(new Decimal128Array.Builder(new(9, 2)).Append(3).AppendNull().Append(1.25m).Build())
        );
        Refused(() => Decoded(new FloatArray.Builder().Append(2).Build()), "'a'", "dictionary");
    }

    [Fact]
    public void Repeated_values_of_a_slice_get_one_level_each()
    {
        var random = new Random(1);
        long?[] values =
        [
            .. Enumerable.Range(0, 5000).Select(i => i % 7 == 0 ? null : (long?)random.Next(-900, 900) << 33),
        ];
        var array = new Int64Array.Builder();
        System.Array.ForEach(values, value => array.Append(value));
        var request = new ColumnRequest("a", ReadAs.Text);
        using Columnar.Column column = ArrowColumns.From(array.Build().Slice(3, 4997), request, owned: true);
        Assert.Equal(values[3..].Select(value => Values.Text(value)), column.Texts());
        Assert.Distinct(column.Levels);
    }

    [Fact]
    public void Integers_that_take_up_their_type_are_still_told_from_nulls()
    {
        UInt8Array all = new UInt8Array.Builder()
            .AppendRange(Enumerable.Range(0, 256).Select(i => (byte)i))
            .AppendNull()
            .Build();
        Assert.EndsWith("|254|255|", Typed.Source(all).Dump(), StringComparison.Ordinal);
    }

    [Fact]
    public void An_Arrow_file_is_read_from_a_pipe_by_its_footer_unless_it_is_cut_short()
    {
        byte[] file = Typed.Ipc(Typed.Batch(new Int32Array.Builder().Append(4).Append(5).Build()), file: true);
        Assert.Equal("a:N=4|5", Data.Source(file).Dump());

        // Some writers put no message, or padding, after the magic number.
        file.AsSpan(8, 8).Clear();
        Assert.Equal("a:N=4|5", Data.Source(file).Dump());
        Refused(() => Data.Source(file[..^3]).Dump(), "cut short");
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Big_endian_Arrow_is_refused_by_name(bool file)
    {
        // A root table whose second and third fields both point to a schema whose first field is 1.
        short[] table = [16, 0, 10, 8, 0, 4, 4, 0, 12, 0, 12, 0, 6, 8, 4, 0, 8, 0, 1, 0];
        byte[] schema = System.Runtime.InteropServices.MemoryMarshal.AsBytes(table.AsSpan()).ToArray(),
            length = new byte[4];
        BinaryPrimitives.WriteInt32LittleEndian(length, schema.Length);
        byte[] bytes = file
            ? [.. "ARROW1\0\0"u8, .. schema, .. length, .. "ARROW1"u8]
            : [255, 255, 255, 255, .. length, .. schema];
        Refused(() => Data.Source(bytes).Dump(), "big-endian");
    }

    [Fact]
    public void Arrows_rarer_types_are_read_with_their_nulls()
    {
        (IArrowArray Array, string Dump)[] cases =
        [
            (new LargeStringArray.Builder().Append("é").AppendNull().Build(), "T=é|"),
            (new StringViewArray.Builder().Append("é").AppendNull().Build(), "T=é|"),
            (new BinaryArray.Builder().Append("ab"u8).AppendNull().Build(), "T=ab|"),
            (new BinaryViewArray.Builder().Append((ReadOnlySpan<byte>)[255, 1]).AppendNull().Build(), "T=ff01|"),
            (new Date64Array.Builder().Append(new DateOnly(1969, 12, 31)).AppendNull().Build(), "T=1969-12-31|"),
            (
                new Time32Array.Builder(Apache.Arrow.Types.TimeUnit.Second).Append(3723).AppendNull().Build(),
                "T=01:02:03|"
            ),
            (new Decimal32Array.Builder(new(5, 2)).Append(-1.25m).AppendNull().Build(), "N=-1.25|"),
            (new Decimal64Array.Builder(new(12, 3)).Append(-1.25m).AppendNull().Build(), "N=-1.25|"),
            (new Decimal256Array.Builder(new(60, 4)).Append(-1.25m).AppendNull().Build(), "N=-1.25|"),
            (new NullArray(2), "N=|"),
        ];
        Assert.All(cases, each => Assert.Equal("a:" + each.Dump, Typed.Source(each.Array).Dump()));
    }
}
