using Microsoft.Data.Sqlite;
using VectorEngine.Columnar;
using VectorEngine.Formats;
using VectorEngine.Regression;

namespace VectorEngine.Examples;

/// <summary>From a SQL query to a model to Parquet scores. Any ADO.NET provider works as SQLite does here.</summary>
public static class EtlJob
{
    public static void Run()
    {
        using var database = new SqliteConnection("Data Source=:memory:");
        database.Open();
        Stage(database, "examples/loans.csv");

        using SqliteCommand history = new("select age, amount, purpose, defaulted from loans where id < 'L1801'", database);
        using SqliteDataReader known = history.ExecuteReader();
        LogisticFit fit = LogisticRegression.Fit(DataSources.FromReader(known), "defaulted ~ age + log(amount) + purpose");
        if (fit.Status != FitStatus.Converged)
        {
            throw new InvalidOperationException(string.Join('\n', fit.Warnings));
        }

        fit.Model.Save("loans.model.json");

        using SqliteCommand latest = new("select id, age, amount, purpose from loans where id >= 'L1801'", database);
        using SqliteDataReader fresh = latest.ExecuteReader();
        ScoredSource scores = fit.Model.Score(DataSources.FromReader(fresh), new ScoreOptions { Keep = ["id"] });
        DataFiles.Write(scores, "scores.parquet");

        Console.WriteLine($"Fitted {fit.Rows} loans, and wrote {scores.Summary.Rows} rows to scores.parquet.");
        foreach (string warning in fit.Warnings.Concat(scores.Summary.Warnings))
        {
            Console.WriteLine(warning);
        }
    }

    /// <summary>Stands in for a warehouse that already holds the table.</summary>
    private static void Stage(SqliteConnection database, string path)
    {
        using SqliteCommand create = new("create table loans (id text, age integer, amount real, purpose text, defaulted integer)", database);
        create.ExecuteNonQuery();
        using Table loans = Csv.Read(path);
        for (long row = 0; row < loans.RowCount; row++)
        {
            using SqliteCommand insert = new("insert into loans values ($id, $age, $amount, $purpose, $default)", database);
            foreach (string column in (string[])["id", "age", "amount", "purpose", "default"])
            {
                insert.Parameters.AddWithValue("$" + column, (object?)loans[column].GetText(row) ?? DBNull.Value);
            }

            insert.ExecuteNonQuery();
        }
    }
}
