using Microsoft.Data.Sqlite;

namespace VectorEngine.Tests;

public class SourceTests
{
    [Fact]
    public void A_query_is_read_by_each_values_own_type()
    {
        Assert.Equal(
            "a:N=1|2.5| b:T=|x| c:N=||",
            Query("select 1 a, null b, null c union all select 2.5, 'x', null union all select null, '', null")
        );
        Refused(() => Query("select 1 a union all select 'oops'"), "row 2", "'a'", "'oops'");
    }

    [Fact]
    public void Records_give_a_column_for_each_property()
    {
        Visit[] visits =
        [
            new(0.1m, null, DayOfWeek.Monday, true, new DateOnly(2024, 2, 29)),
            new(2, 7, DayOfWeek.Friday, false, null),
        ];
        Assert.Equal(
            "Spent:N=0.1|2 Age:N=|7 Day:T=Monday|Friday Back:B=TRUE|FALSE On:T=2024-02-29|",
            DataSources.FromRecords(visits).Dump()
        );
    }

    [Fact]
    public void A_folder_is_one_table_whatever_each_files_format_and_column_order()
    {
        using var folder = new Folder();
        folder.Write("a.csv", "y,g\n0,u\n1,v\n");
        folder.Write("_SUCCESS.txt", "not data");
        folder.Write("more/c.tsv", "G\ty\nw\t7\n");
        DataFiles.Write(Data.Source("g,y\nv,0\n"), folder["b.parquet"]);
        Assert.Equal("y:N=0|1|0|7 g:T=u|v|v|w", DataFiles.Open(folder.Root).Dump());
        Refused(() => LogisticRegression.Fit(DataFiles.Open(folder.Root), "y ~ g"), "row 1 (line 2) of", "c.tsv");
        folder.Write("z.csv", "y\n1\n");
        Refused(() => DataFiles.Open(folder.Root).Dump(), "z.csv", "no column 'g'");
    }

    [Fact]
    public void Data_beyond_the_budget_goes_to_disk_and_gives_the_same_bits()
    {
        using var folder = new Folder();
        using Swap leaks = Swap.NoLeaks();
        (double[] y, double[][] x) = Data.Logistic(120_000, 5);
        x[2][77] = double.NaN;
        using (Table table = Data.Of(y, x))
        {
            DataFiles.Write(DataSource.From(table), folder["t.csv"]);
        }

        var job = new FitJob("y ~ .", new() { MemoryBudget = 1 << 20, Diagnostics = true }, null, default);
        using HeldRows spilled = job.Load(DataFiles.Open(folder["t.csv"]));
        Assert.InRange(
            spilled.AsTable.Columns.Sum(column => column.Segments.ToArray().Sum(segment => segment.Bytes)),
            1,
            1 << 20
        );
        Assert.Equal(
            (Data.Fit(y, x, new() { Diagnostics = true }) with { Timing = null }).ToJson(),
            (job.Fit(spilled) with { Timing = null }).ToJson()
        );
        Assert.Empty(OperatingSystem.IsWindows() ? [] : Directory.GetFiles(Path.GetTempPath(), "vengine-*.spill"));
    }

    [Fact]
    public void A_source_that_fails_leaves_no_memory_rented_and_no_file_half_written()
    {
        static IEnumerable<Visit> Failing() =>
            Enumerable
                .Range(0, 50_000)
                .Select(i =>
                    i < 40_000
                        ? new Visit(i, i, default, i % 2 == 0, null)
                        : throw new IOException("The connection was lost.")
                );
        using var folder = new Folder();
        using Swap leaks = Swap.NoLeaks();
        Assert.Throws<IOException>(() =>
            LogisticRegression.Fit(DataSources.FromRecords(Failing()), "Back ~ Age", new() { MemoryBudget = 1000 })
        );
        foreach (string name in new[] { "a.arrow", "a.csv", "a.parquet" })
        {
            Assert.Throws<IOException>(() =>
                DataFiles.Write(DataSources.FromRecords(Failing()), folder.Write(name, "old"))
            );
            Assert.Equal("old", File.ReadAllText(folder[name]));
        }

        Assert.Equal(3, folder.Names.Length);
    }

    private static string Query(string sql)
    {
        using var connection = new SqliteConnection("Data Source=:memory:");
        connection.Open();
        using var command = new SqliteCommand(sql, connection);
        using SqliteDataReader reader = command.ExecuteReader();
        return DataSources.FromReader(reader).Dump();
    }

    private sealed record Visit(decimal Spent, int? Age, DayOfWeek Day, bool Back, DateOnly? On);
}
