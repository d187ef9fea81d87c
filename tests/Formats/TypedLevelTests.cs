using Apache.Arrow;
using Apache.Arrow.Types;
using ParquetSharp;
using ParquetSharp.Arrow;
using Table = VectorEngine.Columnar.Table;

namespace VectorEngine.Tests;

public class TypedLevelTests
{
    private enum Grade
    {
        Low = -1,
        Middle,
        High,
        Unused,
    }

    [Theory]
    [InlineData("bigint", "1234567890123456789")]
    [InlineData("ubigint", "18446744073709551615")]
    [InlineData("decimal(19,0)", "1234567890123456789")]
    [InlineData("decimal(38,0)", "-12345678901234567890123456789012345678")]
    [InlineData("decimal(38,4)", "1234567890123456789012345678901234.5678")]
    [InlineData("decimal(9,2)", "-0.51")]
    [InlineData("float", "0.1")]
    [InlineData("float", "10000000")]
    [InlineData("double", "1234567890123456")]
    [InlineData("boolean", "TRUE")]
    [InlineData("date", "2024-02-29")]
    public void A_column_wanted_as_text_keeps_every_digit(string type, string value)
    {
        using var folder = new Folder();
        using Swap leaks = Swap.NoLeaks();
        string query = $"select case when i != 1 then '{value}'::{type} end a from range(3) t(i)";
        string expected = $"a:T={value}||{value}",
            path = folder.Parquet(query);
        Assert.Equal(expected, DataFiles.Open(path).Dump(ReadAs.Text));
        Assert.Equal(expected, DataFiles.Open(path, new() { TextColumns = ["a"] }).Dump());
        Assert.Equal(expected, Typed.Duck(query, reader => DataSources.FromReader(reader).Dump(ReadAs.Text)));
    }

    [Theory]
    [InlineData(
        "1234567890123456789",
        "1234567890123456791",
        "bigint",
        "1234567890123456789,1234567890123456791,1234567890123456790"
    )]
    [InlineData(
        "18446744073709551615",
        "18446744073709551613",
        "ubigint",
        "18446744073709551615,18446744073709551613,18446744073709551614"
    )]
    [InlineData(
        "1234567890123456789",
        "1234567890123456791",
        "decimal(20,0)",
        "1234567890123456789,1234567890123456791,1234567890123456790"
    )]
    [InlineData("007", "010", "integer", "7,10,8")]
    [InlineData("007", "010", "decimal(38,0)", "7,10,8")]
    [InlineData("1.0", "2.50", "double", "1,2.5,3")]
    [InlineData("1", "2.5", "decimal(9,3)", "1,2.5,3")]
    [InlineData("0.00001", "1e+30", "double", "0.00001,1e30,3")]
    [InlineData("0.1", "1234567.9", "float", "0.1,1234567.9,0.3")]
    [InlineData("0.1", "0.699999988079071", "double", "0.10000000149011612,0.7,0.3")]
    [InlineData("no", "yes", "tinyint", "0,1,2")]
    [InlineData("no", "yes", "boolean", "false,true,null")]
    [InlineData("a", "b", "varchar", "a  , b,c")]
    [InlineData("2024-02-29", "2024-03-01", "timestamp", "2024-02-29,2024-03-01,2024-03-01 00:00:01")]
    [InlineData(
        "2024-02-29 10:00:00",
        "2024-02-29 11:00:00",
        "timestamp",
        "2024-02-29 10:00:00,2024-02-29 11:00:00,2024-02-29"
    )]
    public void A_model_of_text_finds_its_levels_among_typed_values_and_no_others(
        string a,
        string b,
        string type,
        string values
    )
    {
        using var folder = new Folder();
        DataSource training = Data.Source($"y,n,g\n1,5,{a}\n3,5,{b}\n", new() { TextColumns = ["g"] });
        LogisticModel model = LogisticRegression.Fit(training, "y ~ g", new() { Trials = "n" }).Model;
        string cells = string.Join(',', values.Split(',').Select(value => value == "null" ? value : $"'{value}'"));
        string query = $"select unnest([{cells}])::{type} g";
        Assert.Equal("0.2|0.6|", model.Rounded(DataFiles.Open(folder.Parquet(query))));
        Assert.Equal("0.2|0.6|", Typed.Duck(query, reader => model.Rounded(DataSources.FromReader(reader))));
    }

    [Theory]
    [InlineData("float", "0.1", "0.7", "factor(g)")]
    [InlineData("varchar", "NA", "EU", "g")]
    [InlineData("varchar", "a  ", "b  ", "g")]
    [InlineData("bigint", "1234567890123456789", "1234567890123456790", "factor(g)")]
    [InlineData("decimal(22,0)", "1234567890123456789012", "1234567890123456789013", "factor(g)")]
    public void A_model_of_typed_values_scores_them_from_any_format(string type, string a, string b, string term)
    {
        using var folder = new Folder();
        string query = $"select * from (values (1, 5, '{a}'::{type}), (3, 5, '{b}'::{type})) t(y, n, g)";
        LogisticModel Fit(DataSource data) => LogisticRegression.Fit(data, $"y ~ {term}", new() { Trials = "n" }).Model;
        DataSource parquet = DataFiles.Open(folder.Parquet(query));
        foreach (
            LogisticModel model in new[]
            {
                Fit(parquet),
                Typed.Duck(query, reader => Fit(DataSources.FromReader(reader))),
            }
        )
        {
            Assert.Equal("0.2|0.6", model.Rounded(parquet));
            Assert.Equal("0.2|0.6", Typed.Duck(query, reader => model.Rounded(DataSources.FromReader(reader))));
            if (a != "NA")
            {
                Assert.Equal("0.2|0.6", model.Rounded(Data.Source($"g\n{a}\n{b}\n")));
            }
        }
    }

    [Fact]
    public void Long_ids_that_come_late_have_a_file_read_again_and_are_refused_where_it_cannot_be()
    {
        using var folder = new Folder();
        using Swap leaks = Swap.NoLeaks();
        const string Query =
            "select case when i < 140000 then 1 else 1234567890123456789 + i % 2 end a from range(140002) t(i)";
        using Table table = DataFiles.Open(folder.Parquet(Query)).Load(ReadAs.Factor);
        Assert.Equal(["1", "1234567890123456789", "1234567890123456790"], table["a"].Levels);
        Refused(
            () => Typed.Duck(Query, reader => DataSources.FromReader(reader).Dump(ReadAs.Factor)),
            "row 140001",
            "'a'",
            "as text"
        );
    }

    [Fact]
    public void The_tool_makes_a_factor_of_Parquet_codes_named_as_text_and_blanks_those_that_mean_missing()
    {
        using var folder = new Folder();
        string path = folder.Parquet(
            "select (i % 5 < 2)::int y, [10, 20, 30, -9][1 + i % 4]::decimal(4,1) g from range(40) t(i)"
        );
        Run run = Run.Of("fit", path, "--formula", "y ~ g", "--text", "g", "--json");
        Assert.Equal(4, run.Json.GetProperty("coefficients").GetArrayLength());
        using Table table = DataFiles.Open(path, new() { TextColumns = ["g"], MissingWords = ["-9"] }).ToTable();
        Assert.Equal(["10.0", "20.0", "30.0"], table["g"].Levels);
    }

    [Fact]
    public void An_enum_declares_its_levels_in_order_of_their_values()
    {
        using Table table = DataSources
            .FromRecords<(Grade?, object)>([(null, Grade.High), (Grade.Low, null)])
            .ToTable();
        Assert.All(table.Columns, column =>
            Assert.Equal(["Low", "Middle", "High", "Unused"], column.Facts.DeclaredLevels)
        );
        var rows = Enumerable
            .Range(0, 90)
            .Select(i => new { y = (Grade)(((i / 30) + (i % 4 == 0 ? i : 0)) % 3 - 1), x = i });
        LogisticFit fit = LogisticRegression.Fit(
            DataSources.FromRecords(rows),
            "y ~ x",
            new() { Model = ModelKind.Ordinal }
        );
        Assert.Equal(["Low", "Middle", "High"], fit.Model.Classes);
    }

    [Theory]
    [InlineData(true, true)]
    [InlineData(true, false)]
    [InlineData(false, true)]
    public void A_dictionary_declares_its_levels_if_it_is_ordered_and_stored_so(bool ordered, bool dictionaryPages)
    {
        using var folder = new Folder();
        string[] order = ["low", "middle", "unused", "high"];
        RecordBatch batch = Typed.Batch(
            new DictionaryArray(
                new DictionaryType(Int8Type.Default, StringType.Default, ordered),
                new Int8Array.Builder().Append(3).Append(1).AppendNull().Append(0).Build(),
                new StringArray.Builder().AppendRange(order).Build()
            )
        );
        void Declares(bool declares, DataSource source)
        {
            using Table table = source.ToTable();
            Assert.Equal("a:T=high|middle||low", table.Dump());
            Assert.Equal(declares ? order : null, table["a"].Facts.DeclaredLevels);
        }

        Declares(ordered, DataSources.FromArrow(batch.Schema, [batch]));
        Declares(ordered, Data.Source(Typed.Ipc(batch, file: true)));
        using var pages = new WriterPropertiesBuilder();
        using var stored = new ArrowWriterPropertiesBuilder();
        WriterProperties properties = (dictionaryPages ? pages : pages.DisableDictionary()).Build();
        using (var writer = new FileWriter(folder["t.parquet"], batch.Schema, properties, stored.StoreSchema().Build()))
        {
            writer.WriteRecordBatch(batch, chunkSize: 2);
            writer.Close();
        }

        Declares(ordered && dictionaryPages, DataFiles.Open(folder["t.parquet"]));
    }
}
