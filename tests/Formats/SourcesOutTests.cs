using System.Data;
using System.Data.Common;
using System.Runtime.CompilerServices;
using Apache.Arrow.Ipc;
using Microsoft.Data.Analysis;
using VectorEngine.Examples;
using RecordBatch = Apache.Arrow.RecordBatch;

namespace VectorEngine.Tests;

/// <summary>Sources of one's own, asynchronous routes, and sources as readers, Arrow batches and records.</summary>
public class SourcesOutTests
{
    private static readonly Row[] Rows =
    [
        .. Enumerable
            .Range(0, 20_000)
            .Select(i => new Row(
                long.MaxValue - i,
                i < 9000 ? null : i / 7.0,
                i % 3 == 0 ? null : $"t{i % 5}",
                i % 2 == 0,
                (DayOfWeek)(i % 7),
                new DateOnly(2024, 1, 1 + (i % 28))
            )),
    ];

    private static DataSource Source => DataSources.FromRecords(Rows);

    [Fact]
    public async Task A_source_comes_back_whole_as_a_reader_as_Arrow_and_as_records()
    {
        using Swap leaks = Swap.NoLeaks();
        string expected = Source.Dump();
        using (DbDataReader reader = Source.ToReader())
        {
            Assert.Equal(
                [typeof(long), typeof(double), typeof(string), typeof(bool), typeof(string), typeof(string)],
                reader.GetColumnSchema().Select(column => column.DataType)
            );
            using Table table = await DataSources.FromAsyncReader(reader).ToTableAsync();
            Assert.Equal(expected, table.Dump());
        }

        using IArrowArrayStream stream = Source.ToArrow();
        List<RecordBatch> batches = [];
        while (await stream.ReadNextRecordBatchAsync() is { } batch)
        {
            batches.Add(batch);
        }

        Assert.Equal(expected, DataSources.FromArrow(stream.Schema, batches).Dump());
        Assert.Equal(Rows, Source.ToRecords<Row>());
    }

    [Fact]
    public void Scores_load_into_a_DataTable_and_into_records()
    {
        LogisticModel model = Data.Fit("y,x 0,1 1,2 0,3 1,1", "y ~ x").Model;
        ScoredSource Scores() => model.Score(Data.Source("loan_id,x\n007,1\n8,\n"), new() { Keep = ["loan_id"] });
        using var table = new DataTable();
        using DbDataReader reader = Scores().ToReader();
        table.Load(reader);
        double p = model.ForRows().Score([1]);
        Close(p, (double)table.Rows[0]["probability"]);
        Assert.Equal(["8", DBNull.Value, DBNull.Value], table.Rows[1].ItemArray);
        Assert.Equal(
            [(7, true, 1), (8, false, null)],
            Scores().ToRecords<Scored>().Select(row => (row.LoanId, row.Probability > 0, row.Class))
        );
    }

    [Fact]
    public void A_value_that_its_place_cannot_hold_is_refused_with_its_row()
    {
        Refused(
            () => Data.Source("loan_id,probability,class\n1.5,0,0\n").ToRecords<Scored>().ToList(),
            "'1.5' in row 1",
            "Scored.LoanId"
        );
        Refused(
            () => Data.Source("loan_id,probability,class\n1,0,0\n,0,0\n").ToRecords<Scored>().ToList(),
            "missing in row 2"
        );
        Refused(
            () => Data.Source("loan_id,probabilty,class\n1,0,0\n").ToRecords<Scored>(),
            "Scored.Probability",
            "'probabilty'"
        );
        using DbDataReader reader = DataSources
            .FromRecords(Enumerable.Range(0, 9000).Select(i => new { a = i < 8500 ? i : (object)0.5 }))
            .ToReader();
        Refused(() => reader.Cast<object>().Count(), "'0.5' in row 8501", "int64");
    }

    [Fact]
    public void A_source_of_ones_own_may_fill_the_same_arrays_again()
    {
        (double[] y, double[][] x) = Data.Logistic(120_000, 1);
        SameFit(Data.Fit(y, x), LogisticRegression.Fit(new Refilled(y, x[0]), "y ~ x1"));
        Assert.Equal(
            [40_000, 40_000, 40_000],
            new Refilled(y, x[0])
                .ReadBatches(["y"])
                .Select(batch =>
                {
                    using (batch)
                    {
                        return batch.RowCount;
                    }
                })
        );
        Refused(() => new Refilled(y, x[0]).ToTable(["lost"]), "the Refilled", "no column 'lost'");
        x[0][50_000] = double.PositiveInfinity;
        Refused(() => LogisticRegression.Fit(new Refilled(y, x[0]), "y ~ x1"), "row 50001 of the Refilled");
    }

    [Fact]
    public void A_DataFrame_and_an_ML_NET_view_fit_as_their_file_does()
    {
        const string Formula = "default ~ duration + log(amount) + purpose";
        DataFrame frame = DataFrame.LoadCsv(
            Data.Example("loans.csv"),
            guessRows: 1000,
            cultureInfo: System.Globalization.CultureInfo.InvariantCulture
        );
        using Table loans = Data.Loans(),
            table = DataFrames.ToTable(frame);
        SameFit(LogisticRegression.Fit(loans, Formula), LogisticRegression.Fit(new DataViewSource(frame), Formula));
        SameFit(LogisticRegression.Fit(loans, Formula + " + age"), LogisticRegression.Fit(table, Formula + " + age"));
    }

    [Fact]
    public void Matrices_by_rows_become_columns()
    {
        using Table flat = Table.FromRows([.. Enumerable.Range(0, 1800).Select(i => (double)i)], ["a", "b", "c"]),
            square = Table.FromRows(
                new[,]
                {
                    { 1f, float.NaN },
                    { 0.5f, 4 },
                },
                ["a", "b"]
            );
        Assert.Equal(Enumerable.Range(0, 600).Select(i => (3.0 * i) + 1), flat["b"].Values());
        Assert.Equal("a:N=1|0.5 b:N=|4", square.Dump());
        Refused(() => Table.FromRows(new double[5], ["a", "b"]), "5 values");
        Refused(() => Table.FromRows(new double[2, 4], ["a", "b"]), "4 columns");
    }

    [Fact]
    public async Task Asynchronous_routes_use_only_a_streams_asynchronous_methods()
    {
        using Table table = await DataSources.FromAsyncRecords(Slowly(Rows.Length)).ToTableAsync();
        Assert.Equal(Source.Dump(), table.Dump());
        using var folder = new Folder();
        foreach (FileFormat format in Enum.GetValues<FileFormat>())
        {
            var written = new AsyncOnly(new MemoryStream());
            await DataFiles.WriteAsync(table.Take(50), written, format);
            File.WriteAllBytes(folder["rows"], written.Bytes);
            Assert.Equal(
                table.Take(50).Select("Text", "Flag").Dump(),
                DataFiles.Open(folder["rows"]).Select("Text", "Flag").Dump()
            );
        }

        LogisticModel model = LogisticRegression.Fit(table, "Flag ~ Day").Model;
        var saved = new AsyncOnly(new MemoryStream());
        await model.SaveAsync(saved);
        await (await LogisticModel.LoadAsync(new AsyncOnly(new MemoryStream(saved.Bytes)))).SaveAsync(folder["m.json"]);
        Assert.Equal(ModelFileTests.Save(model), ModelFileTests.Save(await LogisticModel.LoadAsync(folder["m.json"])));
        await Assert.ThrowsAsync<InputException>(() =>
            LogisticModel.LoadAsync(new AsyncOnly(new MemoryStream(saved.Bytes[..99])))
        );
    }

    [Fact]
    public async Task A_cancellation_ends_a_wait_for_the_sequence_and_leaves_no_file()
    {
        using var folder = new Folder();
        using var stop = new CancellationTokenSource();
        Task writing = DataFiles.WriteAsync(
            DataSources.FromAsyncRecords(Slowly(10, stop.Cancel)),
            folder["rows.csv"],
            null,
            stop.Token
        );
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => writing);
        Assert.Empty(folder.Names);
    }

    private static async IAsyncEnumerable<Row> Slowly(
        int count,
        Action stop = null,
        [EnumeratorCancellation] CancellationToken cancellation = default
    )
    {
        foreach (Row[] some in Rows[..count].Chunk(1000))
        {
            await Task.Yield();
            foreach (Row row in some)
            {
                yield return row;
            }
        }

        stop?.Invoke();
        await Task.Delay(stop is null ? 0 : Timeout.Infinite, cancellation);
    }

    private sealed record Row(long Id, double? Late, string Text, bool Flag, DayOfWeek Day, DateOnly On);

    private sealed class Scored
    {
        public int LoanId { get; set; }

        public double Probability { get; init; }

        public int? Class { get; set; }
    }

    private sealed class Refilled(double[] y, double[] x) : BatchSource(["y", "x1", "lost"])
    {
        protected override IEnumerable<Table> Read(IReadOnlyList<string> columns, CancellationToken cancellation)
        {
            (double[] outcomes, double[] values) = (new double[40_000], new double[40_000]);
            using Table batch = Data.Of(outcomes, values);
            for (int start = 0; start < y.Length; start += values.Length)
            {
                Array.Copy(y, start, outcomes, 0, values.Length);
                Array.Copy(x, start, values, 0, values.Length);
                yield return batch;
            }
        }
    }

    private sealed class AsyncOnly(MemoryStream inner) : MemoryStream
    {
        public byte[] Bytes => inner.ToArray();

        public override int Read(byte[] buffer, int offset, int count) => throw new InvalidOperationException();

        public override void Write(byte[] buffer, int offset, int count) => throw new InvalidOperationException();

        public override void Flush() => throw new InvalidOperationException();

        public override ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default) =>
            inner.ReadAsync(buffer, cancellationToken);

        public override ValueTask WriteAsync(
            ReadOnlyMemory<byte> buffer,
            CancellationToken cancellationToken = default
        ) => inner.WriteAsync(buffer, cancellationToken);

        public override Task FlushAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }

    [Fact]
    public void A_reader_gives_a_cell_in_any_type_that_holds_it()
    {
        using Table table = Data.Rows("n,t,b 7,xyz,true");
        using var reader = DataSource.From(table).ToReader();
        char[] letters = new char[2];

        Assert.True(reader.HasRows && reader.Read());
        Assert.Equal(
            (7, 7, 7L, 7f, 7m),
            (reader.GetByte(0), reader.GetInt16(0), reader.GetInt64(0), reader.GetFloat(0), reader.GetDecimal(0))
        );
        Assert.Equal(("xyz", true), (reader["t"], reader.GetBoolean(2)));
        Assert.Equal((2, "yz"), (reader.GetChars(1, 1, letters, 0, 2), new string(letters)));
        Assert.Throws<InvalidCastException>(() => reader.GetInt32(1));
    }

    [Fact]
    public void Records_of_every_plain_type_come_back_equal()
    {
        var moment = new DateTime(2024, 2, 29, 10, 11, 12).AddTicks(1234567);
        Plain[] rows =
        [
            new(
                'é',
                sbyte.MinValue,
                ushort.MaxValue,
                uint.MaxValue,
                ulong.MaxValue,
                moment,
                new(moment, TimeSpan.FromHours(-7)),
                TimeOnly.FromDateTime(moment),
                new("00112233-4455-6677-8899-aabbccddeeff")
            ),
        ];
        using DbDataReader reader = DataSources.FromRecords(rows).ToReader();

        Assert.Equal(rows, DataSources.FromRecords(rows).ToRecords<Plain>());
        Assert.True(reader.Read());
        Assert.Equal(
            (rows[0].Letter, rows[0].Huge, rows[0].Moment, rows[0].Id),
            (reader.GetChar(0), (ulong)reader[4], reader.GetDateTime(5), reader.GetGuid(8))
        );
        Assert.False(reader.IsDBNull(0) || reader.IsDBNull(1));
    }

    private sealed record Plain(
        char Letter,
        sbyte Tiny,
        ushort Small,
        uint Large,
        ulong Huge,
        DateTime Moment,
        DateTimeOffset Zoned,
        TimeOnly Time,
        Guid Id
    );
}
